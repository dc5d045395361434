"""Our own choices where the terms or the records are silent. Outcomes name those they rest on."""

from domain.translation import marked

ASSUMPTIONS = {
    "no_plan_prices": marked(
        "With no plan running, the prices published for use beyond a plan are applied: "
        "the tariff's own price list is not part of the terms."
    ),
    "option_days": marked("An Internet option's days run from its purchase."),
    "option_contents": marked(
        "An option is in no price list, so what it gives is unknown. "
        "Usage that it may have covered can be overstated."
    ),
    "option_outside_minimum": marked(
        "An option in no price list does not count toward the minimum."
    ),
    "option_in_full": marked(
        "A monthly option costs its whole fee in the month that it is switched on."
    ),
    "interval": marked(
        "The price list gives no billing interval, so calls are rounded up to 60+60."
    ),
    "exact_seconds": marked(
        "With no price or interval known, calls spend included minutes by the second."
    ),
    "no_bonus": marked(
        "The price list does not say how many minutes, SMS or MB the tariff includes, so none are. "
        "Usage that a bonus covered can be overstated."
    ),
    "opening_favourite": marked(
        "The Super broj is taken as never entered before the records begin."
    ),
    "opening_zero": marked("The opening record gives no balance, so it is taken as zero."),
    "opening_unknown": marked(
        "The opening balance is unknown: the balance shown is the change since the first record, "
        "and the line is taken to afford every order and renewal."
    ),
    "opening_plan": marked(
        "The opening record does not say all that is left of its plan, or until when. "
        "What it leaves out is taken as in a new plan."
    ),
    "opening_allowances": marked(
        "The records begin after the 1st, and that month's allowances are taken as unused."
    ),
    "opening_album": marked("When the records begin, mTON is off and the album is empty."),
    "restated": marked(
        "A later opening record replaces the balance, tariff and plan that it states."
    ),
    "new_subscription": marked(
        "A new activation does not inherit the balance of the one before it."
    ),
    "holidays": marked("Public holidays are 1-2 January, 1 March, 1-2 May and 25 November."),
    "one_commitment": marked("A new commitment cannot be signed while another runs."),
    "optimum_instalments": marked(
        "On Optimum too, ending the contract brings all instalments due."
    ),
    "favourite_after_renumber": marked(
        "Entering the Super broj again after a change of number is free."
    ),
    "tariff_order": marked(
        "With a minimum unknown, tariffs are ranked by the number in their names."
    ),
    "funds_unknown": marked("With a price unknown, the line is taken to afford it."),
    "spend_unknown": marked(
        "A price is missing from the month's spend, which is taken without it. "
        "The true spend may have justified the suspension."
    ),
    "unknown_melody": marked(
        "A code that the price list does not name is refused, and costs nothing."
    ),
    "base_melody": marked(
        "POSTAVI with OSNOVNA makes that melody the only base melody, "
        "and BRISI * clears the callers' melodies but not the base set."
    ),
}

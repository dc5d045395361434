"""Our own choices where the terms or the records are silent. Outcomes name those they rest on."""

from domain.registry.operators import OPERATORS, module_of
from domain.translation import marked

_OF_EVERY_LINE = {
    "option_days": marked("An Internet option's days run from its purchase."),
    "option_contents": marked(
        "An option is in no price list, so what it gives is unknown. "
        "Usage that it may have covered can be overstated."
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
    "blank_subsidy": marked(
        "A commitment's subsidy is not given, so it is taken as none and leaving as free. With "
        "one, the penalty may reach the remaining minimums. Write subsidy=0 if there was none."
    ),
    "opening_zero": marked("The opening record gives no balance, so it is taken as zero."),
    "opening_unknown": marked(
        "The opening balance is unknown: the balance shown is the change since the first record, "
        "and the line is taken to afford every order and renewal."
    ),
    "opening_plan": marked(
        "The records do not say all that was left of the plan when they begin. "
        "The rest is taken as unused."
    ),
    "opening_end": marked(
        "The opening record does not say when its plan or service next renews. The first renewal "
        "that the records list is taken as that time, or else the latest that it can be."
    ),
    "opening_option": marked(
        "The opening record does not say all that is left of its option, or until when. "
        "What it leaves out is taken as in one just bought."
    ),
    "opening_allowances": marked(
        "The records begin after the 1st, and that month's allowances are taken as unused."
    ),
    "restated": marked(
        "A later opening record replaces the balance, tariff and plan that it states."
    ),
    "new_subscription": marked(
        "The number had an earlier subscription, and none of its money or bills carries over. "
        "To see that one, ask about a day of its own."
    ),
    "network_by_prefix": marked(
        "A number's network is taken from its prefix. A ported number may be on another."
    ),
    "state_at_start": marked(
        "A call is priced by the line's state when it starts, even if a plan or a month ends "
        "during it."
    ),
    "whole_allowances": marked(
        "A part of a month has the tariff's whole allowances, and a switch gives them anew."
    ),
    "exit_within_30_days": marked(
        "The right to leave free of charge lasts 30 days from a rise in price."
    ),
    "spend_unknown": marked(
        "A price is missing from the month's spend, which is taken without it. "
        "The true spend may have justified the suspension."
    ),
}

ASSUMPTIONS: dict[str, str] = _OF_EVERY_LINE | {
    name: text
    for key in OPERATORS
    for name, text in module_of(key, f"{key}_choices").ASSUMPTIONS.items()
}

"""What Eronet's terms leave open: the readings that they allow, and what we assume."""

from domain.registry.description import Reading
from domain.translation import marked

READINGS: dict[str, Reading] = {
    "topup_in_minimum": Reading(
        "ekstra 9",
        marked("Does a data top-up count toward the minimum spend?"),
        {
            "yes": marked("it is data traffic, so it counts"),
            "no": marked("it is a one-off fee, so it is extra"),
        },
    ),
    "remaining_minimums": Reading(
        "ekstra 17",
        marked("How are a commitment's remaining minimums counted?"),
        {
            "by_day": marked("day by day"),
            "whole_months": marked("only calendar months that remain in full"),
        },
    ),
    "minimum_while_suspended": Reading(
        "ekstra 11",
        marked("Is the minimum due while a line is suspended on request?"),
        {"no": marked("those are not days of use"), "yes": marked("it is due for every day")},
    ),
    "extended_by": Reading(
        "ekstra 16",
        marked("Which suspensions lengthen an Ekstra commitment?"),
        {
            "request": marked("only one that the subscriber asked for"),
            "any_suspension": marked("any, such as one for debt"),
        },
    ),
    "minimum_on_switch": Reading(
        "ekstra 5",
        marked("In a month with a switch, what is the spend held against?"),
        {
            "pooled": marked("the two parts of the minimum together"),
            "separate": marked("each part, with the charges of its own days"),
        },
    ),
    "late_roaming_minimum": Reading(
        "ekstra 9",
        marked("Toward which month's minimum does roaming count if it arrives late?"),
        {
            "month_billed": marked("the month whose bill it is on"),
            "month_used": marked("the month of use, whose unspent minimum pays for it"),
        },
    ),
    "new_line_limit": Reading(
        "optimum 9",
        marked("How long does a new line's limit last?"),
        {
            "two_bills": marked("until two bills are paid"),
            "two_months": marked("two months from activation"),
        },
    ),
}

ASSUMPTIONS: dict[str, str] = {
    "option_outside_minimum": marked(
        "An option in no price list does not count toward the minimum."
    ),
    "opening_favourite": marked(
        "The Super broj is taken as never entered before the records begin."
    ),
    "holidays": marked("Public holidays are 1-2 January, 1 March, 1-2 May and 25 November."),
    "weekend_start": marked(
        "The day on which a call starts decides whether all of it has weekend minutes."
    ),
    "weekend_first": marked("Weekend minutes are spent before those of the Super broj."),
    "discount_after_upgrade": marked(
        "A commitment's discount goes on after a move to a dearer tariff."
    ),
    "no_discount_at_rest": marked(
        "The days of a suspension on request have no discount, since the commitment gains them."
    ),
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
}

"""What Eronet's terms leave open: the readings that they allow, and what we assume."""

from domain.terms.description import Reading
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

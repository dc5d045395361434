"""Readings: points on which the terms allow two answers. The first value is the default."""

from collections.abc import Mapping
from typing import NamedTuple

from domain.errors import InputError
from domain.names import remedy
from domain.translation import marked


class Reading(NamedTuple):
    clause: str
    question: str
    values: dict[str, str]

    @property
    def default(self) -> str:
        return next(iter(self.values))


READINGS = {
    "plan_expiry": Reading(
        "dopuna 11",
        marked("When do a plan's days end?"),
        {
            "same_time": marked("at the time of day that it began"),
            "end_of_day": marked(
                "at midnight after the last day, the day it began being the first"
            ),
        },
    ),
    "renewing_topup": Reading(
        "dopuna 16",
        marked("Which top-up renews a lapsed plan?"),
        {
            "balance": marked("the first that brings the balance up to the plan's price"),
            "topup_alone": marked("only one that reaches the price by itself"),
        },
    ),
    "after_plan_data": Reading(
        "dopuna prices 2",
        marked("What happens to data once a plan's data is used up?"),
        {
            "throttled": marked("it is free and slowed to 128 kb/s"),
            "charged": marked("it costs the tariff's price, where the tariff has one"),
        },
    ),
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
    "fee_in_spend": Reading(
        "novotel 4",
        marked("Is the monthly fee part of the spend that is held against the limit?"),
        {
            "no": marked("only charges made so far count"),
            "yes": marked("the whole fee counts from the 1st"),
        },
    ),
    "late_roaming": Reading(
        "novotel 18",
        marked("Is roaming that reached the operator late excused from the limit?"),
        {
            "excused": marked("the operator could not stop it"),
            "over_limit": marked("the limit holds for it too"),
        },
    ),
    "exempt_limit": Reading(
        "novotel 16",
        marked("What happens at the limit named in an exemption?"),
        {
            "notice_only": marked("the subscriber is told"),
            "suspends": marked("the line is suspended", "reading"),
        },
    ),
    "payment_resets_spend": Reading(
        "novotel 17",
        marked("Does the spend start again after a payment that lifts a suspension?"),
        {"yes": marked("it starts again at zero"), "no": marked("it goes on from where it was")},
    ),
    "new_month_lifts_suspension": Reading(
        "novotel 17",
        marked("Does a new month lift a suspension at the limit?"),
        {
            "yes": marked("at its first instant"),
            "no": marked("not until that month's bill is paid"),
        },
    ),
}


def choose(picked: Mapping[str, str]) -> dict[str, str]:
    """Every reading's value: the picked one, else its default."""
    for name, value in picked.items():
        if name not in READINGS:
            raise InputError(f'There is no reading "{name}". {remedy(name, READINGS)}')
        if value not in READINGS[name].values:
            values = " or ".join(READINGS[name].values)
            raise InputError(f'The reading {name} cannot be "{value}". Use {values}.')
    return {name: picked.get(name, reading.default) for name, reading in READINGS.items()}


def not_default(readings: Mapping[str, str]) -> dict[str, str]:
    return {name: value for name, value in readings.items() if value != READINGS[name].default}

"""Readings: points on which the terms allow two answers. The first value is the default."""

from collections.abc import Mapping
from typing import NamedTuple

from domain.errors import InputError
from domain.names import remedy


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
        "When do a plan's days end?",
        {
            "same_time": "at the time of day that it began",
            "end_of_day": "at midnight after the last day, the day it began being the first",
        },
    ),
    "renewing_topup": Reading(
        "dopuna 16",
        "Which top-up renews a lapsed plan?",
        {
            "balance": "the first that brings the balance up to the plan's price",
            "topup_alone": "only one that reaches the price by itself",
        },
    ),
    "after_plan_data": Reading(
        "dopuna prices 2",
        "What happens to data once a plan's data is used up?",
        {
            "throttled": "it is free and slowed to 128 kb/s",
            "charged": "it costs the tariff's price, where the tariff has one",
        },
    ),
    "topup_in_minimum": Reading(
        "ekstra 9",
        "Does a data top-up count toward the minimum spend?",
        {"yes": "it is data traffic, so it counts", "no": "it is a one-off fee, so it is extra"},
    ),
    "remaining_minimums": Reading(
        "ekstra 17",
        "How are a commitment's remaining minimums counted?",
        {"by_day": "day by day", "whole_months": "only calendar months that remain in full"},
    ),
    "minimum_while_suspended": Reading(
        "ekstra 11",
        "Is the minimum due while a line is suspended on request?",
        {"no": "those are not days of use", "yes": "it is due for every day"},
    ),
    "new_line_limit": Reading(
        "optimum 9",
        "How long does a new line's limit last?",
        {"two_bills": "until two bills are paid", "two_months": "two months from activation"},
    ),
    "fee_in_spend": Reading(
        "novotel 4",
        "Is the monthly fee part of the spend that is held against the limit?",
        {"no": "only charges made so far count", "yes": "the whole fee counts from the 1st"},
    ),
    "late_roaming": Reading(
        "novotel 18",
        "Is roaming that reached the operator late excused from the limit?",
        {"excused": "the operator could not stop it", "over_limit": "the limit holds for it too"},
    ),
    "exempt_limit": Reading(
        "novotel 16",
        "What happens at the limit named in an exemption?",
        {"notice_only": "the subscriber is told", "suspends": "the line is suspended"},
    ),
    "payment_resets_spend": Reading(
        "novotel 17",
        "Does the spend start again after a payment that lifts a suspension?",
        {"yes": "it starts again at zero", "no": "it goes on from where it was"},
    ),
    "new_month_lifts_suspension": Reading(
        "novotel 17",
        "Does a new month lift a suspension at the limit?",
        {"yes": "at its first instant", "no": "not until that month's bill is paid"},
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

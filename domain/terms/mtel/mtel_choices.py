"""What Dopuna's terms leave open: the readings that they allow, and what we assume."""

from domain.registry.description import Reading
from domain.translation import marked

READINGS: dict[str, Reading] = {
    "plan_expiry": Reading(
        "dopuna 11",
        marked("When do a plan's days end?"),
        {
            "same_time": marked("at the time of day that it began"),
            "end_of_day": marked(
                "at midnight after the last day, the day it began being the first"
            ),
            "day_after": marked("a day later than that, the day it began not being counted"),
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
    "after_option_data": Reading(
        "dopuna 19",
        marked("What happens to data once an Internet option is used up while a plan runs?"),
        {
            "charged": marked("it costs the tariff's price, where the tariff has one"),
            "throttled": marked("it is free and slowed to 128 kb/s"),
        },
    ),
}

ASSUMPTIONS: dict[str, str] = {
    "no_plan_prices": marked(
        "With no plan running, the prices published for use beyond a plan are applied: "
        "the tariff's own price list is not part of the terms."
    ),
}

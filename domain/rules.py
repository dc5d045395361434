"""What a replay depends on besides the facts."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from domain.prices.book import PriceBook
from domain.terms.readings import choose

# Raise it with any change that can alter an outcome or the line's state: it sets snapshots aside.
RULES_VERSION = 3

# The other two texts give no date.
TERMS_IN_FORCE = {
    "optimum": ("Optimum 25", date(2017, 7, 1)),
    "novotel": ("novotel", date(2021, 8, 27)),
    "ekstra": ("Ekstra Plan", date(2026, 1, 25)),
}


class Rules(NamedTuple):
    prices: PriceBook
    readings: Mapping[str, str]

    def with_reading(self, name: str, value: str) -> "Rules":
        return Rules(self.prices, choose({**self.readings, name: value}))

"""What a replay depends on besides the facts."""

from collections.abc import Mapping
from typing import NamedTuple

from domain.prices.book import PriceBook
from domain.readings import choose

# Raise it with any change that can alter an outcome or the line's state: it sets snapshots aside.
RULES_VERSION = 1


class Rules(NamedTuple):
    prices: PriceBook
    readings: Mapping[str, str]

    def with_reading(self, name: str, value: str) -> "Rules":
        return Rules(self.prices, choose({**self.readings, name: value}))

"""What a replay depends on besides the facts."""

from collections.abc import Mapping
from typing import NamedTuple

from domain.prices.book import PriceBook
from domain.prices.root_cause import RootCause
from domain.registry.operators import TEXTS_IN_FORCE
from domain.registry.readings import choose

# Raise it with any change that can alter an outcome or the line's state: it sets snapshots aside.
RULES_VERSION = 5

TERMS_IN_FORCE = TEXTS_IN_FORCE


class Rules(NamedTuple):
    prices: PriceBook
    readings: Mapping[str, str]
    # The same lists with their gaps filled by the operator's usual prices. No replay reads it:
    # reconciling does, to ask about charges that no list can check.
    usual: PriceBook | None = None
    whole: bool = False  # the records are complete, so reconciling presumes nothing
    denied: frozenset[str] = frozenset()  # the questions that are answered with no, by kind or key
    # How the operator's billing is known to depart from `prices`. No replay reads them either.
    causes: tuple[RootCause, ...] = ()

    def with_reading(self, name: str, value: str) -> "Rules":
        return self._replace(readings=choose({**self.readings, name: value}))

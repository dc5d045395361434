"""A root cause: one way in which an operator's billing departs from the price lists.

A confirmed one is stored in the ledger, so names and defaults never change.
"""

from collections.abc import Iterable
from zlib import crc32

from msgspec import Struct

from domain.calendar import NEVER, Instant

PRICE, SETUP_FEE, INTERVAL = "price", "setup_fee", "interval"
ALLOWANCE, COVERAGE, PERIOD, DUPLICATE = "allowance", "coverage", "period", "duplicate"
RATE_KINDS = (PRICE, SETUP_FEE, INTERVAL)
# Where two causes touch one record, the later kind has the part that needs them both.
# Those that decide which records are paid for come first, and those that price them after.
KINDS = (PERIOD, INTERVAL, ALLOWANCE, COVERAGE, PRICE, SETUP_FEE, DUPLICATE)

# The manner of a `setup_fee` that is taken for calls inside an allowance too.
EVERY_CALL = "every_call"
# In a holder, between a tariff and a plan: the rate is another only while that plan runs.
ON_PLAN = "on_plan"
# The manners of a `coverage`. The first holds at once, the others for allowances given from then.
LEFT_OUT, NOT_GIVEN, ADDED = "left_out", "not_given", "added"
# The manners of a `duplicate`: a second record that spends allowances too, a copy of the first
# with its figure, and one record with twice the figure.
RATED_AGAIN, COPIED, DOUBLED = "rated_again", "copied", "doubled"


class Change(Struct, frozen=True, order=True):
    """What one tariff, plan or option has in the operator's billing, and in the lists.

    A value is one figure in a price list's own units, or an interval's two steps.
    """

    holder: tuple[str, ...]  # its heading in a price list, such as ("plans", "dopuna-m")
    value: tuple[int, ...] = ()
    listed: tuple[int, ...] = ()
    covers: tuple[str, ...] = ()  # the destinations of an allowance, as listed


class RootCause(Struct, frozen=True, omit_defaults=True):
    kind: str
    key: tuple[str, ...]  # under each holder: ("call",), ("roaming", "data"), ("days",)
    changes: tuple[Change, ...]
    destinations: tuple[str, ...] = ()  # networks and prefixes; a duplicate's services. None: all
    start: Instant = 0
    end: Instant = NEVER  # the first instant that is free of it
    manner: str = ""
    clause: str | None = None
    serial: int = 1  # tells apart the same mistake in another place or at another time

    @property
    def id(self) -> str:
        """It stays the same when later records show the cause on more days or more tariffs."""
        values = sorted({each.value for each in self.changes}) if self.kind in RATE_KINDS else []
        key = () if self.kind == DUPLICATE else self.key
        return f"{self.kind}-{crc32(repr((key, values, self.serial)).encode()) % 0x10000:04x}"

    @property
    def lists_twice(self) -> bool:
        return self.manner in (RATED_AGAIN, COPIED)


def in_order(causes: Iterable[RootCause]) -> tuple[RootCause, ...]:
    """Return causes in the order in which they apply."""
    return tuple(sorted(causes, key=lambda each: (KINDS.index(each.kind), each.start, each.serial)))

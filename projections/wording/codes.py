"""Codes that an English report prints as they are, and another language puts into words."""

from domain.events.enums import Basis, Event, Kind
from domain.events.facts import EVENTS
from domain.translation import tr

_STATES = ("active", "suspended", "terminated", "on", "off", "grace", "request", "limit", "debt")
_OF_REPORTS = (
    "added", "removed", "changed", "moved", "inserted", "unguarded", "digest", "snapshot", "stale",
    "booked", "provisional", "superseded", "reversed", "comma", "point", "day-first", "month-first",
    "swapped", "status", "tariff", "holder", "balance", "plan", "left", "commitment ends",
    "exit fee", "price list",
)  # fmt: skip
# The catalogues are asked for each of these, so a new event or kind cannot go without words.
CODES = tuple(dict.fromkeys(map(str, (*Event, *Kind, *Basis, *EVENTS, *_STATES, *_OF_REPORTS))))
CODE_CONTEXT = "code"


def code_in_words(code: str | None) -> str:
    return tr(code, CODE_CONTEXT) if code else ""

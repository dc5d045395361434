"""From facts as they were recorded to the timeline that a replay folds.

Voids are applied, a start is supplied where one was asked for, and what is left is put in order.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from msgspec.structs import replace

from domain.calendar import Instant, day_of
from domain.events import facts as kinds
from domain.events.facts import Fact, Opened, Started, Voided
from domain.events.references import references
from domain.money import Money
from domain.prices.book import PriceBook

_TIME_AND_RANK = attrgetter("at", "rank")
_DATE_ONLY = attrgetter("date_only")


class Opening(NamedTuple):
    """How to open a line whose records have no start of their own."""

    tariff: str
    balance: Money | None = None

    def fact(self, line: str, at: Instant) -> Opened:
        return Opened(
            at=at, line=line, tariff=self.tariff, amount=self.balance, implied=True, file="--tariff"
        )


class Timeline:
    """One line's facts. `recorded` is all of them in the order recorded, each with its `seq`."""

    def __init__(
        self,
        number: str,
        recorded: Sequence[Fact],
        prices: PriceBook,
        opening: Opening | None = None,
    ) -> None:
        self.number, self.recorded, self._opening = number, recorded, opening
        self.generation = 1  # 2 for the second line to begin on a number that the first gave up
        self.kinds = set(map(type, recorded))
        self.voided: dict[int, Voided] = {}  # by the `seq` of the fact that each cancels
        self.idle_voids: list[Voided] = []  # they name no fact
        live = self._without_voided() if Voided in self.kinds else list(recorded)
        self.has_phone_log = "phone" in {getattr(fact, "evidence", None) for fact in live}
        if self.has_phone_log:
            from domain.line.phone_matching import without_doubles

            live = without_doubles(live)
        if opening or Opened in self.kinds:
            live = _with_one_start(live, number, opening)
        if any(map(_DATE_ONLY, live)):
            live = _after_the_days_start(live)
        live.sort(key=_order(self.kinds, prices))
        self.facts = live
        self.has_toggles = kinds.UssdDialled in self.kinds and any(
            type(fact) is kinds.UssdDialled and fact.text in prices.toggle_codes for fact in live
        )

    @cached_property
    def references(self) -> dict[int, str]:
        return references(self.recorded)

    @cached_property
    def by_seq(self) -> dict[int, Fact]:
        return {fact.seq: fact for fact in (*self.facts, *self.recorded)}

    def named(self, ref: str) -> list[Fact]:
        """The facts that a source's id names, or else the one with this reference."""
        candidates = [fact for fact in self.recorded if not isinstance(fact, Voided)]
        with_id = [fact for fact in candidates if fact.id == ref]
        return with_id or [fact for fact in candidates if self.references[fact.seq] == ref.lower()]

    def with_facts(self, recorded: Sequence[Fact], prices: PriceBook) -> "Timeline":
        """The same line with other facts, for a what-if."""
        return Timeline(self.number, recorded, prices, self._opening)

    def _without_voided(self) -> list[Fact]:
        voids = [fact for fact in self.recorded if isinstance(fact, Voided)]
        others = [fact for fact in self.recorded if not isinstance(fact, Voided)]
        by_id = {(fact.line, fact.id): fact.seq for fact in others if fact.id}
        by_name = {name: seq for (_, name), seq in by_id.items()}
        if any(void.ref not in by_name for void in voids):
            by_name = {self.references[fact.seq]: fact.seq for fact in others} | by_name
        for void in voids:
            seq = by_id.get((void.line, void.ref), by_name.get(void.ref))
            if seq is None:
                self.idle_voids.append(void)
            else:
                self.voided.setdefault(seq, void)
        return [fact for fact in others if fact.seq not in self.voided]


def _order(present: set[type[Fact]], prices: PriceBook) -> Callable[[Fact], tuple[Instant, int]]:
    """A USSD code or a service SMS sorts as the order that it stands for.

    What a code that toggles stands for depends on the line's state: `replay.in_order` places it.
    """
    stop_codes = prices.stop_codes

    def key(fact: Fact) -> tuple[Instant, int]:
        text = getattr(fact, "text", None)
        if text is None:
            return fact.at, fact.rank
        return fact.at, kinds.STOP if text in stop_codes else kinds.ORDER

    return key if kinds.UssdDialled in present or kinds.SmsSent in present else _TIME_AND_RANK


def _with_one_start(live: list[Fact], number: str, opening: Opening | None) -> list[Fact]:
    """An implied start stands at the line's first fact, unless a real one makes it needless."""
    starts = [fact for fact in live if fact.rank == kinds.START and isinstance(fact, Started)]
    implied = [fact for fact in starts if isinstance(fact, Opened) and fact.implied]
    if starts and not implied:
        return live
    rest = [fact for fact in live if not (isinstance(fact, Opened) and fact.implied)]
    if not rest:
        return [*implied[:1]]
    first = min(fact.at for fact in rest)
    if opening and len(starts) == len(implied):
        return [opening.fact(number, first), *rest]
    if not implied:
        return rest
    start = min(implied, key=lambda fact: (fact.at, fact.amount is None, -fact.seq))
    if any(fact.rank == kinds.START and fact.at <= start.at for fact in rest):
        return rest
    # Earlier records have turned up since, and the balance given was not theirs.
    return [replace(start, at=first, amount=None) if first < start.at else start, *rest]


def _after_the_days_start(live: list[Fact]) -> list[Fact]:
    starts: dict[int, Instant] = {}
    for fact in live:
        if fact.rank == kinds.START:
            day = day_of(fact.at)
            starts[day] = min(starts.get(day, fact.at), fact.at)
    return [
        replace(fact, at=starts[day_of(fact.at)])
        if fact.date_only and fact.rank != kinds.START and day_of(fact.at) in starts
        else fact
        for fact in live
    ]

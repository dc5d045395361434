"""From facts as they were recorded to the timeline that a replay folds.

Voids are applied, a start is supplied where one was asked for, and what is left is put in order.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple, TypeGuard

from msgspec.structs import replace

from domain.calendar import Instant, day_of
from domain.events import facts as kinds
from domain.events.facts import Fact, Opened, Started, Voided
from domain.events.references import references
from domain.line.opening_balances import with_opening_balances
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
            live = _with_starts_placed(live, number, opening)
        if kinds.BalanceClaimed in self.kinds:
            live = with_opening_balances(live)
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


def _with_starts_placed(live: list[Fact], number: str, opening: Opening | None) -> list[Fact]:
    """Open the line at its first fact if it has no start of its own by then.

    What was stated with --tariff, such as a balance, keeps its time whatever older records follow.
    """
    starts = [fact for fact in live if fact.rank == kinds.START and isinstance(fact, Started)]
    implied = [fact for fact in starts if is_implied(fact)]
    own = [fact for fact in starts if not is_implied(fact)]
    real = {fact.at for fact in own if not ((opening or implied) and _only_adds(fact))}
    if real and not implied:
        return live
    rest = [fact for fact in live if not is_implied(fact)]
    if not rest:
        return [*implied[:1]]
    first = min(fact.at for fact in rest)
    if opening and not real:
        return [opening.fact(number, first), *rest]
    if not implied:
        return rest
    given = last_given(implied)
    stated = [each for each in given if states_anything(each) and each.at not in real]
    earliest = given[0]
    opens_the_line = states_anything(earliest) and earliest.at <= first
    if opens_the_line or any(at <= earliest.at for at in real):
        return [*stated, *rest]
    if states_anything(earliest):
        earliest = replace(earliest, seq=0, amount=None, item=None, until=None)
    return [replace(earliest, at=min(first, earliest.at)), *stated, *rest]


def _only_adds(start: Started) -> bool:
    """An `open` that names what was running, and no balance, leaves --balance in force."""
    return isinstance(start, Opened) and start.amount is None and bool(start.item or start.level)


def is_implied(fact: Fact) -> TypeGuard[Opened]:
    """Return whether this is a start that was made from --tariff."""
    return type(fact) is Opened and fact.implied


def states_anything(start: Opened) -> bool:
    """Return whether a start says how the line stood at its time, beyond naming the tariff."""
    return start.amount is not None or start.item is not None


def last_given(implied: list[Opened]) -> list[Opened]:
    """Return one start for each instant, in order of time. A later one corrects an earlier one."""
    found: dict[Instant, Opened] = {}
    for start in implied:
        earlier = found.get(start.at, start)
        found[start.at] = replace(start, amount=earlier.amount) if start.amount is None else start
    return [found[at] for at in sorted(found)]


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

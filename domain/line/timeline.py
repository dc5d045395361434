"""From facts as they were recorded to the timeline that a replay folds.

Voids are applied, a start is supplied where one was asked for, and what is left is put in order.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from itertools import filterfalse, repeat
from operator import attrgetter
from typing import NamedTuple, TypeGuard

from msgspec.structs import replace

from domain.calendar import Day, Instant, day_of, end_of, first_day, month_of, start_of
from domain.events import facts as kinds
from domain.events.enums import Stage
from domain.events.facts import BroughtForward, Fact, Opened, Started, Voided
from domain.events.references import named_by_voids, references
from domain.line.opening_balances import with_opening_balances
from domain.line.order_fees import with_fees_on_their_orders
from domain.money import Money
from domain.prices.book import PriceBook

_AT = attrgetter("at")
_TIME_AND_RANK = attrgetter("at", "rank")
_DATE_ONLY = attrgetter("date_only")
_PAID_ORDERS = (kinds.PlanOrdered, kinds.OptionOrdered)
_STARTS = (kinds.Activated, Opened)


class Opening(NamedTuple):
    """How to open a line whose records have no start of their own."""

    tariff: str
    balance: Money | None = None
    plan: str | None = None

    def fact(self, line: str, at: Instant) -> Opened:
        return Opened(
            at=at,
            line=line,
            tariff=self.tariff,
            amount=self.balance,
            item=self.plan,
            implied=True,
            file="--tariff",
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
        self.number, self.recorded, self.opening = number, recorded, opening
        self.generation = 1  # 2 for the second line to begin on a number that the first gave up
        self.denied: frozenset[str] = frozenset()  # the keys of questions answered with no
        # The first and last day that a listing says it covers, by the `file` of its facts.
        self.stated_periods: Mapping[str, tuple[Day, Day]] = {}
        self._whole: Timeline | None = None
        self.kinds = set(map(type, recorded))
        self.voided: dict[int, Voided] = {}  # by the `seq` of the fact that each cancels
        self.idle_voids: list[Voided] = []  # they name no fact
        live = self._without_voided() if Voided in self.kinds else list(recorded)
        self.has_phone_log = "phone" in _values_of("evidence", live)
        if self.has_phone_log:
            from domain.line.phone_matching import without_doubles

            live = without_doubles(live)
        live = self._with_its_starts(live, prices)
        self.has_commands = not set(_values_of("text", live)) <= {None}
        live.sort(key=_order(prices) if self.has_commands else _TIME_AND_RANK)
        if self.has_commands or not self.kinds.isdisjoint(_PAID_ORDERS):
            live = with_fees_on_their_orders(live, prices)
        starts = len([fact for fact in live if type(fact) in _STARTS])
        self.may_have_several_subscriptions = starts > 1
        if starts > 1 and kinds.Terminated in self.kinds:
            live = _with_ends_before_starts(live)
        self.facts = live
        self.predecessor = Stage.UNOPENED
        self.brought_forward: BroughtForward | None = None  # the facts then go on from it
        self.has_presumed = False  # some of `facts` are in no record
        self.has_toggles = kinds.UssdDialled in self.kinds and any(
            type(fact) is kinds.UssdDialled and fact.text in prices.toggle_codes for fact in live
        )

    @property
    def whole(self) -> "Timeline":
        """Of all the number's subscriptions. One that held itself would outlive its use."""
        return self._whole or self

    @cached_property
    def references(self) -> dict[int, str]:
        return references(self.recorded) if self.whole is self else self.whole.references

    def reference_of(self, seq: int) -> str | None:
        """Return one fact's reference without working out all the others. Twins share a time."""
        fact, by_time = self.whole.by_seq.get(seq), self.whole._recorded_by_time
        if fact is None:
            return None
        first, last = (find(by_time, fact.at, key=_AT) for find in (bisect_left, bisect_right))
        return references(by_time[first:last]).get(seq)

    @cached_property
    def _recorded_by_time(self) -> list[Fact]:
        return sorted(self.recorded, key=_AT)

    @cached_property
    def beside_usage(self) -> list[Fact]:
        usage = kinds.USAGE
        return [fact for fact in self.facts if fact.rank != usage]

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
        changed = Timeline(self.number, recorded, prices, self.opening)
        changed.denied, changed.stated_periods = self.denied, self.stated_periods
        return changed

    def parts(self, subscriptions: list[tuple[list[Fact], Stage]]) -> "list[Timeline]":
        """Return a timeline for each subscription's facts, with how the one before it stood."""
        if len(subscriptions) == 1:
            return [self]
        starts = [own[0].at for own, _ in subscriptions[1:]]
        places = {fact.seq: place for place, (own, _) in enumerate(subscriptions) for fact in own}
        for seq, void in self.voided.items():
            places[seq] = places[void.seq] = bisect_right(starts, self.by_seq[seq].at)
        parts = []
        for place, (own, predecessor) in enumerate(subscriptions):
            part = self.with_timeline(own)
            part.predecessor, part.number = predecessor, own[0].line if place else self.number
            part.recorded = [
                fact
                for fact in self.recorded
                if places.get(fact.seq, bisect_right(starts, fact.at)) == place
            ]
            part.voided = {seq: void for seq, void in self.voided.items() if places[seq] == place}
            parts.append(part)
        return parts

    def with_timeline(self, ordered: list[Fact]) -> "Timeline":
        """Return one subscription with these facts, which are already in order, as its timeline."""
        changed = copy(self)
        changed._whole = self.whole
        changed.facts, changed.may_have_several_subscriptions = ordered, False
        changed.kinds = set(map(type, ordered)) | (self.kinds & {Voided})
        for cached in ("by_seq", "beside_usage"):
            vars(changed).pop(cached, None)
        return changed

    def brought_from(self, start: BroughtForward) -> "Timeline":
        """Return the same facts, as the rest of one subscription that stood so before them."""
        resumed = copy(self)
        resumed._whole, resumed.brought_forward = self.whole, start
        resumed.may_have_several_subscriptions = False
        return resumed

    def _with_its_starts(self, live: list[Fact], prices: PriceBook) -> list[Fact]:
        if self.opening or Opened in self.kinds:
            live = _with_starts_placed(live, self.number, self.opening)
        if self.has_phone_log:
            from domain.line.stated_facts import with_stated_facts_placed

            live = with_stated_facts_placed(live, prices)
        if kinds.BalanceClaimed in self.kinds:
            live = with_opening_balances(live)
        return _after_the_days_start(live) if any(map(_DATE_ONLY, live)) else live

    def _without_voided(self) -> list[Fact]:
        for void, seq in named_by_voids(self.recorded):
            if seq is None:
                self.idle_voids.append(void)
            else:
                self.voided.setdefault(seq, void)
        return [f for f in self.recorded if f.seq not in self.voided and type(f) is not Voided]


def _values_of(field: str, facts: list[Fact]) -> Iterator[object]:
    return map(getattr, facts, repeat(field), repeat(None))


def _order(prices: PriceBook) -> Callable[[Fact], tuple[Instant, int]]:
    """A USSD code or a service SMS sorts as the order that it stands for.

    What a code that toggles stands for depends on the line's state: `replay.in_order` places it.
    """
    stop_codes = prices.stop_codes

    def key(fact: Fact) -> tuple[Instant, int]:
        text = getattr(fact, "text", None)
        if text is None:
            return fact.at, fact.rank
        return fact.at, kinds.STOP if text in stop_codes else kinds.ORDER

    return key


def _with_ends_before_starts(ordered: list[Fact]) -> list[Fact]:
    """On a running line, a `terminate` comes before an `activate` of its instant or its date."""
    placed, runs = list(ordered), False
    for place in range(len(placed)):
        start = placed[place]
        if runs and isinstance(start, kinds.Activated):
            last = end_of(day_of(start.at)) if start.date_only else start.at
            ahead = placed[place + 1 : bisect_right(placed, last, key=_AT)]
            placed[place : place + 1 + len(ahead)] = _with_end_first(start, ahead)
        if placed[place].rank in (kinds.START, kinds.END):
            runs = placed[place].rank == kinds.START
    return placed


def _with_end_first(start: Fact, ahead: list[Fact]) -> list[Fact]:
    """Order a start and the facts that may share its time, if one of those ends the old line."""
    end = next((fact for fact in ahead if fact.rank == kinds.END), None)
    if end is None:
        return [start, *ahead]
    old, new = [], [replace(start, at=end.at)]
    for fact in ahead:
        if fact.at < end.at and not fact.date_only:
            old.append(fact)
        elif fact is not end:
            new.append(replace(fact, at=end.at) if fact.at < end.at else fact)
    return [*old, end, *new]


def _with_starts_placed(live: list[Fact], number: str, opening: Opening | None) -> list[Fact]:
    """Open the line at its first fact if it has no start of its own by then.

    What was stated with --tariff, such as a balance, keeps its time whatever older records follow.
    """
    starts = [fact for fact in live if fact.rank == kinds.START and isinstance(fact, Started)]
    implied = list(filter(is_implied, starts))
    real = _times_of_own_starts(starts, has_another=bool(opening or implied))
    if real and not implied:
        first, start = min(map(_AT, live)), min(starts, key=_AT)
        is_later = isinstance(start, Opened) and first < start_of(day_of(start.at))
        return [opening.fact(number, first), *live] if opening and is_later else live
    rest = list(filterfalse(is_implied, live))
    if not rest:
        return [*implied[:1]]
    if real:
        return [*_implied_starts(implied, real, min(map(_AT, rest))), *rest]
    return _opened_at_first(rest, implied, number, opening)


def _times_of_own_starts(starts: list[Started], *, has_another: bool) -> set[Instant]:
    own = filterfalse(is_implied, starts)
    return {start.at for start in own if not (has_another and _only_adds(start))}


def _opened_at_first(
    facts: list[Fact], implied: list[Opened], number: str, opening: Opening | None
) -> list[Fact]:
    """Give a start to records that have none of their own."""
    first, begins = min(map(_AT, facts)), _after_earlier_contracts(facts)
    if begins != first:
        facts = [_signed_before(fact, begins) if fact.at < begins else fact for fact in facts]
        implied = [replace(each, at=begins) if each.at == first else each for each in implied]
    if opening:
        return [opening.fact(number, begins), *facts]
    return [*_implied_starts(implied, set(), begins), *facts] if implied else facts


def _implied_starts(implied: list[Opened], real: set[Instant], first: Instant) -> list[Opened]:
    """Return those that count, given the times of the line's own starts and of its first fact."""
    given = last_given(implied)
    stated = [each for each in given if states_anything(each) and each.at not in real]
    earliest = given[0]
    opens_the_line = states_anything(earliest) and earliest.at <= first
    # An invoice opens its month on the 1st, unless the line's own start is in that month.
    starts_itself = first in real and month_of(day_of(first)) == month_of(day_of(earliest.at))
    if opens_the_line or starts_itself or any(at <= earliest.at for at in real):
        return stated
    if states_anything(earliest):
        earliest = replace(earliest, seq=0, amount=None, item=None, until=None)
    return [replace(earliest, at=min(first, earliest.at)), *stated]


def _after_earlier_contracts(facts: list[Fact]) -> Instant:
    """Return when the records begin, if a `commit` from a month before all others is left out."""
    first = min(fact.at for fact in facts)
    others = [fact.at for fact in facts if type(fact) is not kinds.Committed]
    others += (start_of(first_day(e.period)) for e in facts if type(e) is kinds.BillClaimed)
    begins = min(others, default=first)
    return begins if first < start_of(month_of(day_of(begins))[0]) else first


def _signed_before(commit: Fact, at: Instant) -> Fact:
    assert isinstance(commit, kinds.Committed)
    return replace(commit, at=at, date_only=False, since=commit.since or commit.at)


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
        amount = earlier.amount if start.amount is None else start.amount
        found[start.at] = replace(start, amount=amount, item=start.item or earlier.item)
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

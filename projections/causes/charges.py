"""What a replay charges, by what each charge is for. It keeps no trace, so it is quick."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple, Unpack

from domain.calendar import DAY_SECONDS, Instant
from domain.events import facts
from domain.events.enums import Basis, Event, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Working
from domain.events.trace import Trace
from domain.line.account import Why
from domain.line.aggregate import Line
from domain.line.allowances import Allowance
from domain.line.timeline import Timeline
from domain.line.usual_prices import precision_of
from domain.money import Money
from domain.prices.edits import edited
from domain.prices.root_cause import COPIED, DOUBLED, RootCause
from domain.replay import carry_on, new_line
from domain.rules import Rules

_USAGE = frozenset({Kind.CALL, Kind.SMS, Kind.MMS, Kind.DATA})
_MONTHLY = (Kind.FEE, Kind.MINIMUM)
_RENEWED = (Kind.PLAN, Kind.OPTION, Kind.MTON_FEE)
_AT = attrgetter("at")


class Timed(NamedTuple):
    """A charge that time brings: a renewal, or the monthly price on a bill."""

    at: Instant
    item: str  # the plan, option or service; or the bill's period
    is_billed: bool


Key = int | Timed  # a fact's own charges go under its `seq`


class Grant(NamedTuple):
    at: Instant
    is_partly_spent: bool  # it was running when the records began


class ChargedLine(Line):
    __slots__ = ("amounts", "bases_of", "grants", "workings")
    amounts: dict[Key, Money]
    bases_of: dict[Key, Basis]
    workings: dict[Key, list[Working]]  # of all but usage
    grants: dict[tuple[str, Instant], Grant]  # by an allowance's source and end

    @classmethod
    def before(cls, timeline: Timeline, rules: Rules, trace: Trace | None = None) -> "ChargedLine":
        line = new_line(cls, timeline, rules, trace)
        line.amounts, line.bases_of, line.workings, line.grants = {}, {}, {}, {}
        return line

    def take(self, kind: Kind, amount: Money, basis: Basis, counted: Money) -> None:
        Line.take(self, kind, amount, basis, counted)
        if kind in _USAGE and self.fact is not None:
            self._add(self.fact.seq, amount, basis)

    def charge(
        self,
        kind: Kind,
        amount: Money,
        clause: str | None,
        basis: Basis,
        counted: Money = 0,
        **why: Unpack[Why],
    ) -> None:
        Line.charge(self, kind, amount, clause, basis, counted, **why)
        if (key := self._key(kind, why)) is not None:
            self._add(key, amount, basis)
            if working := why.get("working"):
                self.workings.setdefault(key, []).append(working)

    def _key(self, kind: Kind, why: Why) -> Key | None:
        if kind in _USAGE:  # a record that reached the operator late
            return why["causes"][0]
        if self.fact is not None and why.get("own", True):
            return self.fact.seq
        return _timed(self.now, kind, why.get("item"))

    def _add(self, key: Key, amount: Money, basis: Basis) -> None:
        self.amounts[key] = self.amounts.get(key, 0) + amount
        self.bases_of[key] = basis

    def give(self, allowances: Iterable[Allowance]) -> None:
        given = list(allowances)
        begins_a_month = self.period is not None and self.today == self.period.first
        grant = Grant(self.now, type(self.fact) is facts.Opened and not begins_a_month)
        self.grants.update(((each.source, each.until), grant) for each in given)
        Line.give(self, given)

    @property
    def allowances_known_from(self) -> Instant:
        """Until then, nobody knows what the terms would have left of them."""
        return max((end for (_, end), g in self.grants.items() if g.is_partly_spent), default=0)


def charges(timeline: Timeline, rules: Rules, end: Instant | None) -> ChargedLine:
    line = ChargedLine.before(timeline, rules)
    carry_on(line, timeline, end)
    return line


class Charges(NamedTuple):
    amounts: dict[Key, Money]
    bases_of: dict[Key, Basis]


def charges_in(trace: Trace) -> Charges:
    """Return the same of a replay that has been made already, and has its trace."""
    found = Charges({}, {})
    for each in (each for each in trace.outcomes if each.event is Event.CHARGE):
        if (
            key := each.causes[0] if each.own else _timed(each.at, each.kind, each.item)
        ) is not None:
            found.amounts[key] = found.amounts.get(key, 0) + (each.amount or 0)
            found.bases_of[key] = each.basis or Basis.UNKNOWN
    return found


def _timed(at: Instant, kind: Kind | None, item: str | None) -> Timed | None:
    return Timed(at, item or "", kind in _MONTHLY) if kind in (*_MONTHLY, *_RENEWED) else None


def operators_rules(rules: Rules, causes: tuple[RootCause, ...]) -> Rules:
    usual = rules.usual and edited(rules.usual, causes)
    return rules._replace(prices=edited(rules.prices, causes), usual=usual, causes=())


def operators_records(timeline: Timeline, causes: Iterable[RootCause]) -> Timeline:
    """A mere copy of a free record spent no allowance."""
    copies = (each for c in causes if c.manner == COPIED for each in twins(timeline, c))
    return without(timeline, {each.seq for each in copies if not each.charged})


def without(timeline: Timeline, seqs: set[int]) -> Timeline:
    if not seqs:
        return timeline
    return timeline.with_timeline([fact for fact in timeline.facts if fact.seq not in seqs])


def twins(timeline: Timeline, cause: RootCause | None = None) -> list[facts.Usage]:
    """Return each record that repeats an earlier one to the second, among those of a cause."""
    listed = timeline.facts
    if cause:
        first, end = (bisect_left(listed, at, key=_AT) for at in (cause.start, cause.end))
        listed = [fact for fact in listed[first:end] if fact.event in cause.destinations]
    shared = {a.at for a, b in pairwise(listed) if a.at == b.at}
    found, seen = [], set[object]()
    for record in filter(is_timed_usage, (fact for fact in listed if fact.at in shared)):
        assert isinstance(record, facts.Usage)
        if (content := _content(record)) in seen:
            found.append(record)
        seen.add(content)
    return found


def is_timed_usage(fact: Fact) -> bool:
    """Within one minute or one day, two records alike may well be two."""
    if not isinstance(fact, facts.Usage) or fact.date_only or fact.evidence or fact.seq < 0:
        return False
    return not fact.to_minute or getattr(fact, "duration", 0) > 60


def _content(record: facts.Usage) -> tuple[object, ...]:
    fields = ("to", "direction", "duration", "volume", "count")
    return record.at, type(record), *(getattr(record, name, None) for name in fields)


def claim_on(key: Timed, timeline: Timeline) -> facts.RenewalClaimed | facts.BillClaimed | None:
    """Return the operator's own record of a renewal, or the total of a bill."""
    return (_bill_total if key.is_billed else _renewal_near)(key, timeline.beside_usage)


def _bill_total(key: Timed, listed: list[Fact]) -> facts.BillClaimed | None:
    totals = (each for each in listed if type(each) is facts.BillClaimed and each.item is None)
    return next((each for each in totals if each.period == key.item), None)


def _renewal_near(key: Timed, listed: list[Fact]) -> facts.RenewalClaimed | None:
    first = bisect_left(listed, key.at - DAY_SECONDS, key=_AT)
    near = listed[first : bisect_right(listed, key.at + DAY_SECONDS, key=_AT)]
    renewals = (fact for fact in near if type(fact) is facts.RenewalClaimed)
    return next((each for each in renewals if (each.item or key.item).lower() == key.item), None)


def is_rounded_twice(claim: Fact, excess: Money, causes: Iterable[RootCause]) -> bool:
    """A figure that was rounded and then doubled may be a last digit off twice its price."""
    doubled = (e for e in causes if e.manner == DOUBLED and e.start <= claim.at < e.end)
    return abs(excess) <= precision_of(claim) and any(
        claim.event in e.destinations for e in doubled
    )

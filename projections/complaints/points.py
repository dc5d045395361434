"""The points of a complaint: those that the terms decide, and those left to the officer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from domain.calendar import Instant, instant
from domain.errors import InputError
from domain.events.enums import Presumed
from domain.events.facts import Fact, Upheld
from domain.line.timeline import Timeline
from domain.money import Money, from_km
from domain.translation import tr
from projections.complaints.scope import Scope, standing_records
from projections.reconcile.explain.upheld_points import UPHELD
from projections.reconcile.reconciliation import (
    Contestable,
    Difference,
    LineReconciliation,
    Question,
)
from projections.verdict.amounts import total
from projections.wording import Language
from projections.wording.causes import name_of

RECORD = "record"  # the kind of a point that is one record, in which no fault was found


class Point(NamedTuple):
    kind: str
    at: Instant
    until: Instant | None = None
    label: str | None = None  # a question's key, or a record's name
    amount: Money | None = None
    clause: str | None = None

    @property
    def name(self) -> str:
        """What --uphold and --reject call it."""
        return self.label or self.kind

    def is_same(self, other: "Point") -> bool:
        """A question keeps its key as records arrive, though its dates and its amount change."""
        is_same_time = self.at <= other.at <= (self.until or self.at)
        return (self.kind, self.label) == (other.kind, other.label) and (
            bool(self.label) or is_same_time
        )


def point_of(found: Contestable | Question) -> Point:
    amount = None if found.amount is None else from_km(found.amount)
    label = found.key if isinstance(found, Question) else None
    return Point(
        found.kind, instant(found.at) if found.at else 0, None, label, amount, found.clause
    )


def point_name(point: Point, words: Language) -> str:
    """Name a point for people. A question about one service names the service."""
    if point.kind == RECORD:
        return tr("No overcharge was found in the record {name}", name=point.label)
    item = (point.label or "").partition(":")[2]
    if point.kind == Presumed.RUNNING_OPTION and words.title(item) != item:
        return tr("Charges for {item}, with no order in the records", item=words.title(item))
    return name_of(point.kind, words)


def proved_points(found: LineReconciliation) -> Iterator[Point]:
    """Yield one point for each cause of an overcharge."""
    causes: defaultdict[tuple[str, str | None], list[Difference]] = defaultdict(list)
    for each in found.differences:
        if each.difference > 0 and each.kind != UPHELD:
            causes[each.kind, each.clause].append(each)
    for (kind, clause), own in causes.items():
        times = [instant(each.at) for each in own]
        first, last = min(times), max(times)
        amount = from_km(total(each.difference - each.absorbed for each in own))
        yield Point(kind, first, last if last > first else None, None, amount, clause)


def undecided(found: LineReconciliation, decided: Iterable[Point]) -> list[Contestable | Question]:
    earlier = list(decided)
    points: list[Contestable | Question] = [*found.contestable, *found.questions]
    return [each for each in points if not any(e.is_same(point_of(each)) for e in earlier)]


def faultless(records: Sequence[Fact], found: LineReconciliation, timeline: Timeline) -> list[Fact]:
    """Return the records complained of in which nothing is wrong, and nothing is open."""

    def is_faultless(record: Fact) -> bool:
        own = Scope(timeline, [record]).of(found)
        return not (own.overcharged or own.contestable or own.questions)

    return list(filter(is_faultless, records))


def chosen_points(
    names: Iterable[str], option: str, found: LineReconciliation, timeline: Timeline
) -> list[Point]:
    """Return the contestable points and questions named by a kind, a key or a record."""
    chosen: dict[int, Contestable | Question] = {}
    for name in names:
        named = [e for e in undecided(found, ()) if name in (e.kind, point_of(e).name)]
        if not named and (records := standing_records(timeline, name)):
            named = undecided(Scope(timeline, records).of(found), ())
        if not named:
            raise _not_open(option, name, found)
        chosen |= {id(each): each for each in named}
    return list(map(point_of, chosen.values()))


def is_proved(name: str, found: LineReconciliation, timeline: Timeline) -> bool:
    """Return whether this names a cause or a record that is overcharged, with nothing left open."""
    own = Scope(timeline, standing_records(timeline, name)).of(found)
    by_record = bool(own.overcharged) and not undecided(own, ())
    return by_record or any(name == each.kind for each in proved_points(found))


def _not_open(option: str, name: str, found: LineReconciliation) -> InputError:
    names = dict.fromkeys(point_of(each).name for each in undecided(found, ()))
    return InputError(
        tr(
            '{option}: "{name}" is no open point of this complaint. These are open: {names}.',
            option=option,
            name=name[:60],
            names=", ".join(names),
        )
        if names
        else tr(
            '{option}: "{name}" is no open point, and this complaint has none. Answer it without '
            "{option}.",
            option=option,
            name=name[:60],
        )
    )


def upheld_fact(point: Point, complaint: str, timeline: Timeline) -> Upheld:
    """It is dated within the records, so that it moves neither their start nor their end."""
    facts = timeline.facts
    at = min(max(point.at, facts[0].at), facts[-1].at)
    number = next(fact.line for fact in reversed(facts) if fact.at <= at)
    last = point.until or point.at
    return Upheld(
        at=at,
        line=number,
        item=point.kind,
        amount=point.amount or 0,
        ref=complaint,
        until=last if last > at else None,
        label=point.label,
        file="complaint",
    )

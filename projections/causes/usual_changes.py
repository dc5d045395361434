"""Changes in the operator's usual prices, as root causes.

Where our own price is assumed, the earlier usual price stands and the search finds the change.
Where no list gives one, a change is reported, and accuses nobody: it may have been announced.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, groupby, pairwise
from typing import NamedTuple

from domain.calendar import NEVER, Instant, start_of
from domain.events.enums import Basis
from domain.money import Money
from domain.prices import root_cause as kinds
from domain.prices.pricelist import Path, PriceList
from domain.prices.root_cause import Change, RootCause
from domain.prices.schema import NO_PLAN
from domain.replay import Run, run
from projections.inference.evidence import Keys
from projections.inference.figures import Shown
from projections.inference.inferred_list import lists_for_a_run
from projections.inference.observing import EvidenceTrace, Seen, charges_seen
from projections.inference.rates import Rate

_DIALLED = ("call", "sms", "mms")


class UsualChange(NamedTuple):
    cause: RootCause
    steps: tuple[tuple[Rate, Shown], ...]  # for each holder, the earlier rate and the later figure

    def is_part_of(self, other: RootCause) -> bool:
        """Whether that cause has the same figure on each of these tariffs, with a plan or none."""
        if (other.kind, other.key) != (self.cause.kind, self.cause.key):
            return False
        theirs = {(each.holder[:2], each.value) for each in other.changes}
        return all((each.holder[:2], each.value) in theirs for each in self.cause.changes)


def value_of(rate: Rate, kind: str) -> tuple[int, ...]:
    if kind == kinds.INTERVAL:
        return rate.first, rate.step
    return (rate.setup if kind == kinds.SETUP_FEE else rate.fine,)


def _over_time(shown: Iterable[Shown]) -> Iterator[list[Shown]]:
    return (list(own) for _, own in groupby(shown, lambda each: (each.heading, each.path)))


def as_at_first(shown: Sequence[Shown], holds_on: Callable[[Shown], bool]) -> tuple[Shown, ...]:
    """Return the figures, with the first of some assumed prices in force for good."""
    return tuple(
        each
        for own in _over_time(shown)
        for each in (
            [own[0]._replace(last_day=None)]
            if own[0].replaces_assumed and holds_on(own[0])
            else own
        )
    )


def usual_lists(
    shown: Sequence[Shown], causes: Sequence[RootCause]
) -> tuple[tuple[PriceList, ...], tuple[PriceList, ...]]:
    """Return the lists that replace assumed prices, and those that only raise questions.

    A price that a root cause brought never becomes the usual one, however long it lasts.
    """
    figures = as_at_first(shown, partial(is_changed_by, causes))
    assumed = lists_for_a_run([each for each in figures if each.replaces_assumed])
    return assumed, lists_for_a_run([each for each in figures if not each.replaces_assumed])


def is_changed_by(causes: Iterable[RootCause], shown: Shown) -> bool:
    return shown.replaces_assumed and any(
        change.holder[:2] == shown.heading
        for cause in causes
        if cause.kind in kinds.RATE_KINDS and cause.key[0] == shown.path[1]
        for change in cause.changes
    )


def _holder(shown: Shown) -> Path:
    return (*shown.heading, NO_PLAN) if shown.replaces_assumed else shown.heading


def usual_changes(shown: Sequence[Shown]) -> list[UsualChange]:
    """The same new figure on several tariffs or destinations is one change.

    A price that comes back is no change, but the end of one.
    """
    groups: defaultdict[tuple[object, ...], list[tuple[Rate, Shown]]] = defaultdict(list)
    for first, old, new in ((own[0], *e) for own in _over_time(shown) for e in pairwise(own)):
        if old.rate and new.rate and new.rate not in (old.rate, first.rate):
            kind = next(
                e for e in kinds.RATE_KINDS if value_of(old.rate, e) != value_of(new.rate, e)
            )
            groups[kind, _key(new.path), value_of(new.rate, kind)].append((old.rate, new))
    return [_change(str(kind), steps) for (kind, *_), steps in groups.items()]


def _key(path: Path) -> Path:
    path = tuple(name for name in path if name != NO_PLAN)
    return path[:1] if path[0] in _DIALLED else path


def _change(kind: str, steps: list[tuple[Rate, Shown]]) -> UsualChange:
    figures = [new for _, new in steps]
    changes = {
        Change(_holder(new), value_of(new.rate, kind), value_of(old, kind))
        for old, new in steps
        if new.rate
    }
    key = _key(figures[0].path)
    cause = RootCause(
        kind,
        key,
        tuple(sorted(changes)),
        tuple(sorted({each.path[-1] for each in figures if key[0] in _DIALLED})),
        min(start_of(each.first_day) if each.first_day else 0 for each in figures),
        max(start_of(each.last_day + 1) if each.last_day else NEVER for each in figures),
        serial=0,  # so that it shares no id with a change of a listed price
    )
    return UsualChange(cause, tuple(steps))


def paid_more(
    changes: Sequence[UsualChange], replayed: Run
) -> Iterator[tuple[RootCause, list[tuple[Instant, Money]]]]:
    """Yield each change, with what each of a line's records cost more than at the earlier price."""
    rules = replayed.line.rules
    if Basis.INFERRED in replayed.line.bases:
        listed = rules._replace(prices=rules.prices.without_inferred)
        replayed = run(replayed.timeline, listed, replayed.line.now, EvidenceTrace())
    seen: defaultdict[tuple[Path, Keys], list[Seen]] = defaultdict(list)
    for each in charges_seen(replayed, min(change.cause.start for change in changes)):
        seen[each.subject.heading, each.keys].append(each)
    for cause, steps in changes:
        yield cause, [each for old, new in steps for each in _more(old, new, seen)]


def _more(
    old: Rate, new: Shown, seen: Mapping[tuple[Path, Keys], list[Seen]]
) -> Iterator[tuple[Instant, Money]]:
    assert new.rate
    own = (
        each
        for (heading, keys), each in seen.items()
        if heading == new.heading and new.path in keys
    )
    for *_, record, at in chain.from_iterable(own):
        is_then = (new.first_day or 0) <= record.day <= (new.last_day or NEVER)
        if is_then and not new.rate.departure(record) and old.departure(record):
            yield at, record.charged - old.cost(record.most)

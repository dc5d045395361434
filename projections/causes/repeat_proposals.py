"""Proposals about what comes too often: renewals, and records that are charged twice."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, day_of, months_later, start_of
from domain.events import facts
from domain.events.facts import Fact
from domain.line.timeline import Timeline
from domain.line.usual_prices import precision_of
from domain.prices import root_cause as kinds
from domain.prices.book import PriceBook
from domain.prices.root_cause import Change, RootCause
from projections.causes.charges import is_timed_usage, twins
from projections.causes.price_proposals import Proposal
from projections.causes.scoping import FEWEST_LINES, Place, Scope, Vote, scope_of
from projections.causes.sightings import Sighted, Use

_A_MONTH = 0  # in place of the listed days, for a fee that is due on one date of each month
_LONGEST_MISHAP = 7 * DAY_SECONDS  # one service at twice its price for longer is another price


class _Period(NamedTuple):
    """From a purchase or a renewal to the next renewal."""

    place: Place
    days: int
    listed: int
    is_as_listed: bool


def periods(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    found = [e for number, line in enumerate(lines) for e in _periods(number, line.timeline, book)]
    counted = Counter((each.place.holder, each.days) for each in found if not each.is_as_listed)
    days = {holder: own for (holder, own), count in reversed(counted.most_common())}
    votes = [
        (each.place, not each.is_as_listed)
        for each in found
        if each.place.holder in days and each.is_as_listed != (each.days == days[each.place.holder])
    ]
    scope = scope_of(votes)
    if scope is None or 3 * len(scope.supporters) < sum(_is_in(scope, e.place) for e in found):
        return  # a plan that often lapses is renewed after any number of days
    listed = {each.place.holder: each.listed for each in found}
    changes = tuple(Change(each, (days[each],), (listed[each],)) for each in scope.holders)
    clauses = (line.clauses.get(scope.holders[0][-1]) for line in lines)
    clause = next(filter(None, clauses), None)
    yield (RootCause(kinds.PERIOD, ("days",), changes, (), scope.start, scope.end, clause=clause),)


def _is_in(scope: Scope, place: Place) -> bool:
    return place.holder in scope.holders and scope.start <= start_of(place.day) < scope.end


def _periods(number: int, timeline: Timeline, book: PriceBook) -> Iterator[_Period]:
    starts: defaultdict[str, list[Fact]] = defaultdict(list)
    for fact in timeline.beside_usage:
        if isinstance(fact, facts.PlanOrdered | facts.RenewalClaimed) and fact.item:
            starts[fact.item.lower()].append(fact)
    for item, own in starts.items():
        for began, ended in pairwise(own):
            if type(ended) is facts.RenewalClaimed and not _may_be_lawful(ended, timeline):
                yield from _period(number, item, began, ended, book)


def _may_be_lawful(renewal: Fact, timeline: Timeline) -> bool:
    """A lapsed plan renews at a top-up, and some readings of a plan's end move it to midnight."""
    if not renewal.date_only and renewal.at == start_of(day_of(renewal.at)):
        return True
    money_in = (fact for fact in timeline.beside_usage if fact.rank == facts.MONEY_IN)
    return any(0 <= renewal.at - fact.at < DAY_SECONDS // 24 for fact in money_in)


def _period(number: int, item: str, began: Fact, ended: Fact, book: PriceBook) -> Iterator[_Period]:
    days, plan = round((ended.at - began.at) / DAY_SECONDS), book.at(began.at).plans.get(item)
    if plan and days:
        place = Place(number, day_of(began.at), plan.heading, party=began.seq)
        yield _Period(place, days, plan.get("days"), days == plan.get("days"))
    elif (item,) == book.at(began.at).mton.heading and days:
        is_monthly = abs(ended.at - months_later(began.at, 1)) < DAY_SECONDS // 2
        yield _Period(
            Place(number, day_of(began.at), (item,), party=began.seq), days, _A_MONTH, is_monthly
        )


def duplicates(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    if scope := scope_of(_votes_on_twins(lines)):
        yield from (_duplicate(scope, manner) for manner in (kinds.RATED_AGAIN, kinds.COPIED))
    paid = [use for line in lines for use in line.uses if use.due and not use.rating.draws]
    scope = scope_of([(_by_service(e), not e.agrees) for e in paid if e.agrees or _is_doubled(e)])
    if scope and (scope.destinations[1:] or scope.end - scope.start <= _LONGEST_MISHAP):
        yield _duplicate(scope, kinds.DOUBLED)


def _votes_on_twins(lines: Sequence[Sighted]) -> list[Vote]:
    """Two messages or sessions in one second can be, so nearly all must be twins. Two calls to
    one number cannot, so on a day when enough lines have them, other calls say nothing against."""
    votes: list[Vote] = []
    for line in lines:
        repeats = twins(line.timeline)
        seqs, times = {each.seq for each in repeats}, {each.at for each in repeats}
        paid = (e for e in line.uses if e.seen.charged and is_timed_usage(e.record))
        shown = (e for e in paid if e.record.seq in seqs or e.record.at not in times)
        votes += ((_by_service(each), each.record.seq in seqs) for each in shown)
    calls = Counter(
        d for d, _ in {(p.day, p.line) for p, twin in votes if twin and p.network == "call"}
    )
    return [
        (place, is_twin)
        for place, is_twin in votes
        if is_twin or place.network != "call" or calls[place.day] < FEWEST_LINES
    ]


def _by_service(use: Use) -> Place:
    service = use.record.event
    line, day, holder, *_ = use.place
    return Place(line, day, holder[:2], service, service, use.record.seq)


def _is_doubled(use: Use) -> bool:
    return abs(use.seen.charged - 2 * use.due) <= precision_of(use.record)


def _duplicate(scope: Scope, manner: str) -> Proposal:
    changes = tuple(map(Change, scope.holders))
    return (
        RootCause(kinds.DUPLICATE, (), changes, scope.destinations, scope.start, scope.end, manner),
    )

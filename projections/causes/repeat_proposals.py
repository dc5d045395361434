"""Proposals about what comes too often: renewals, and records that are charged twice."""

from collections import ChainMap, Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Day, day_of, months_later, start_of
from domain.events import facts
from domain.events.facts import Fact
from domain.line.timeline import Timeline
from domain.line.usual_prices import precision_of
from domain.prices import root_cause as kinds
from domain.prices.book import PriceBook
from domain.prices.pricelist import Path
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
    days = _commonest_days(found)
    scope = scope_of(list(_votes_on_days(found, days)))
    if scope is None or 3 * len(scope.supporters) < sum(_is_in(scope, e.place) for e in found):
        return  # a plan that often lapses is renewed after any number of days
    listed = {each.place.holder: each.listed for each in found}
    changes = tuple(Change(each, (days[each],), (listed[each],)) for each in scope.holders)
    clause = ChainMap(*(line.clauses for line in lines)).get(scope.holders[0][-1])
    yield (RootCause(kinds.PERIOD, ("days",), changes, (), scope.start, scope.end, clause=clause),)


def _commonest_days(found: Sequence[_Period]) -> dict[Path, int]:
    counted = Counter((each.place.holder, each.days) for each in found if not each.is_as_listed)
    return {holder: days for (holder, days), _ in reversed(counted.most_common())}


def _votes_on_days(found: Sequence[_Period], days: dict[Path, int]) -> Iterator[Vote]:
    for place, own, _, is_as_listed in found:
        if place.holder in days and is_as_listed != (own == days[place.holder]):
            yield place, not is_as_listed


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


def twin_records(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    """Two messages or sessions in one second can be, so nearly all must be twins.

    Two calls to one number cannot, so no call speaks against a day that has enough of those.
    """
    votes = [each for line in lines for each in _votes_on_twins(line)]
    days = _days_of_twin_calls(votes)
    kept = [
        (p, is_twin) for p, is_twin in votes if is_twin or p.network != "call" or p.day not in days
    ]
    if scope := scope_of(kept):
        services = {*scope.destinations, *_listed_twice(scope, lines)}
        scope = scope._replace(destinations=tuple(sorted(services)))
        yield _duplicate(scope, kinds.COPIED, lines)  # it claims less, so it wins a tie
        yield _duplicate(scope, kinds.RATED_AGAIN, lines)


def _listed_twice(scope: Scope, lines: Sequence[Sighted]) -> set[str]:
    """Return the services that come in pairs on its days. A free twin spends an allowance too."""
    listed: Counter[str] = Counter()
    repeats: Counter[str] = Counter()
    for timeline in (e.timeline for e in lines):
        if own := [each.event for each in twins(timeline) if scope.start <= each.at < scope.end]:
            repeats.update(own)
            listed.update(e.event for e in timeline.facts if scope.start <= e.at < scope.end)
    return {service for service, count in repeats.items() if 3 * count >= listed[service]}


def _votes_on_twins(line: Sighted) -> Iterator[Vote]:
    repeats = twins(line.timeline)
    seqs, times = {each.seq for each in repeats}, {each.at for each in repeats}
    for use in line.uses:
        record = use.record
        if (
            record.charged
            and is_timed_usage(record)
            and (record.seq in seqs or record.at not in times)
        ):
            yield _by_service(use), record.seq in seqs


def _days_of_twin_calls(votes: Sequence[Vote]) -> set[Day]:
    shown = {
        (place.day, place.line) for place, is_twin in votes if is_twin and place.network == "call"
    }
    return {day for day, lines in Counter(day for day, _ in shown).items() if lines >= FEWEST_LINES}


def doubled_figures(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    paid = (use for line in lines for use in line.uses if use.due and not use.rating.draws)
    scope = scope_of(list(filter(None, map(_vote_on_doubling, paid))))
    if scope and (scope.destinations[1:] or scope.end - scope.start <= _LONGEST_MISHAP):
        yield _duplicate(scope, kinds.DOUBLED, lines)


def _by_service(use: Use) -> Place:
    service = use.record.event
    line, day, holder, *_ = use.place
    return Place(line, day, holder[:2], service, service, use.record.seq)


def _vote_on_doubling(use: Use) -> Vote | None:
    is_doubled = abs(use.seen.charged - 2 * use.due) <= precision_of(use.record)
    return (_by_service(use), not use.agrees) if use.agrees or is_doubled else None


def _duplicate(scope: Scope, manner: str, lines: Sequence[Sighted]) -> Proposal:
    """Its clause is the one that gives a record its price, once."""
    first, changes = scope.supporters[0], tuple(map(Change, scope.holders))
    clause = next(e.rating.clause for e in lines[first.line].uses if e.record.seq == first.party)
    where = scope.destinations, scope.start, scope.end
    return (RootCause(kinds.DUPLICATE, (), changes, *where, manner, clause),)

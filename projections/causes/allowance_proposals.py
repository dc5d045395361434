"""Proposals of what an allowance holds and covers, from where free usage stops."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from domain.calendar import NEVER, Instant, day_of
from domain.events.facts import USAGE
from domain.events.price import FINE_PER_MONEY
from domain.money import Money
from domain.prices import root_cause as kinds
from domain.prices.book import PriceBook
from domain.prices.pricelist import Path
from domain.prices.root_cause import Change, RootCause
from projections.causes.mismatches import is_alike
from projections.causes.price_proposals import Proposal
from projections.causes.scoping import Place, Scope, Vote, scope_of
from projections.causes.sightings import Given, Sighted, Use
from projections.inference.allowance_sizes import roundest_size, sizes_shown
from projections.inference.evidence import RunOut
from projections.inference.rates import Rate

_PER = {"minutes": 60, "sms": 1, "data": 1024}  # what a round size is counted in
_SCALE = {"minutes": 60, "sms": 1, "data": 1}  # an allowance's units in a price list's one
# Fewer numbers than this may each be ported.
_FEWEST_NUMBERS = 8


class _Spending(NamedTuple):
    """The records that one allowance takes, in order."""

    uses: list[Use]
    may_be_spent_from: Instant  # by usage that the records lack, or because it was smaller


def _spendings(lines: Sequence[Sighted]) -> dict[Given, _Spending]:
    """Records that list no free usage cannot show what spent an allowance."""
    found: defaultdict[Given, list[Use]] = defaultdict(list)
    for line in lines:
        shows_all = _lists_free_usage(line)
        for use in line.uses:
            for given in (e for e in use.covering if shows_all or e.is_paid_inside):
                found[given].append(use)
            for given in use.others if shows_all else ():
                found[given] += [use] * _may_be_ported_in(use)
    return {
        given: _Spending(uses, _may_be_spent_from(given, uses)) for given, uses in found.items()
    }


def _may_be_ported_in(use: Use) -> bool:
    return bool(use.due) and not use.seen.charged and not use.covering


def _may_be_spent_from(given: Given, uses: Sequence[Use]) -> Instant:
    """That is from its last free record, unless most of it is known to have been left then."""
    free = list(filter(_is_free, uses))
    if not given.grant.is_partly_spent and 3 * sum(e.rating.units for e in free) < given.size:
        return NEVER
    return max((each.record.at for each in free), default=0)


def _lists_free_usage(line: Sighted) -> bool:
    usage = (fact for fact in line.timeline.facts if fact.rank == USAGE)
    made = (fact for fact in usage if getattr(fact, "direction", "out") == "out")
    return any(e.charged == 0 and getattr(e, "duration", 1) for e in made)


def _is_free(use: Use) -> bool:
    """Whether the operator took nothing, or only what the inside of an allowance costs."""
    return not use.seen.charged or (use.agrees and not use.rating.uncovered)


def sizes(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    """Plans that all give less, each by its own amount, are one cause."""
    groups: defaultdict[Path, dict[Given, tuple[int, int]]] = defaultdict(dict)
    clauses: dict[Path, str | None] = {}
    for given, (uses, _) in _spendings(lines).items():
        if not given.grant.is_partly_spent and (shown := _size_shown(uses)):
            groups[given.key][given] = shown
            clauses.setdefault(given.holder, uses[0].rating.clause)
    for key, ranges in groups.items():
        for is_less in (True, False):
            found = _other_sizes(ranges, key[-1], is_less=is_less)
            if scope := scope_of(list(_votes_on_sizes(ranges, found))):
                scale, listed = _SCALE[key[-1]], {each.holder: each.size for each in ranges}
                changes = tuple(
                    Change(each, (found[each] // scale,), (listed[each] // scale,))
                    for each in scope.holders
                )
                clause = clauses[scope.holders[0]]
                yield (RootCause(kinds.ALLOWANCE, key, changes, (), *_span(scope), clause=clause),)


def _size_shown(uses: Sequence[Use]) -> tuple[int, int] | None:
    """Return the least and the most that the operator's allowance held."""
    if not uses or not all(map(_shows_one_allowance, uses)):
        return None
    free = [place for place, each in enumerate(uses) if _is_free(each)]
    spent, paid = sum(uses[place].rating.units for place in free), max(free, default=-1) + 1
    if paid == len(uses):
        return spent, NEVER
    low, high = _covered_part(uses[paid], _cost_inside(uses[:paid]))
    return spent + low, spent + high


def _shows_one_allowance(use: Use) -> bool:
    """Where what comes after it is free too, nothing shows its end."""
    price = use.rating.price
    return len(use.covering) <= 1 and not use.rating.free and bool(price and price.fine)


def _covered_part(use: Use, inside: Money) -> tuple[int, int]:
    """Return the least and the most of the first paid record's units that were not paid for."""
    assert use.rating.price
    rate, units, seen = Rate.of(use.rating.price), use.rating.units, use.seen
    if not is_alike(use.record, seen.charged, rate.cost(seen.most)):
        seen = seen._replace(charged=seen.charged - inside)
    low, high = sizes_shown(RunOut((), seen, ()), rate)
    paid_for = seen._replace(least=units - high, most=units - low)
    is_exact = low <= high and not rate._replace(first=1, step=1).departure(paid_for)
    return (low, high) if is_exact else (0, units)


def _cost_inside(free: Sequence[Use]) -> int:
    """Return the set-up fee that a call inside the allowance pays, if any."""
    prices = (price for use in free[:1] for price, _ in use.rating.parts if price.per == 1)
    return sum((price.fine or 0) // FINE_PER_MONEY for price in prices)


def _other_sizes(
    ranges: dict[Given, tuple[int, int]], unit: str, *, is_less: bool
) -> dict[Path, int]:
    departing: defaultdict[Path, list[tuple[int, int]]] = defaultdict(list)
    for given, (low, high) in ranges.items():
        if high < NEVER and (high < given.size if is_less else low > given.size):
            departing[given.holder].append((low, high))
    found = {holder: _size_within(own, unit) for holder, own in departing.items()}
    return {holder: size for holder, (size, count) in found.items() if size and count > 1}


def _size_within(ranges: Sequence[tuple[int, int]], unit: str) -> tuple[int, int]:
    """Return it in an allowance's units, with how many ranges hold it. Data may be in odd KB."""
    found = ((per, *roundest_size(ranges, per)) for per in (_PER[unit], _SCALE[unit]))
    return max(((size * per, count) for per, size, count in found), key=itemgetter(1))


def _votes_on_sizes(ranges: dict[Given, tuple[int, int]], found: dict[Path, int]) -> Iterator[Vote]:
    for given, (low, high) in ranges.items():
        fits = low <= found.get(given.holder, given.size) <= high
        if fits != (low <= given.size <= high):
            yield Place(given.line, day_of(given.grant.at), given.holder, party=given.until), fits


def coverage(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    spendings, uses = _spendings(lines), [use for line in lines for use in line.uses]
    covered, paid = _telling(_covered(uses), spendings), _telling(_not_covered(uses), spendings)
    for manner, found in (
        (kinds.LEFT_OUT, covered),
        (kinds.NOT_GIVEN, covered),
        (kinds.ADDED, paid),
    ):
        for key, shown in found.items():
            yield from _of_coverage(key, shown, manner)


def _covered(uses: Iterable[Use]) -> Iterator[tuple[Given, Use]]:
    return ((use.covering[0], use) for use in uses if use.covering and not use.rating.uncovered)


def _not_covered(uses: Iterable[Use]) -> Iterator[tuple[Given, Use]]:
    return ((given, use) for use in uses if use.due and not use.covering for given in use.others)


def _telling(
    pairs: Iterable[tuple[Given, Use]], spendings: dict[Given, _Spending]
) -> dict[Path, list[tuple[Given, Use]]]:
    """Return the records that were free, or paid for while some of the allowance was left."""
    found: defaultdict[Path, list[tuple[Given, Use]]] = defaultdict(list)
    for given, use in (pair for pair in pairs if pair[0] in spendings):
        if _is_free(use) or use.record.at < spendings[given].may_be_spent_from:
            found[given.key].append((given, use))
    return found


def _of_coverage(key: Path, shown: Sequence[tuple[Given, Use]], manner: str) -> Iterator[Proposal]:
    scope = scope_of([_vote_on_coverage(given, use, manner) for given, use in shown])
    if scope is None or len({(e.line, e.party) for e in scope.supporters}) < _FEWEST_NUMBERS:
        return
    by_holder = {given.holder: (given, use) for given, use in shown}
    changes = tuple(Change(each, covers=by_holder[each][0].covers) for each in scope.holders)
    destinations = scope.destinations if scope.spared or manner == kinds.ADDED else ()
    clause = by_holder[scope.holders[0]][1].rating.clause
    yield (RootCause(kinds.COVERAGE, key, changes, destinations, *_span(scope), manner, clause),)


def _vote_on_coverage(given: Given, use: Use, manner: str) -> Vote:
    day = use.place.day if manner == kinds.LEFT_OUT else day_of(given.grant.at)
    return use.place._replace(holder=given.holder, day=day), _is_free(use) == (
        manner == kinds.ADDED
    )


def _span(scope: Scope) -> tuple[Instant, Instant]:
    return scope.start, scope.end

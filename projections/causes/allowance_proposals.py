"""Proposals of what an allowance holds and covers, from where free usage stops."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from domain.calendar import NEVER, Instant, day_of
from domain.events.facts import USAGE
from domain.events.price import FINE_PER_MONEY
from domain.prices import root_cause as kinds
from domain.prices.book import PriceBook
from domain.prices.pricelist import Path
from domain.prices.root_cause import Change, RootCause
from projections.causes.price_proposals import Proposal
from projections.causes.scoping import Place, Scope, Vote, scope_of
from projections.causes.sightings import Given, Sighted, Use, is_alike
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
    last_free: Instant | None


def _spendings(lines: Sequence[Sighted]) -> dict[Given, _Spending]:
    """Records that list no free usage cannot show what spent an allowance."""
    found: defaultdict[Given, list[Use]] = defaultdict(list)
    for line in (each for each in lines if _lists_free_usage(each)):
        for use in line.uses:
            for given in use.covering:
                found[given].append(use)
            for given in use.others:
                found.setdefault(given, [])
    return {
        given: _Spending(uses, max((e.record.at for e in uses if _is_free(e)), default=None))
        for given, uses in found.items()
    }


def _lists_free_usage(line: Sighted) -> bool:
    usage = (fact for fact in line.timeline.facts if fact.rank == USAGE)
    made = (fact for fact in usage if getattr(fact, "direction", "out") == "out")
    return any(e.charged == 0 and getattr(e, "duration", 1) for e in made) or any(
        map(_is_free, line.uses)
    )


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
    if not uses or any(len(each.covering) > 1 or each.rating.free for each in uses):
        return None
    price = uses[0].rating.price
    if price is None or not price.fine:
        return None
    paid = max((place + 1 for place, each in enumerate(uses) if _is_free(each)), default=0)
    spent = sum(each.rating.units for each in uses[:paid])
    if paid == len(uses):
        return spent, NEVER
    last = uses[paid]
    rate, inside = Rate.of(last.rating.price or price), _cost_inside(uses[:paid])
    in_full = is_alike(last.record, last.seen.charged, rate.cost(last.seen.most))
    seen = last.seen._replace(charged=last.seen.charged - (0 if in_full else inside))
    low, high = sizes_shown(RunOut((), seen, ()), rate)
    is_exact = low <= high and not rate._replace(first=1, step=1).departure(
        seen._replace(least=last.rating.units - high, most=last.rating.units - low)
    )
    return (spent + low, spent + high) if is_exact else (spent, spent + last.rating.units)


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
    found = {holder: roundest_size(own, _PER[unit]) for holder, own in departing.items()}
    return {
        holder: size * _PER[unit] for holder, (size, count) in found.items() if size and count > 1
    }


def _votes_on_sizes(ranges: dict[Given, tuple[int, int]], found: dict[Path, int]) -> Iterator[Vote]:
    for given, (low, high) in ranges.items():
        fits = low <= found.get(given.holder, given.size) <= high
        if fits != (low <= given.size <= high):
            yield Place(given.line, day_of(given.grant.at), given.holder, party=given.until), fits


def coverage(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    spendings = _spendings(lines)
    left_out: defaultdict[Path, list[tuple[Given, Use, bool]]] = defaultdict(list)
    added: defaultdict[Path, list[tuple[Given, Use, bool]]] = defaultdict(list)
    for use in (each for line in lines for each in line.uses):
        for given in use.covering[:1] if use.rating.draws and not use.rating.uncovered else ():
            if given in spendings and (_is_free(use) or _had_some_left(use, spendings[given])):
                left_out[given.key].append((given, use, not _is_free(use)))
        for given in use.others if use.due and not use.covering else ():
            if given in spendings and (_is_free(use) or _had_some_left(use, spendings[given])):
                added[given.key].append((given, use, _is_free(use)))
    for key, shown in left_out.items():
        yield from _of_coverage(key, shown, kinds.LEFT_OUT)
        yield from _of_coverage(key, shown, kinds.NOT_GIVEN)
    for key, shown in added.items():
        yield from _of_coverage(key, shown, kinds.ADDED)


def _had_some_left(use: Use, spending: _Spending) -> bool:
    """After the last free record, usage that the records lack may have spent the allowance."""
    if spending.last_free is None:
        return not any(each.grant.is_partly_spent for each in (*use.covering, *use.others))
    return use.record.at < spending.last_free


def _of_coverage(
    key: Path, shown: Sequence[tuple[Given, Use, bool]], manner: str
) -> Iterator[Proposal]:
    def place(given: Given, use: Use) -> Place:
        day = use.place.day if manner == kinds.LEFT_OUT else day_of(given.grant.at)
        return use.place._replace(holder=given.holder, day=day)

    if not any(is_for for *_, is_for in shown):
        return
    scope = scope_of([(place(given, use), is_for) for given, use, is_for in shown])
    if scope is None or len({(e.line, e.party) for e in scope.supporters}) < _FEWEST_NUMBERS:
        return
    is_whole = not scope.spared and manner != kinds.ADDED
    covers = {given.holder: given.covers for given, _, _ in shown}
    clause = next((use.rating.clause for _, use, _ in shown if not use.rating.parts), None)
    changes = tuple(Change(holder, covers=covers[holder]) for holder in scope.holders)
    destinations = () if is_whole else scope.destinations
    yield (RootCause(kinds.COVERAGE, key, changes, destinations, *_span(scope), manner, clause),)


def _span(scope: Scope) -> tuple[Instant, Instant]:
    return scope.start, scope.end

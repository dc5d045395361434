"""Proposals of another price, set-up fee or interval, from the figures that disagree."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from domain.events.enums import Basis
from domain.events.price import FINE_PER_MONEY, Price
from domain.money import Money
from domain.prices import root_cause as kinds
from domain.prices.book import PriceBook
from domain.prices.numbering import AT_HOME
from domain.prices.pricelist import Path
from domain.prices.root_cause import ON_PLAN, Change, RootCause
from domain.prices.schema import NO_PLAN
from projections.causes.scoping import FEWEST_LINES, Place, Scope, Vote, scope_of
from projections.causes.sightings import Sighted, Use
from projections.causes.usual_changes import value_of
from projections.inference.price_names import place_of
from projections.inference.rates import METERS, PIECES, Meter, Observation, Rate, fit_rate, spread

Proposal = tuple[RootCause, ...]  # of several causes, where no record shows one without the other
_Edit = tuple[tuple[str, tuple[int, ...]], ...]  # each kind with its value
_FAVOURITE = "favourite"
_FEW, _LIKELIEST = 32, 3
_FEWEST_SPARED = 3  # fewer lines than this may each have a favourite, or call a ported number


class _Priced(NamedTuple):
    """A record that one rate priced whole."""

    use: Use
    place: Place
    rate: Rate
    fits: bool


def rates(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    for key, records in _by_key(lines, book).items():
        meter = next((METERS[name] for name in key if name in METERS), PIECES)
        edits = dict.fromkeys(_edits(records, meter))
        singles = dict.fromkeys((part,) for edit in edits for part in edit)
        found = list(_proposals(key, singles, records))
        yield from found or _proposals(key, (each for each in edits if each[1:]), records)


def _proposals(key: Path, edits: Iterable[_Edit], records: Sequence[_Priced]) -> Iterator[Proposal]:
    """One minute at another price looks like a set-up fee too, so a lesser edit must add more."""
    wrong, explained = [each for each in records if not each.fits], set[Place]()
    support = {edit: _fitting(edit, wrong) for edit in edits}
    most = max(map(len, support.values()), default=0)
    for edit, own in sorted(support.items(), key=lambda pair: -len(pair[1])):
        is_rival = 10 * len(own) >= 9 * most
        if len({e.place.line for e in own if is_rival or e.place not in explained}) < FEWEST_LINES:
            continue
        scope = scope_of(_votes_on_rate(edit, own, records))
        if scope and not _may_be_favourites(scope, edit, own):
            explained.update(scope.supporters)
            yield _proposal(key, edit, own, scope)
        yield from _on_some_plans(key, edit, own, records)


def _on_some_plans(
    key: Path, edit: _Edit, supporting: list[_Priced], records: Sequence[_Priced]
) -> Iterator[Proposal]:
    """A rate may be another only while some plans run, if the other lines speak against it."""
    plans = Counter(each.use.plan for each in supporting)
    shown_on = {plan for plan, count in plans.items() if plan and 20 * count > len(supporting)}
    alike = {(each.place.holder[:2], each.place.prefix) for each in supporting}
    spared = (e.place for e in records if e.fits and e.use.plan not in shown_on)
    lines = {place.line for place in spared if (place.holder[:2], place.prefix) in alike}
    if not shown_on or len(lines) < _FEWEST_SPARED:
        return
    own, every = _under_plans(supporting, shown_on), _under_plans(records, shown_on)
    scope = scope_of(_votes_on_rate(edit, own, every))
    if scope and not _may_be_favourites(scope, edit, own):
        yield _proposal(key, edit, own, scope)


def _under_plans(records: Sequence[_Priced], plans: set[str]) -> list[_Priced]:
    return [
        each._replace(place=each.place._replace(holder=(*each.place.holder, ON_PLAN, plan)))
        for each in records
        if (plan := each.use.plan) and plan in plans
    ]


def _fitting(edit: _Edit, records: Sequence[_Priced]) -> list[_Priced]:
    changed = {rate: _with(rate, edit) for rate in {each.rate for each in records}}
    return [each for each in records if not changed[each.rate].departure(each.use.seen)]


def _by_key(lines: Sequence[Sighted], book: PriceBook) -> dict[Path, list[_Priced]]:
    found: defaultdict[Path, list[_Priced]] = defaultdict(list)
    keys: dict[str, Path] = {}
    for use in (each for line in lines for each in line.uses):
        if price := _sole_price(use):
            path = keys.get(price.name) or keys.setdefault(price.name, _key_of(price, book))
            rate, place = Rate.of(price), use.place
            if path[0] == "call" and path[1] == _FAVOURITE:
                place = place._replace(network=_FAVOURITE, prefix=_FAVOURITE)
            if path[0] in ("call", "sms", "mms"):
                path = path[:1]
            else:
                place = place._replace(network="", prefix="")
            seen = use.seen._replace(least=1, most=1) if path[-1] == "setup" else use.seen
            found[path].append(
                _Priced(use._replace(seen=seen), place, rate, not rate.departure(seen))
            )
    return found


def _key_of(price: Price, book: PriceBook) -> Path:
    path = place_of(price.name, book)[1]
    return path[{NO_PLAN: 1, ON_PLAN: 2}.get(path[0], 0) :]


def _sole_price(use: Use) -> Price | None:
    rating = use.rating
    parts = [part for part in rating.parts if not rating.price or part[0] is not rating.price.setup]
    if len(parts) != 1 or rating.uncovered not in (0, rating.units):
        return None
    price = parts[0][0]
    is_usual = price.basis is Basis.INFERRED and NO_PLAN not in price.name
    return price if price.known and not is_usual else None


def _edits(records: Sequence[_Priced], meter: Meter) -> Iterator[_Edit]:
    """Fit a rate to what disagrees under each listed rate, and again for each network."""
    groups: defaultdict[tuple[Rate, str | None], list[_Priced]] = defaultdict(list)
    for each in (each for each in records if not each.fits):
        if each.use.seen.charged:
            groups[each.rate, None].append(each)
            groups[each.rate, each.place.network].append(each)
        else:
            yield ((kinds.PRICE, (0,)),)
    for (listed, network), wrong in groups.items():
        if len({each.place.line for each in wrong}) > 1 + (network is not None):
            left = spread([each.use.seen for each in wrong], _FEW)
            yield from filter(None, (_between(listed, e) for e in _rates_for(left, listed, meter)))


def _rates_for(wrong: Sequence[Observation], listed: Rate, meter: Meter) -> Iterator[Rate]:
    """Yield the listed rate with another interval or set-up fee, and then any rate that fits.

    The records may hold two mistakes, so those that the first rate leaves are fitted too.
    """
    left = {each: len(each.misfits(wrong)) for each in _variants(wrong, listed, meter)}
    likeliest = sorted(left, key=left.__getitem__)[:_LIKELIEST]
    yield from (each for each in likeliest if left[each] < len(wrong) - 1)
    usual = Meter(meter.per, ((listed.first, listed.step), *meter.usual), (), meter.has_setup)
    for _ in range(2):
        yield (rate := fit_rate(wrong, usual).rate)
        if len(wrong := rate.misfits(wrong)) < FEWEST_LINES:
            return


def _variants(wrong: Sequence[Observation], listed: Rate, meter: Meter) -> Iterator[Rate]:
    yield from (listed._replace(first=a, step=b) for a, b in (*meter.usual, *meter.rare))
    fees = Counter(each.charged - listed.cost(each.most) for each in wrong if meter.has_setup)
    for fee, _ in fees.most_common(2):
        if (setup := listed.setup + fee * FINE_PER_MONEY) >= 0:
            yield listed._replace(setup=setup)


def _between(listed: Rate, other: Rate) -> _Edit:
    values = ((kind, value_of(other, kind)) for kind in kinds.RATE_KINDS)
    return tuple((kind, value) for kind, value in values if value != value_of(listed, kind))


def _with(rate: Rate, edit: _Edit) -> Rate:
    for kind, value in edit:
        if kind == kinds.INTERVAL:
            rate = rate._replace(first=value[0], step=value[1])
        elif kind == kinds.SETUP_FEE:
            rate = rate._replace(setup=value[0])
        else:
            rate = rate._replace(fine=value[0])
    return rate


def _proposal(key: Path, edit: _Edit, supporting: list[_Priced], scope: Scope) -> Proposal:
    within = set(scope.supporters)
    shown = {each.place.holder: each for each in supporting if each.place in within}
    return tuple(
        RootCause(
            kinds.SETUP_FEE if key[-1] == "setup" else kind,
            key,
            tuple(Change(h, value, value_of(shown[h].rate, kind)) for h in scope.holders),
            _destinations(scope, kind),
            scope.start,
            scope.end,
            clause=shown[scope.holders[0]].use.rating.clause,
        )
        for kind, value in edit
    )


def _votes_on_rate(
    edit: _Edit, supporting: list[_Priced], records: Sequence[_Priced]
) -> list[Vote]:
    """A record that fits neither rate may have two faults, unless its rate is one flat price."""
    telling = [each for each in records if each.fits or each.rate.per == 1]
    fitting = set(map(id, _fitting(edit, telling)))
    against = ((each.place, False) for each in telling if id(each) not in fitting)
    return [*((each.place, True) for each in supporting), *against]


def _may_be_favourites(scope: Scope, edit: _Edit, supporting: Sequence[_Priced]) -> bool:
    """One cheaper number on each line is no promotion."""
    parties = {(place.line, place.party) for place in scope.supporters}
    is_cheaper = all(each.use.seen.charged < each.use.due for each in supporting)
    is_at_home = all(place.network in AT_HOME for place in scope.supporters)
    return is_cheaper and is_at_home and len(parties) == len({line for line, _ in parties})


def _destinations(scope: Scope, kind: str) -> tuple[str, ...]:
    """Three networks with none against speak for the rest, but a price never goes beyond BiH."""
    named = tuple(filter(None, scope.destinations))
    if sum(name in AT_HOME for name in named) < 3 or not scope.spared.isdisjoint(AT_HOME):
        return named
    if kind != kinds.PRICE and not scope.spared:
        return ()
    return ("bih", *(name for name in named if name not in AT_HOME))


def setup_inside_allowances(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    """A fee on every call shows as one same figure on calls that an allowance covers."""
    covered = [use for line in lines for use in line.uses if _is_a_covered_call(use)]
    for fee, _ in Counter(filter(None, (use.seen.charged for use in covered))).most_common(1):
        yield from _on_every_call(fee, [use for use in covered if use.seen.charged in (0, fee)])


def _on_every_call(fee: Money, calls: Sequence[Use]) -> Iterator[Proposal]:
    if scope := scope_of([(use.place, bool(use.seen.charged)) for use in calls]):
        changes = tuple(Change(each, (fee * FINE_PER_MONEY,), (0,)) for each in scope.holders)
        cause = RootCause(
            kinds.SETUP_FEE, ("call",), changes, scope.destinations if scope.spared else (),
            scope.start, scope.end, kinds.EVERY_CALL, calls[0].rating.clause,
        )  # fmt: skip
        yield (cause,)


def _is_a_covered_call(use: Use) -> bool:
    """One that was charged its full price was left out of the allowance, and shows no fee."""
    rating = use.rating
    if rating.unit != "seconds" or rating.parts or not rating.draws or not rating.price:
        return False
    return not use.seen.charged or bool(Rate.of(rating.price).departure(use.seen))

"""Which destinations share a price, and the widest key of a price list that is true of them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from domain.prices.pricelist import Path
from projections.inference.evidence import Keys
from projections.inference.price_changes import FEWEST_RECORDS, Spell, is_usual, spells_of
from projections.inference.rates import Fit, Meter, Observation, Rate, fit_rate

Records = Mapping[Keys, Sequence[Observation]]
_HABIT = 3  # fewer records at another price may be faults
# Networks at home usually share a price. Countries and premium numbers do not.
_WIDE_KEYS = ("mobile", "fixed", "bih")


class UsualPrice(NamedTuple):
    path: Path
    spells: list[Spell]
    destinations: list[Keys]  # whose records it prices


class _Group(NamedTuple):
    members: list[Keys]
    spells: list[Spell]


def usual_prices(
    records: Records, meter: Meter, fewest: int = FEWEST_RECORDS, assumed: Rate | None = None
) -> list[UsualPrice]:
    """The prices of one service. A destination whose records bear none out is left without.

    An `assumed` rate is kept wherever the records bear it out, even if a simpler one fits too.
    """

    def spells(pooled: Sequence[Observation]) -> list[Spell]:
        if assumed and is_usual(assumed, pooled, fewest):
            days = [record.day for record in pooled]
            return [Spell(min(days), max(days), Fit(assumed))]
        return spells_of(pooled, meter, fewest)

    def groups(left: Records) -> Iterator[_Group]:
        for seed in _seeds(left):
            if found := spells(_pooled(left, seed)):
                members = [keys for keys in left if _bears_out(left[keys], found, meter)]
                pooled = _pooled(left, members)
                found = found if members == seed else spells(pooled)
                if found and not _is_one_numbers_price(pooled, found):
                    yield _Group(members, found)

    found, left = [], dict(records)
    while left and (group := _first_told_whole(groups(left), left)):
        found.append(group)
        left = {keys: each for keys, each in left.items() if keys not in group.members}
    return _under_keys(found, records)


def _first_told_whole(groups: Iterator[_Group], records: Records) -> _Group | None:
    """Many records with no price may be of destinations whose prices parted on a date."""
    first = None
    for group in groups:
        first, untold = first or group, [each for each in group.spells if each.fit is None]
        days = (record.day for record in _pooled(records, group.members))
        if sum(e.first <= day <= e.last for day in days for e in untold) < 2 * FEWEST_RECORDS:
            return group
    return first


def departures(records: Sequence[Observation], spells: Sequence[Spell]) -> list[int | None]:
    """Each record's `Rate.departure` from the price of its day, or None if that is not told."""
    found: list[int | None] = []
    for record in records:
        fit = next((each for each in spells if record.day <= each.last), spells[-1]).fit
        found.append(fit.rate.departure(record) if fit else None)
    return found


def _seeds(records: Records) -> Iterator[list[Keys]]:
    """Sets of destinations that may share a price: all of them first, and single ones last."""
    under: dict[Path, list[Keys]] = {(): list(records)}
    for keys in records:
        for path in keys:
            under.setdefault(path, []).append(keys)
    seeds = dict.fromkeys(map(tuple, under.values()))
    sized = [(len(seed), sum(len(records[keys]) for keys in seed), seed) for seed in seeds]
    return (list(seed) for *_, seed in sorted(sized, reverse=True))


def _pooled(records: Records, members: Sequence[Keys]) -> list[Observation]:
    return [record for keys in members for record in records[keys]]


def _bears_out(records: Sequence[Observation], spells: Sequence[Spell], meter: Meter) -> bool:
    """Whether a destination's records mostly fit, and no price of its own fits clearly more."""
    found = departures(records, spells)
    if found.count(0) < max(found.count(1), 1):
        return False
    misfits = found.count(1) + found.count(-1)
    if misfits < _HABIT:
        return True
    if misfits >= max(FEWEST_RECORDS, len(records) // 10) and _has_own_change(
        records, misfits, meter
    ):
        return False
    own_misfits = len(fit_rate(records, meter).rate.misfits(records))
    return 10 * own_misfits > len(records) or misfits < own_misfits + _HABIT


def _has_own_change(records: Sequence[Observation], misfits: int, meter: Meter) -> bool:
    own = spells_of(records, meter)
    return len(own) > 1 and departures(records, own).count(0) >= len(records) - misfits // 2


def _is_one_numbers_price(records: Sequence[Observation], spells: Sequence[Spell]) -> bool:
    """A favourite number's price may be the commonest, and it does not bind other numbers."""
    found = list(zip(records, departures(records, spells), strict=True))
    fitting = {record.party for record, departure in found if departure == 0}
    above = {record.party for record, departure in found if departure == 1}
    return len(fitting) == 1 and not above <= fitting


def _under_keys(groups: list[_Group], records: Records) -> list[UsualPrice]:
    """Small groups take narrow keys first, which leaves the wide keys to the largest."""
    found: list[UsualPrice] = []
    for members, spells in sorted(groups, key=lambda group: len(_pooled(records, group.members))):
        barred = _barred(members, found, records)
        found += [UsualPrice(path, spells, own) for path, own in _paths(members, barred).items()]
    return found


def _barred(members: list[Keys], found: list[UsualPrice], records: Records) -> set[Path]:
    """Return the keys that are taken, or that would price a destination of another group."""
    priced = {keys for each in found for keys in each.destinations}
    others = records.keys() - priced - set(members)
    return {each.path for each in found} | {path for keys in others for path in keys}


def _paths(members: Sequence[Keys], barred: set[Path]) -> dict[Path, list[Keys]]:
    """A key is no wider than it needs to be: calls to mobile networks say nothing of fixed ones."""
    chosen: dict[Path, list[Keys]] = {}
    for keys in members:
        usable = (path for path in keys if path == keys[0] or path[-1] in _WIDE_KEYS)
        reach = {path: sum(path in each for each in members) for path in usable}
        if free := [path for path in reach if path not in barred]:
            chosen.setdefault(max(free, key=reach.__getitem__), []).append(keys)
    return chosen

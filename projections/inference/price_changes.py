"""A price over time: the rate of each run of days, and whether the records bear it out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby, takewhile
from operator import attrgetter, itemgetter
from typing import NamedTuple

from domain.calendar import Day
from projections.inference.rates import Fit, Meter, Observation, Rate, fit_rate

FEWEST_RECORDS = 5
FEWEST_RECURRENCES = 3  # of a bill, an option or an allowance, which come once a month
# A change of price must explain more than one record, which alone is a fault.
_MISFIT, _CHANGE = 2, 3
_HALVINGS = 2


class Spell(NamedTuple):
    """Days with one price. `fit` is None where the records are too few to tell it."""

    first: Day
    last: Day
    fit: Fit | None


def spells_of(
    records: Sequence[Observation], meter: Meter, fewest: int = FEWEST_RECORDS
) -> list[Spell]:
    """The price from the first record to the last, or nothing if the records show no usual one."""
    if len(records) < fewest:
        return []
    by_day = sorted(records, key=attrgetter("day"))
    overall = fit_rate(by_day, meter)
    holds = is_usual(overall.rate, by_day, fewest)
    steady = [Spell(by_day[0].day, by_day[-1].day, overall)] if holds else []
    if len(overall.rate.misfits(by_day)) < 2:
        return steady
    runs = _runs(by_day, list(dict.fromkeys(_other_rates(by_day, overall.rate, meter, _HALVINGS))))
    # A price that rose for a while and came back is a run of faults, if it is a short one.
    if holds and runs[0][0] == runs[-1][0]:
        return steady
    return _changing([run for _, run in runs], by_day, meter, fewest) or steady


def _changing(
    runs: list[list[Observation]], by_day: Sequence[Observation], meter: Meter, fewest: int
) -> list[Spell]:
    """Return a spell for each run of days, if they tell the price of most of the records."""
    spells = [_spell(run, meter, fewest) for run in runs]
    told = sum(len(run) for run, spell in zip(runs, spells, strict=True) if spell.fit)
    return _without_gaps(spells, by_day) if 2 * told > len(by_day) else []


def is_usual(rate: Rate, records: Sequence[Observation], fewest: int) -> bool:
    """Whether there are enough records, and nine in ten of them fit."""
    misfits = rate.misfits(records)
    fitted = len(records) - len(misfits)
    counted = len(records) - _to_cheaper_numbers(rate, records, misfits)
    return counted >= fewest and 10 * fitted >= 9 * counted and 2 * fitted >= len(records) // 2


def _to_cheaper_numbers(
    rate: Rate, records: Sequence[Observation], misfits: Sequence[Observation]
) -> int:
    """A number that is always cheaper, such as a favourite, says nothing against the price."""
    cheaper = Counter(each.party for each in misfits if each.party and rate.departure(each) < 0)
    called = Counter(each.party for each in records) if cheaper else cheaper
    return sum(count for party, count in cheaper.items() if count == called[party] > 1)


def _other_rates(
    by_day: Sequence[Observation], best: Rate, meter: Meter, halvings: int
) -> Iterator[Rate]:
    """The rates worth trying for a part of the time, beginning with `best`."""
    yield best
    if halvings == _HALVINGS:
        leading = list(takewhile(best.departure, by_day))
        trailing = list(takewhile(best.departure, reversed(by_day)))
        for part in (best.misfits(by_day), leading, trailing):
            if 1 < len(part) < len(by_day):
                yield fit_rate(part, meter).rate
    if halvings and len(by_day) >= 2 * FEWEST_RECORDS and not is_usual(best, by_day, 1):
        usual = meter._replace(usual=((best.first, best.step), *meter.usual), rare=())
        for half in (by_day[: len(by_day) // 2], by_day[len(by_day) // 2 :]):
            yield from _other_rates(half, fit_rate(half, usual).rate, meter, halvings - 1)


def _runs(
    by_day: Sequence[Observation], rates: Sequence[Rate]
) -> list[tuple[Rate, list[Observation]]]:
    """Give each day one of the rates, with the fewest misfits and changes together."""
    days = [list(group) for _, group in groupby(by_day, attrgetter("day"))]
    paths: list[tuple[int, tuple[int, ...]]] = [(0, ())] * len(rates)
    for records in days:
        least, best = min(paths)
        extended = []
        for place, (rate, staying) in enumerate(zip(rates, paths, strict=True)):
            cost, path = min(staying, (least + _CHANGE, best), key=itemgetter(0))
            extended.append((cost + _MISFIT * len(rate.misfits(records)), (*path, place)))
        paths = extended
    chosen = zip(min(paths)[1], days, strict=True)
    return [
        (rates[place], [record for _, records in group for record in records])
        for place, group in groupby(chosen, itemgetter(0))
    ]


def _spell(run: Sequence[Observation], meter: Meter, fewest: int) -> Spell:
    fit = fit_rate(run, meter)
    return Spell(run[0].day, run[-1].day, fit if is_usual(fit.rate, run, fewest) else None)


def _without_gaps(spells: list[Spell], by_day: Sequence[Observation]) -> list[Spell]:
    """Between two prices either may hold. The dearer is taken, since it accuses less."""
    typical = sorted(record.most for record in by_day)[len(by_day) // 2]
    for place in range(1, len(spells)):
        before, after = spells[place - 1], spells[place]
        if before.fit is None or after.fit is None:
            continue
        old, new = before.fit.rate, after.fit.rate
        if new.cost(typical) >= old.cost(typical):
            change = max(_days_showing(old, new, before, by_day), default=before.last) + 1
        else:
            change = min(_days_showing(new, old, after, by_day), default=after.first)
        spells[place - 1] = before._replace(last=change - 1)
        spells[place] = after._replace(first=change)
    return spells


def _days_showing(
    rate: Rate, other: Rate, spell: Spell, by_day: Sequence[Observation]
) -> Iterator[Day]:
    """The days of a spell on which a record fits `rate` and not `other`."""
    for record in by_day:
        within = spell.first <= record.day <= spell.last
        if within and other.departure(record) and not rate.departure(record):
            yield record.day

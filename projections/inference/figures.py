"""From the evidence to the figures that it shows, each with the records for and against it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from domain.calendar import Day
from domain.prices.pricelist import Path
from domain.prices.schema import NO_PLAN
from projections.inference.allowance_sizes import allowance_size
from projections.inference.destinations import UsualPrice, usual_prices
from projections.inference.evidence import Evidence, Keys, RunOut, Sample, Subject
from projections.inference.price_changes import FEWEST_RECORDS, FEWEST_RECURRENCES, Spell
from projections.inference.rates import METERS, PIECES, Observation, Rate

_ALLOWANCES = {"call": "minutes", "sms": "sms", "data": "data"}
# A bill adds up exact charges, and its listing may show them rounded.
_BILL_LEEWAY = 21


class Shown(NamedTuple):
    """One figure of a price list. With neither a rate nor a size, the records do not tell it."""

    heading: Path
    path: Path
    records: int  # all that were seen, of which `fitting`, `above` and `below` may be a sample
    fitting: int = 0
    above: int = 0
    below: int = 0
    rate: Rate | None = None
    rivals: tuple[Rate, ...] = ()
    size: int | None = None  # of an allowance, in minutes, messages or MB
    first_day: Day | None = None  # None: since always
    last_day: Day | None = None

    @property
    def replaces_assumed(self) -> bool:
        return self.path[0] == NO_PLAN


def figures_shown(evidence: Evidence) -> list[Shown]:
    subjects = sorted(evidence.charges, key=repr)
    return _one_of_each([each for subject in subjects for each in _of_subject(subject, evidence)])


def _of_subject(subject: Subject, evidence: Evidence) -> Iterator[Shown]:
    samples = dict(sorted(evidence.charges[subject].items()))
    records, usual = _fitted(subject, samples)
    for price in usual:
        own = [record for keys in price.destinations for record in records[keys]]
        seen = sum(samples.pop(keys).seen for keys in price.destinations)
        yield from _over_time(subject, price, own, seen)
    if subject.assumed is None:
        yield from (Shown(subject.heading, keys[0], left.seen) for keys, left in samples.items())
    if subject in evidence.run_outs and subject.service in _ALLOWANCES:
        yield from _allowance(subject, evidence.run_outs[subject], usual)


def _fitted(
    subject: Subject, samples: dict[Keys, Sample[Observation]]
) -> tuple[dict[Keys, list[Observation]], list[UsualPrice]]:
    records = {keys: sample.items() for keys, sample in samples.items()}
    recurs = subject.service in ("recurring", "monthly")
    meter = METERS.get(subject.service, PIECES)
    fewest = FEWEST_RECURRENCES if recurs else FEWEST_RECORDS
    if subject.service in METERS:
        return records, usual_prices(records, meter, fewest, subject.assumed)
    usual: list[UsualPrice] = []
    for keys, exact in records.items():
        loose = [each._replace(precision=each.precision * _BILL_LEEWAY) for each in exact]
        for attempt in (exact, loose) if subject.service == "monthly" else (exact,):
            if found := usual_prices({keys: attempt}, meter, fewest):
                records[keys] = attempt
                usual += found
                break
    return records, usual


def _over_time(
    subject: Subject, price: UsualPrice, records: Sequence[Observation], seen: int
) -> Iterator[Shown]:
    unbroken = all(spell.fit for spell in price.spells)
    for place, (first, last, fit) in enumerate(price.spells):
        if fit is None:
            continue
        own = [record for record in records if first <= record.day <= last]
        departures = [fit.rate.departure(record) for record in own]
        has_next = place + 1 < len(price.spells)
        yield Shown(
            subject.heading,
            price.path,
            seen * len(own) // len(records),
            fitting=departures.count(0),
            above=departures.count(1),
            below=departures.count(-1),
            rate=fit.rate,
            rivals=fit.rivals(own),
            first_day=None if unbroken and not place else first,
            last_day=last if has_next else None,
        )


def _allowance(subject: Subject, months: Sample[RunOut], usual: list[UsualPrice]) -> list[Shown]:
    spells: dict[Keys, list[Spell]] = {k: p.spells for p in usual for k in p.destinations}

    def rate_of(month: RunOut) -> Rate | None:
        day = month.first_paid.day
        later = [spell for spell in spells.get(month.keys, ()) if day <= spell.last]
        spell = next(iter(later or spells.get(month.keys, [])[-1:]), None)
        return spell.fit.rate if spell and spell.fit else None

    shown = Shown(subject.heading, ("included", _ALLOWANCES[subject.service]), months.seen)
    if found := allowance_size(months.items(), rate_of):
        return [shown._replace(size=found.size, fitting=found.fitting, below=found.departing)]
    return [shown]


def _one_of_each(found: list[Shown]) -> list[Shown]:
    """Two of our assumed prices may share a wide key. The one with more records keeps it."""
    best: dict[tuple[Path, Path, Day | None], Shown] = {}
    for shown in sorted(found, key=lambda each: each.fitting):
        best[shown.heading, shown.path, shown.first_day] = shown
    return sorted(best.values(), key=lambda each: (each.heading, each.path, each.first_day or 0))

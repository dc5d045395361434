"""Why a call, a message or a data record may have been charged as it was.

Each guess prices the record again in one wrong way, and fits if that gives the operator's figure.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from domain.events import facts
from domain.events.enums import Free
from domain.events.outcomes import Rating
from domain.events.price import FINE_PER_MONEY, Price
from domain.money import FENING, WITH_VAT, Money, plain_km, rounded, to_km
from projections.reconcile.comparison import Cause, Fault, Values, agrees

_LEAST_ALIKE = 3  # fewer records that fit one cause may be chance
_USUAL_INTERVALS = ((60, 60), (60, 1), (1, 1))
_OTHER_INTERVALS = (
    (30, 30), (60, 30), (30, 1), (30, 6), (60, 10), (10, 10), (15, 15), (60, 15), (120, 60),
    (120, 120),
)  # fmt: skip
_DATA_STEPS_KB = (1024, 100, 10)
_PRICE_FACTORS = (WITH_VAT, 1 / WITH_VAT, *map(Fraction, ("3/2", "5/4", "6/5", "11/10", "1/2")))


class Fits(NamedTuple):
    fault: Fault
    causes: list[Cause]
    price: str  # the name of the right one

    @property
    def mistakes(self) -> list[str]:
        """What each cause has in common with the same mistake on another record."""
        return [
            f"{kind} {self.price} {values.get('charged_interval')} {values.get('charged_price')}"
            for kind, values, _ in self.causes
        ]


def usage_causes(record: facts.Usage, rating: Rating, claimed: Money, due: Money) -> list[Cause]:
    """Every cause that fits, the likeliest first. There is always one."""
    if rating.free in (Free.INCOMING, Free.EMPTY, Free.FREE_NUMBER, Free.BARRED) and not due:
        return [Cause("not_chargeable", {"free": rating.free})]
    if not claimed:
        return [Cause("not_charged", {})]
    if not due and (rating.draws or rating.free):
        return [_inside_allowance(rating)]
    priced = next((part for part in reversed(rating.parts) if _by_the_unit(rating, part[0])), None)
    guesses = _Guesses(record, rating, claimed, due, priced)
    return list(guesses.fitting()) or [guesses.last_resort()]


def likeliest_of_all(fits: list[Fits]) -> None:
    """Of the causes that fit a record, take the one that fits most of the line's other faults.

    Two minutes at 0.30 look like three at 0.20, until a call of five minutes shows the price too.
    """
    votes = Counter(mistake for each in fits for mistake in set(each.mistakes))
    for each in fits:
        best = each.causes[_likeliest(each.mistakes, votes)]
        # Almost any figure is some price, so that is never worth naming as a second guess.
        others = (c.kind for c in each.causes if c.kind not in (best.kind, "wrong_price"))
        second = next(others, None)
        each.fault.cause = (
            best._replace(values=best.values | {"also_fits": second}) if second else best
        )


def _likeliest(mistakes: list[str], votes: dict[str, int]) -> int:
    return max(
        range(len(mistakes)), key=lambda place: max(votes[mistakes[place]], _LEAST_ALIKE - 1)
    )


def _by_the_unit(rating: Rating, price: Price) -> bool:
    """As against a set-up fee."""
    return price.per > 1 or rating.unit not in ("seconds", "kb")


def _inside_allowance(rating: Rating) -> Cause:
    values: Values = {"unit": rating.unit, "units": rating.units}
    if rating.free or not rating.draws:
        return Cause("inside_allowance", values | {"free": rating.free})
    first = rating.draws[0]
    covered = sum(draw.taken for draw in rating.draws)
    values |= {"allowance": first.source, "origin": first.origin}
    return Cause("inside_allowance", values | {"covered": covered, "left": first.before})


class _Guesses:
    def __init__(
        self,
        record: facts.Usage,
        rating: Rating,
        claimed: Money,
        due: Money,
        priced: tuple[Price, int] | None,
    ) -> None:
        self.record, self.rating, self.claimed, self.due = record, rating, claimed, due
        self.price, self.units = priced or (Price(""), 0)
        self.exact = sum((_cost(*part) for part in rating.parts), Fraction())

    def fitting(self) -> Iterator[Cause]:
        """The likeliest first."""
        if self._fits_without_allowances():
            yield _inside_allowance(self.rating)
        duration = self.record.duration if isinstance(self.record, facts.Called) else 0
        if self.units and duration:
            yield from self._intervals(duration, _USUAL_INTERVALS)
            if duration == self.rating.units and self.price.step > 1:
                yield from self._billed_as(duration + self.price.step, {})
        if any(self._fits(2 * once) for once in (self.exact, self.due, rounded(self.due, FENING))):
            yield Cause("charged_twice", {"each": to_km(self.due)})
        if not self.units:
            return
        if isinstance(self.record, facts.DataUsed):
            yield from self._data_steps(self.record.volume, _DATA_STEPS_KB[:1])
        yield from self._prices([self._nearest_whole_price()])
        if duration:
            yield from self._billed_as(self.rating.units + 60, {})
            yield from self._intervals(duration, _OTHER_INTERVALS)
            yield from self._billed_as(duration - duration % 60, {})
        if isinstance(self.record, facts.DataUsed):
            yield from self._data_steps(self.record.volume, _DATA_STEPS_KB[1:])
        yield from self._prices([self.price.exact * factor for factor in _PRICE_FACTORS])

    def last_resort(self) -> Cause:
        if self.rating.draws and self.due < self.claimed < self._without_allowances():
            return _inside_allowance(self.rating)
        return Cause("unexplained", {"unit": self.rating.unit, "units": self.rating.units})

    def _fits(self, exact: Fraction | int) -> bool:
        return agrees(self.record, self.claimed, rounded(exact))

    def _without_allowances(self) -> Fraction:
        price = self.rating.price or self.price
        return _cost(price, self.rating.units) + (price.setup.exact if price.setup else 0)

    def _fits_without_allowances(self) -> bool:
        full = self._without_allowances()
        return bool(self.rating.draws) and (self._fits(full) or self._fits(full + self.exact))

    def _billed_as(self, units: int, values: Values) -> Iterator[Cause]:
        more = units - self.rating.units
        is_toward_it = more and (more > 0) == (self.claimed > self.due)
        if is_toward_it and self._fits(self.exact + _cost(self.price, more)):
            values = {"unit": self.rating.unit, "units": self.rating.units, **values}
            if isinstance(self.record, facts.Called):
                values["duration"] = self.record.duration
                values["interval"] = f"{self.price.first}+{self.price.step}"
            yield Cause("wrong_interval", values | {"charged_units": units})

    def _intervals(self, duration: int, intervals: tuple[tuple[int, int], ...]) -> Iterator[Cause]:
        for first, step in intervals:
            beyond = max(duration - first, 0)
            seconds = first + beyond + -beyond % step
            yield from self._billed_as(seconds, {"charged_interval": f"{first}+{step}"})

    def _data_steps(self, volume: int, steps: tuple[int, ...]) -> Iterator[Cause]:
        for step in steps:
            kb = -(-volume // (1024 * step)) * step
            yield from self._billed_as(kb, {"charged_interval": f"{step} KB"})

    def _nearest_whole_price(self) -> Fraction:
        for_units = self.claimed - self.exact + _cost(self.price, self.units)
        return Fraction(rounded(for_units * self.price.per / self.units, FENING))

    def _prices(self, candidates: list[Fraction]) -> Iterator[Cause]:
        for other in candidates:
            change = (other - self.price.exact) * self.units / self.price.per
            if other > 0 and self._fits(self.exact + change):
                values: Values = {"unit": self.rating.unit, "units": self.units}
                values |= {"price": self.price.km, "charged_price": plain_km(rounded(other))}
                yield Cause("wrong_price", values)


def _cost(price: Price, units: int) -> Fraction:
    return Fraction((price.fine or 0) * units, FINE_PER_MONEY * price.per)

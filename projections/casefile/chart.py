"""The geometry of the chart: the figure by the terms, the operator's, and the gap between them."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import accumulate, count, groupby
from operator import itemgetter
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Instant, day_of, local, month_of, start_of
from domain.events import facts as kinds
from domain.events.enums import Event
from domain.events.outcomes import Outcome
from domain.money import FENING, Money, from_km
from domain.replay import Run
from domain.translation import tr
from projections.reconcile.explain.upheld_points import UPHELD
from projections.reconcile.reconciliation import Difference, LineReconciliation
from projections.wording import Language

LEFT, RIGHT = 70, 800
_MAIN, _GAP = (16, 186), (226, 276)  # the top and bottom of each panel
_MARKER_SPACE, _STATED_SPACE = 20, 48

Series = list[tuple[Instant, Money]]  # each value holds until the next


class Marker(NamedTuple):
    x: float
    y: float
    label_y: float  # off the line, and clear of its neighbours
    number: int | None


class Chart(NamedTuple):
    of_balance: bool  # else of the spend
    by_terms: str  # SVG paths
    by_operator: str
    gap: str
    stated: list[tuple[float, float]]
    markers: list[Marker]
    contested: list[tuple[float, float]]
    levels: list[tuple[float, str]]
    dates: list[tuple[float, str]]
    gap_top: int
    bottom: int


class _Scale(NamedTuple):
    low: int
    high: int
    start: int
    end: int

    def __call__(self, value: int) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)


def chart(
    run: Run,
    found: LineReconciliation,
    elsewhere: Sequence[Difference],
    numbers: Mapping[str | None, int],
    first: Instant,
    last: Instant,
    words: Language,
) -> Chart:
    """The differences that are `elsewhere` than in this case move the operator's balance too.

    `numbers` gives the number of each difference's cause, by its reference.
    """
    line, shown = run.line, found.differences
    of_balance = line.balance_known and not line.bills and line.period is None
    terms = _cut(_balances(run) if of_balance else _spend(run, first), first, last)
    gap = _cut(_gap(run, shown), first, last)
    # What an answer upheld is in the figure by the terms already.
    moving = [e for e in (*(elsewhere if of_balance else ()), *shown) if e.kind != UPHELD]
    shift = _cut(_gap(run, moving), first, last)
    sign = -1 if of_balance else 1
    times = sorted({at for at, _ in (*terms, *shift)})
    operator = [(at, _value(terms, at) + sign * _value(shift, at)) for at in times]
    stated = [
        (fact.at, fact.amount)
        for fact in run.timeline.facts
        if of_balance and isinstance(fact, kinds.BalanceClaimed) and first <= fact.at <= last
    ]
    x = _Scale(first, max(last, first + 1), LEFT, RIGHT - 12)
    y, levels = _levels([*terms, *operator, *stated], _MAIN, 5, words)
    gap_y, gap_levels = _levels(gap, _GAP, 2, words)
    moments = [int(each.at.timestamp()) for each in shown]
    contested = [int(each.at.timestamp()) for each in found.contestable]
    return Chart(
        of_balance,
        _path(terms, x, y),
        _path(operator, x, y),
        f"{_path(gap, x, gap_y)}V{gap_y(0)}H{LEFT}Z" if shown else "",
        _spaced([(x(at), y(amount)) for at, amount in stated]),
        _markers(
            [(x(at), y(_value(operator, at))) for at in moments],
            [numbers[each.reference] for each in shown],
        ),
        list(dict.fromkeys((round(x(at)), round(y(_value(operator, at)))) for at in contested)),
        levels + (gap_levels if shown else []),
        [(x(at), label) for at, label in _dates(first, last, words)],
        _GAP[0],
        (_GAP if shown else _MAIN)[1],
    )


def _balances(run: Run) -> Series:
    return [(entry.at, entry.balance) for entry in run.trace.entries]


def _spend(run: Run, first: Instant) -> Series:
    return _running([(each.at, each.amount or 0) for each in charges_from(run, first)])


def charges_from(run: Run, first: Instant) -> list[Outcome]:
    """What is charged with a bill issued at the first instant belongs to the month before."""
    outcomes = [each for each in run.trace.outcomes if each.at >= first]
    if first == start_of(month_of(day_of(first))[0]):
        bills = (
            n for n, each in enumerate(outcomes, 1) if each.event == Event.BILL and each.at == first
        )
        outcomes = outcomes[next(bills, 0) :]
    return [each for each in outcomes if each.event == Event.CHARGE]


def _gap(run: Run, differences: Sequence[Difference]) -> Series:
    """A refund is a credit on both sides, so only a silent correction closes the gap."""
    credits = {fact.at for fact in run.timeline.facts if isinstance(fact, kinds.Credited)}
    changes = []
    for each in differences:
        changes.append((int(each.at.timestamp()), from_km(each.difference)))
        if each.put_right and (at := int(each.put_right.timestamp())) not in credits:
            changes.append((at, -from_km(each.difference)))
    return _running(sorted(changes))


def _running(changes: Series) -> Series:
    totals = accumulate(change for _, change in changes)
    return [(at, total) for (at, _), total in zip(changes, totals, strict=True)]


def _value(series: Series, at: Instant) -> Money:
    place = bisect_right(series, at, key=itemgetter(0))
    return series[place - 1][1] if place else 0


def _cut(series: Series, first: Instant, last: Instant) -> Series:
    inside = {at: value for at, value in series if first < at <= last}
    return [(first, _value(series, first)), *inside.items()]


def _path(series: Series, x: _Scale, y: _Scale) -> str:
    """Steps. Those in one column of pixels become their extremes, so the size is bounded."""
    parts, held = [f"M{LEFT} {y(series[0][1])}"], y(series[0][1])
    for column, group in groupby(series[1:], lambda point: round(x(point[0]))):
        heights = [y(value) for _, value in group]
        if set(heights) != {held}:
            stops = [*{min(heights), max(heights)} - {heights[-1]}, heights[-1]]
            parts.append(f"H{column}" + "".join(f"V{height}" for height in stops))
        held = heights[-1]
    return "".join(parts) + f"H{RIGHT}"


def _levels(
    series: Series, panel: tuple[int, int], most: int, words: Language
) -> tuple[_Scale, list[tuple[float, str]]]:
    values = [0, *(value for _, value in series)]
    low, high = min(values), max(*values, min(values) + FENING)
    steps = (factor * FENING * 10**power for power in count() for factor in (1, 2, 5))
    step = next(step for step in steps if -(-high // step) - low // step <= most)
    ticks = range(low // step * step, high + step, step)
    scale = _Scale(ticks[0], ticks[-1], panel[1], panel[0])
    whole = not step % from_km(1)
    labels = (words.figure(t // from_km(1)) if whole else words.amount(t) for t in ticks)
    return scale, [(scale(tick), label) for tick, label in zip(ticks, labels, strict=True)]


def _dates(first: Instant, last: Instant, words: Language) -> Iterator[tuple[Instant, str]]:
    days = [day for day in range(day_of(first), day_of(last) + 1) if start_of(day) >= first]
    if last - first < DAY_SECONDS or not days:
        yield from ((at, f"{local(at):%H:%M}") for at in dict.fromkeys((first, last)))
        return
    monthly = len(days) > 90
    days = [day for day in days if not monthly or date.fromordinal(day).day == 1]
    for day in days[:: -(-len(days) // 6)]:
        when = date.fromordinal(day)
        month = words.month_name(when.month)[:3]
        short = tr("{day} {month}", "axis", day=when.day, month=month, month_number=when.month)
        yield start_of(day), f"{month} {when.year}" if monthly else short


def _markers(spots: list[tuple[float, float]], numbers: list[int]) -> list[Marker]:
    """Every difference has a dot, and the first of each cause has that cause's number."""
    firsts = dict(reversed(list(zip(numbers, spots, strict=True))))
    dots = {(round(x / 4), round(y / 4)): (x, y) for x, y in spots if (x, y) not in firsts.values()}
    markers = [Marker(x, y, y, None) for x, y in dots.values()]
    middle = sum(_MAIN) / 2
    for number, (x, y) in sorted(firsts.items()):
        taken = [
            each.label_y for each in markers if each.number and abs(each.x - x) < _MARKER_SPACE
        ]
        away = 1 if y < middle else -1
        heights = (y + away * side * n * _MARKER_SPACE for n in range(1, 9) for side in (1, -1))
        free = (
            height
            for height in heights
            if _MAIN[0] <= height <= _MAIN[1]
            and all(abs(height - other) >= _MARKER_SPACE - 1 for other in taken)
        )
        height = next(free, None)
        markers.append(Marker(x, y, y, None) if height is None else Marker(x, y, height, number))
    return markers


def _spaced(spots: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """A listing may state a balance on every row, and so many marks would hide the lines."""
    return list({x // _STATED_SPACE: (x, y) for x, y in spots}.values())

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
from projections.reconcile.reconciliation import Contestable, Difference, LineReconciliation
from projections.wording import Language

LEFT, RIGHT = 70, 800
_MAIN, _GAP = (16, 186), (226, 276)  # the top and bottom of each panel
_MARKER_SPACE, _STATED_SPACE = 20, 48

Series = list[tuple[Instant, Money]]  # each value holds until the next
Spot = tuple[float, float]
_NO_GAP: tuple[str, list[tuple[float, str]]] = ("", [])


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
    stated: list[Spot]
    markers: list[Marker]
    contested: list[Spot]
    levels: list[tuple[float, str]]
    dates: list[tuple[float, str]]
    gap_top: int
    bottom: int
    has_a_course: bool  # false where no usage is listed, as of an invoice alone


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
    shown = found.differences
    of_balance = _has_a_balance(run)
    terms = _cut(_balances(run) if of_balance else _spend(run, first), first, last)
    moving = [*elsewhere, *shown] if of_balance else shown
    operator = _moved(terms, _cut(_shift(run, moving), first, last), -1 if of_balance else 1)
    stated = _stated_balances(run, first, last) if of_balance else []
    x = _Scale(first, max(last, first + 1), LEFT, RIGHT - 12)
    y, levels = _levels([*terms, *operator, *stated], _MAIN, 5, words)
    gap, gap_levels = (
        _gap_panel(_cut(_gap(run, shown), first, last), x, words) if shown else _NO_GAP
    )
    plot = _Plot(operator, x, y)
    return Chart(
        of_balance,
        _path(terms, x, y),
        _path(operator, x, y),
        gap,
        plot.spaced(stated),
        _markers(plot.spots(shown), [numbers[each.reference] for each in shown]),
        plot.distinct_spots(found.contestable),
        levels + gap_levels,
        [(x(at), label) for at, label in _dates(first, last, words)],
        _GAP[0],
        (_GAP if shown else _MAIN)[1],
        of_balance or _lists_usage(run),
    )


class _Plot(NamedTuple):
    """Places things on the operator's line."""

    operator: Series
    x: _Scale
    y: _Scale

    def spots(self, found: Sequence[Difference | Contestable]) -> list[Spot]:
        moments = (int(each.at.timestamp()) for each in found)
        return [(self.x(at), self.y(_value(self.operator, at))) for at in moments]

    def distinct_spots(self, found: Sequence[Contestable]) -> list[Spot]:
        return list(dict.fromkeys((round(x), round(y)) for x, y in self.spots(found)))

    def spaced(self, stated: Series) -> list[Spot]:
        """A listing may state a balance on every row, and so many marks would hide the lines."""
        spots = ((self.x(at), self.y(amount)) for at, amount in stated)
        return list({x // _STATED_SPACE: (x, y) for x, y in spots}.values())


def _has_a_balance(run: Run) -> bool:
    """A postpaid line is drawn by its spend."""
    return run.line.balance_known and not run.line.bills and run.line.period is None


def _lists_usage(run: Run) -> bool:
    return any(issubclass(kind, kinds.Usage) for kind in run.timeline.kinds)


def _shift(run: Run, differences: Sequence[Difference]) -> Series:
    """What an answer upheld is in the figure by the terms already."""
    return _gap(run, [each for each in differences if each.kind != UPHELD])


def _moved(series: Series, shift: Series, sign: int) -> Series:
    times = sorted({at for at, _ in (*series, *shift)})
    return [(at, _value(series, at) + sign * _value(shift, at)) for at in times]


def _stated_balances(run: Run, first: Instant, last: Instant) -> Series:
    claims = (fact for fact in run.timeline.facts if isinstance(fact, kinds.BalanceClaimed))
    return [(fact.at, fact.amount) for fact in claims if first <= fact.at <= last]


def _gap_panel(gap: Series, x: _Scale, words: Language) -> tuple[str, list[tuple[float, str]]]:
    y, levels = _levels(gap, _GAP, 2, words)
    return f"{_path(gap, x, y)}V{y(0)}H{LEFT}Z", levels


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
    dates = [each for each in map(date.fromordinal, days) if not monthly or each.day == 1]
    for when in dates[:: -(-len(dates) // 6)]:
        yield start_of(when.toordinal()), _date_label(when, monthly, words)


def _date_label(when: date, monthly: bool, words: Language) -> str:
    month = words.month_name(when.month)[:3]
    if monthly:
        return f"{month} {when.year}"
    return tr("{day} {month}", "axis", day=when.day, month=month, month_number=when.month)


def _markers(spots: list[Spot], numbers: list[int]) -> list[Marker]:
    """Every difference has a dot, and the first of each cause has that cause's number."""
    firsts = dict(reversed(list(zip(numbers, spots, strict=True))))
    dots = {(round(x / 4), round(y / 4)): (x, y) for x, y in spots if (x, y) not in firsts.values()}
    markers = [Marker(x, y, y, None) for x, y in dots.values()]
    for number, (x, y) in sorted(firsts.items()):
        taken = [e.label_y for e in markers if e.number and abs(e.x - x) < _MARKER_SPACE]
        height = _free_height(y, taken)
        markers.append(Marker(x, y, y, None) if height is None else Marker(x, y, height, number))
    return markers


def _free_height(y: float, taken: list[float]) -> float | None:
    """Return the nearest place for a label, toward the panel's middle if there is a choice."""
    away = 1 if y < sum(_MAIN) / 2 else -1
    heights = (y + away * side * n * _MARKER_SPACE for n in range(1, 9) for side in (1, -1))
    inside = (each for each in heights if _MAIN[0] <= each <= _MAIN[1])
    return next((e for e in inside if all(abs(e - t) >= _MARKER_SPACE - 1 for t in taken)), None)

"""The balances beside one line's rows, as claims that hold at a moment.

A replay holds a claim against all the rows up to its time. A balance beside a row takes in only
the rows that the operator had charged by then, so not every one of them can be a claim.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from domain.calendar import Instant, day_of
from domain.events.facts import BalanceClaimed
from domain.money import FENING, Money


class Movement(NamedTuple):
    """One row, as far as the balance goes."""

    line: str
    at: Instant
    ends: Instant  # a call is charged when it ends
    date_only: bool
    to_minute: bool
    change: Money | None  # None if the row does not say
    balance: Money | None
    places: int
    file: str
    row: int
    gap: int  # how many bad rows came before it in the file

    @property
    def before(self) -> Money | None:
        return None if self.balance is None or self.change is None else self.balance - self.change


def are_close(one: Money | None, other: Money | None) -> bool:
    """Say whether two figures agree, though each may have been rounded to a fening."""
    return one is not None and other is not None and abs(one - other) <= FENING


def claims_of(rows: list[Movement], on_gap: Callable[[Movement], None]) -> Iterator[BalanceClaimed]:
    """Return the opening balance, then a claim at each time. `rows` are in order of time."""
    groups = list(_overlapping(_without_unplaced_balances(rows)))
    yield from _opening(groups)
    last: Movement | None = None
    for group in groups:
        if not (stated := [row for row in group if row.balance is not None]):
            continue
        if last and _is_broken([last, *group]):
            on_gap(stated[0])  # every later balance takes in a row that the replay lacks
            return
        last = _charged_last(stated)
        yield from _claims_after(group, last)


def _spans_a_bad_row(rows: Iterable[Movement]) -> bool:
    return len({row.gap for row in rows}) > 1


def _is_broken(rows: list[Movement]) -> bool:
    return _spans_a_bad_row(rows) and not _follow(rows)


def _claims_after(group: list[Movement], last: Movement) -> Iterator[BalanceClaimed]:
    """Rows that were charged out of order give one claim, after them all."""
    if _follow(group):
        ties = (list(tied) for _, tied in groupby(group, attrgetter("at")))
        yield from (_claim(tied[-1], tied[-1]) for tied in ties)
    elif all(row.balance is not None or row.change == 0 for row in group):
        yield _claim(last, group[-1])


def _without_unplaced_balances(rows: list[Movement]) -> list[Movement]:
    """A row with only a date may stand anywhere among its day's timed rows, and so its balance."""
    timed_days = {day_of(row.at) for row in rows if not row.date_only}
    unplaced = {day_of(row.at) for row in rows if row.date_only and row.change != 0} & timed_days
    return [
        row._replace(balance=None)
        if day_of(row.at) in (timed_days if row.date_only else unplaced)
        else row
        for row in rows
    ]


def _overlapping(rows: Iterable[Movement]) -> Iterator[list[Movement]]:
    """Group the rows that may have been charged in another order than they began in."""
    group: list[Movement] = []
    ends = 0
    for row in rows:
        if group and row.at > ends:
            yield group
            group = []
        group.append(row)
        ends = max(ends, row.ends)
    yield from [group] if group else []


def _follow(rows: list[Movement]) -> bool:
    """Say whether each row has a balance, which is the one before it with the row's own change."""
    return rows[0].balance is not None and all(
        are_close(earlier.balance, later.before) for earlier, later in pairwise(rows)
    )


def _charged_last(rows: list[Movement]) -> Movement:
    """Return the row from whose balance no other row starts."""
    starts = [row.before for row in rows if row.change]
    return _unmatched([(row.balance, row) for row in rows if row.change], starts, rows)[-1]


def _charged_first(rows: list[Movement]) -> Movement:
    balances = [row.balance for row in rows if row.change]
    return _unmatched([(row.before, row) for row in rows if row.change], balances, rows)[0]


def _unmatched(
    figures: list[tuple[Money | None, Movement]], others: list[Money | None], rows: list[Movement]
) -> list[Movement]:
    """Return the rows whose figure is not among the others, or all `rows` if there is none."""
    left, found = Counter(others), []
    for figure, row in figures:
        near = (figure, figure - FENING, figure + FENING) if figure is not None else ()
        own = Counter([row.balance if figure != row.balance else row.before])
        if (match := next((each for each in near if left[each] > own[each]), None)) is None:
            found.append(row)
        else:
            left[match] -= 1
    return found or rows


def _opening(groups: list[list[Movement]]) -> Iterator[BalanceClaimed]:
    """Work back from the first balance, if every row up to it says what it cost."""
    earlier: list[Movement] = []
    for group in groups:
        if any(row.balance is None for row in group):
            earlier += group
            continue
        first, start = _charged_first(group), (earlier or group)[0]
        changes = [row.change for row in earlier if row.change is not None]
        has_gap = _spans_a_bad_row(earlier + group)
        if first.before is not None and len(changes) == len(earlier) and not has_gap:
            yield _claim(first._replace(balance=first.before - sum(changes)), start, opening=True)
        return


def _claim(row: Movement, time: Movement, *, opening: bool = False) -> BalanceClaimed:
    assert row.balance is not None
    return BalanceClaimed(
        at=time.at,
        date_only=bool(time.date_only),
        to_minute=bool(time.to_minute),
        line=row.line,
        amount=row.balance,
        places=row.places,
        file=row.file,
        row=row.row,
        opening=opening,
    )

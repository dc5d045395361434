"""Chooses the lines and rows that an audit's page holds, so that it opens at any size of audit."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from domain.money import from_km
from projections.audit.audit_result import (
    BY_CAUSE,
    UNEXPLAINED_KIND,
    Audit,
    AuditedLine,
    Figures,
    FlaggedLine,
)
from projections.audit.sums import Shortlist
from projections.reconcile.explain.root_causes import ROOT_CAUSE
from projections.reconcile.reconciliation import Contestable, Difference

Row = Difference | Contestable
GroupKey = tuple[str, str | None]  # ("kind", "wrong_price"), ("total", "owed") and the like

MOST_LINES = 2_000  # shared out among the lists, which each keep their worst
MOST_ROWS = 12_000  # shared out among the lines, which each keep their largest
_FEWEST_LINES, _FEWEST_ROWS = 20, 5
_BY_KIND = ("kind", UNEXPLAINED_KIND, BY_CAUSE)


class LineInGroup(NamedTuple):
    place: int  # among all lines, from 1 for the worst; it names the line's part of the page
    line: FlaggedLine
    rows: int
    amount: Decimal


class LineList(NamedTuple):
    size: int
    shown: tuple[LineInGroup, ...]


def line_lists(audit: Audit, lines: Iterable[AuditedLine]) -> dict[GroupKey, LineList]:
    """Return the worst lines behind each total, cause, month, tariff and kind of question."""
    listed = audit.by_question, audit.by_kind, audit.by_month, audit.by_tariff, audit.root_causes
    groups = 5 + sum(map(len, listed))
    shown_by = {BY_CAUSE, UNEXPLAINED_KIND if audit.root_causes else "kind", "month", "tariff"}
    all_fit = audit.flagged_count + audit.question_count <= MOST_LINES
    top = None if all_fit else max(MOST_LINES // groups, _FEWEST_LINES)
    lists: defaultdict[GroupKey, Shortlist[LineInGroup]] = defaultdict(lambda: Shortlist(top))
    for place, line in enumerate(lines, 1):
        for key, count, amount in (*_shares_of_totals(line), *_shares(line, shown_by)):
            entry = LineInGroup(place, line.summary, count, amount)
            lists[key].add((-from_km(amount), -count, place), entry)
    return {key: LineList(each.count, each.entries) for key, each in lists.items()}


def _shares_of_totals(line: AuditedLine) -> Iterator[tuple[GroupKey, int, Decimal]]:
    whole = line.summary
    if whole.kinds:
        yield ("total", "overcharged"), whole.differences + whole.findings, whole.overcharged
    if line.owed:
        yield ("total", "owed"), whole.differences, line.owed
    if contested := sum(isinstance(row, Contestable) for _, row in line.rows):
        yield ("total", "contestable"), contested, whole.contestable
    if line.questions:
        yield ("total", "in_question"), len(line.questions), line.in_question


def _shares(line: AuditedLine, shown_by: set[str]) -> Iterator[tuple[GroupKey, int, Decimal]]:
    for kind in dict.fromkeys(each.kind for each in line.questions):
        amounts = [each.amount for each in line.questions if each.kind == kind]
        yield ("question", kind), len(amounts), sum(amounts, Decimal())
    for key, figures in line.groups.items():
        if key[0] in shown_by:
            amount = main_amount(figures) if key[0] in _BY_KIND else figures.overcharged
            yield key, figures.differences + figures.findings, amount


def main_amount(figures: Figures) -> Decimal:
    return figures.overcharged or figures.contestable or figures.undercharged


def rows_a_line(audit: Audit, lines_shown: int) -> int:
    if audit.differences + audit.findings <= MOST_ROWS:
        return MOST_ROWS
    return max(MOST_ROWS // max(lines_shown, 1), _FEWEST_ROWS)


def rows_shown(line: AuditedLine, most: int) -> Sequence[Row]:
    """Return all rows, or else the largest of each cause, then the next of each, and so on."""
    by_kind: defaultdict[str, list[Row]] = defaultdict(list)
    for row in sorted((row for _, row in line.rows), key=lambda row: -abs(_amount(row))):
        by_kind[str(row.values.get(ROOT_CAUSE, row.kind))].append(row)
    in_turn = [row for rows in zip_longest(*by_kind.values()) for row in rows if row]
    return sorted(in_turn[:most], key=lambda row: row.at)


def _amount(row: Row) -> Decimal:
    return row.difference if isinstance(row, Difference) else row.amount or Decimal()

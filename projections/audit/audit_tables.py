"""An audit as tables of words and numbers, for the terminal, the workbook and the page alike."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from domain.translation import marked, tr
from projections.audit.audit_result import (
    BY_CAUSE,
    GIFT_REASONS,
    UNEXPLAINED_KIND,
    Audit,
    AuditedLine,
    Figures,
    Group,
)
from projections.audit.audit_summary import compared_month, other_reading
from projections.audit.scope import Scope
from projections.reconcile.explain.root_causes import ROOT_CAUSE
from projections.reconcile.reconciliation import Contestable, Difference
from projections.verdict.kind_names import basis_name, event_name, kind_name, status_name
from projections.wording import Language
from projections.wording.causes import in_detail

Holds = Literal["line", "name", "prose", "count", "money", "time", "day"]
Entries = Callable[[str], Iterable[Any]]  # each of an audit's lists, by its name
_BY = {
    "kind": (marked("By cause"), marked("Cause")),
    UNEXPLAINED_KIND: (marked("With no root cause"), marked("Cause")),
    "month": (marked("By month"), marked("Month")),
    "tariff": (marked("By tariff"), marked("Tariff")),
    "clause": (marked("By clause"), marked("Clause")),
}
_PLACE = ("kind", "clause", "tariff", "month")


class Column(NamedTuple):
    label: str
    holds: Holds = "name"

    @property
    def is_number(self) -> bool:
        return self.holds in ("count", "money")


class Table(NamedTuple):
    title: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[object]]  # None is an empty cell


class GroupRow(NamedTuple):
    key: str | None
    name: str
    group: Group | None  # None if only the month before has it
    before: Decimal | None  # what was overcharged in the month before


class AuditTables:
    def __init__(self, audit: Audit, scope: Scope, words: Language) -> None:
        self._audit, self._scope, self._words = audit, scope, words
        self._before = compared_month(audit)
        self._causes = {each.id: each for each in audit.root_causes}
        # With no root cause to tell them from, all the differences are simply grouped by kind.
        self.by_kind = UNEXPLAINED_KIND if audit.root_causes else "kind"

    def number_of(self, row: Difference | Contestable) -> int | None:
        """Return the number of the root cause behind a row, if it has one."""
        return self.number(str(row.values.get(ROOT_CAUSE)))

    def number(self, cause: str | None) -> int | None:
        return self._causes[cause].number if cause in self._causes else None

    def root_causes(self) -> Table:
        words = self._words
        columns = [
            Column(tr("No."), "count"),
            Column(tr("Root cause"), "prose"),
            Column(tr("Clause")),
        ]
        columns += [Column(tr("Lines"), "count"), Column(tr("Records"), "count")]
        columns += [Column(tr(label), "money") for label in _OF_A_CAUSE]
        rows = (
            [
                *(each.number, " ".join((each.summary, *each.standing(words)))),
                *(words.short_clause(each.clause), each.lines, each.records),
                *(each.overcharged, each.refunded, each.owed, each.undercharged),
            ]
            for each in self._audit.root_causes
        )
        return Table(tr("Root causes"), columns, rows)

    def cost_by_day(self) -> Table:
        causes = [dict(each.by_day) for each in self._audit.root_causes]
        days = [day for each in causes for day in each]
        columns = [Column(tr("Day"), "day")]
        columns += [
            Column(tr("Root cause {number}", number=n + 1), "money") for n in range(len(causes))
        ]
        span = range(min(days).toordinal(), max(days).toordinal() + 1) if days else ()
        rows = [[day, *(each.get(day) for each in causes)] for day in map(date.fromordinal, span)]
        return Table(tr("Cost by day"), columns, rows)

    def refunds(self, entries: Entries) -> Table:
        columns = [
            Column(tr("Line"), "line"),
            Column(tr("Subscriber")),
            Column(tr("Root cause"), "count"),
        ]
        columns += [Column(tr("First record"), "day"), Column(tr("Last record"), "day")]
        columns += [Column(tr("Records"), "count")]
        columns += [Column(tr(label), "money") for label in _OF_A_CAUSE[:3]]
        rows = (
            [
                *(each.line, each.holder, self.number(each.cause), each.first, each.last),
                *(each.records, each.overcharged, each.refunded, each.owed, each.ref),
            ]
            for each in entries("refunds")
        )
        return Table(tr("Refunds"), [*columns, Column(tr("Quote on the credit"))], rows)

    def groups(self, by: str) -> list[GroupRow]:
        """Return the groups of one kind, and after them those that only the month before has."""
        groups = (
            self._audit.unexplained if by == UNEXPLAINED_KIND else getattr(self._audit, f"by_{by}")
        )
        own = {each.name: each for each in groups}
        earlier = getattr(self._before, f"by_{by}", None)
        before = {each.name: each.overcharged for each in earlier or ()}
        nothing = None if earlier is None else Decimal()
        return [
            GroupRow(key, self.group_name(by, key), own.get(key), before.get(key, nothing))
            for key in {**own, **before}
        ]

    def group_name(self, by: str, key: str | None) -> str:
        words = self._words
        if key is None:
            return tr("None")
        if by == BY_CAUSE:
            return self._causes[key].summary
        if by in ("kind", UNEXPLAINED_KIND):
            return kind_name(key, words)
        return {"month": words.month, "tariff": words.title, "clause": words.short_clause}[by](key)

    def by(self, by: str) -> Table:
        title, label = _BY[by]
        groups = self.groups(by)
        compares = any(row.before is not None for row in groups)
        columns = [Column(tr(label)), Column(tr("Lines"), "count"), *self._figure_columns(compares)]
        rows = (
            [name, group and group.lines, *self._figures(group, before, compares)]
            for _, name, group, before in groups
        )
        return Table(tr(title), columns, rows)

    def _figure_columns(self, compares: bool) -> Iterator[Column]:
        yield Column(tr("Differences"), "count")
        yield Column(tr("Findings"), "count")
        yield Column(tr("Overcharged"), "money")
        if compares:
            yield Column(tr("Month before"), "money")
            yield Column(tr("Change"), "money")
        yield Column(tr("Undercharged"), "money")
        yield Column(tr("Contestable"), "money")
        yield Column(tr("Rests on"))

    def _figures(self, of: Figures | None, before: Decimal | None, compares: bool) -> list[object]:
        over = of.overcharged if of else Decimal()
        change = [before, None if before is None else over - before] if compares else []
        if of is None:
            return [0, 0, over, *change, Decimal(), Decimal(), None]
        rest = of.undercharged, of.contestable, basis_name(of.basis)
        return [of.differences, of.findings, over, *change, *rest]

    def cases(self, entries: Entries) -> Table:
        columns = [Column(tr(_BY[by][1])) for by in _PLACE]
        rows = (
            [
                *(self.group_name(by, getattr(each, by)) for by in _PLACE),
                *(each.lines, *self._figures(each, None, False)),
            ]
            for each in entries("cases")
        )
        columns += [Column(tr("Lines"), "count"), *self._figure_columns(False)]
        return Table(tr("By cause, clause, tariff and month"), columns, rows)

    def worst_lines(self, entries: Entries) -> Table:
        columns = [*_line_columns(), *self._figure_columns(False), Column(tr("Main cause"))]
        rows = (
            [*self._line(each), *self._figures(each, None, False), self._main_cause(each.kinds)]
            for each in entries("worst_lines")
        )
        return Table(tr("Worst lines"), columns, rows)

    def by_line(self, lines: Iterable[AuditedLine]) -> Table:
        compares = self._before is not None
        columns = [*_line_columns(), Column(tr("Subscriber")), Column(tr("Main cause"))]
        columns += [Column(tr(label), "money") for label in _OF_A_LINE]
        rows = (
            [
                *(*self._line(each.summary), each.summary.holder),
                *(self._main_cause(each.summary.kinds), each.owed, each.refunded, each.in_question),
                *self._figures(each.summary, each.overcharged_before, compares),
            ]
            for each in lines
        )
        return Table(tr("By line"), [*columns, *self._figure_columns(compares)], rows)

    def _line(self, entry: Any) -> tuple[str, str | None]:
        return entry.line, entry.tariff and self._words.title(entry.tariff)

    def _main_cause(self, kinds: Sequence[str]) -> str | None:
        return kind_name(kinds[0], self._words) if kinds else None

    def differences(self, lines: Iterable[AuditedLine]) -> Table:
        columns = [
            *(*_line_columns(), Column(tr("When"), "time"), Column(tr("Month"))),
            *(Column(tr("What")), Column(tr("Root cause"), "count"), Column(tr("Cause"))),
            *(Column(tr(label), "money") for label in _OF_A_DIFFERENCE),
            *(Column(tr("Clause")), Column(tr("Rests on")), Column(tr("Record"))),
            Column(tr("Explanation"), "prose"),
        ]
        rows = (
            [
                *(*self._line(row), row.at, month, event_name(row.event), self.number_of(row)),
                *(kind_name(row.kind, self._words), row.claimed, row.due, row.difference),
                *(row.refunded, self._words.short_clause(row.clause), basis_name(row.basis)),
                *(row.source, self.explanation(row)),
            ]
            for month, row in _rows_of(lines, Difference)
        )
        return Table(tr("Differences"), columns, rows)

    def contestable(self, lines: Iterable[AuditedLine]) -> Table:
        columns = [
            *(*_line_columns(), Column(tr("When"), "time"), Column(tr("Cause"))),
            *(Column(tr("Amount"), "money"), Column(tr("Clause")), Column(tr("Record"))),
            Column(tr("Explanation"), "prose"),
        ]
        rows = (
            [
                *(*self._line(row), row.at, kind_name(row.kind, self._words), row.amount),
                *(self._words.short_clause(row.clause), row.source, self.explanation(row)),
            ]
            for _, row in _rows_of(lines, Contestable)
        )
        return Table(tr("Contestable"), columns, rows)

    def explanation(self, row: Difference | Contestable) -> str:
        said = in_detail(row.kind, row.values, self._words)
        if not row.removed_by:
            return said
        falls = tr("It falls away on another reading of the terms.")
        return f"{said} {falls} {other_reading(row.removed_by)}"

    def questions(self, entries: Entries) -> Table:
        columns = [Column(tr("Line"), "line"), Column(tr("Question"))]
        columns += [Column(tr("In question"), "money"), Column(tr("What to ask"), "prose")]
        rows = (
            [each.line, kind_name(each.kind, self._words), each.amount, each.ask]
            for each in entries("questions")
        )
        return Table(tr("Questions"), columns, rows)

    def ending_commitments(self, entries: Entries) -> Table:
        columns = [*_line_columns(), Column(tr("As of"), "day"), Column(tr("Ends"), "day")]
        columns += [Column(tr("Days"), "count"), Column(tr("Exit fee"), "money")]
        rows = (
            [
                *(*self._line(each), each.at.date(), each.ends, each.days_left),
                tr("unknown") if each.exit_fee is None else each.exit_fee,
                basis_name(each.basis),
            ]
            for each in entries("ending_commitments")
        )
        days = self._words.count(self._scope.ending_within, "day")
        title = tr("Commitments ending within {days}", days=days)
        return Table(title, [*columns, Column(tr("Rests on"))], rows)

    def near_limit(self, entries: Entries) -> Table:
        columns = [
            *(*_line_columns(), Column(tr("As of"), "day"), Column(tr("Status"))),
            *(Column(tr("Level")), Column(tr("Limit"), "money"), Column(tr("Spend"), "money")),
            *(Column("%", "count"), Column(tr("Rests on"))),
        ]
        rows = (
            [
                *(*self._line(each), each.at.date(), status_name(each.status), each.level),
                *(each.limit, each.spend, each.percent, basis_name(each.basis)),
            ]
            for each in entries("near_limit")
        )
        title = tr("Lines at {percent} % of a limit or more", percent=self._scope.near_limit)
        return Table(title, columns, rows)

    def unpaid_gifts(self, entries: Entries) -> Table:
        columns = [Column(tr("Line"), "line"), Column(tr("Accepted"), "time"), Column(tr("Melody"))]
        columns += [Column(tr("Giver")), Column(tr("Why"), "prose")]
        rows = (
            [each.line, each.at, each.melody, each.giver, tr(GIFT_REASONS[each.reason])]
            for each in entries("unpaid_gifts")
        )
        return Table(tr("Gifts accepted with no payment on record"), columns, rows)

    def of_list(self, name: str, entries: Entries) -> Table:
        """Return the table of one of the audit's LISTS."""
        table: Table = getattr(self, name)(entries)
        return table


_OF_A_CAUSE = (marked("Overcharged"), marked("Refunded"), marked("Owed"), marked("Undercharged"))
_OF_A_LINE = (marked("Owed"), marked("Refunded"), marked("In question"))
_OF_A_DIFFERENCE = (
    *(marked("By the operator"), marked("By the terms")),
    *(marked("Difference"), marked("Refunded")),
)


def _line_columns() -> list[Column]:
    return [Column(tr("Line"), "line"), Column(tr("Tariff"))]


def _rows_of(lines: Iterable[AuditedLine], kind: type) -> Iterator[tuple[str, Any]]:
    return ((month, row) for line in lines for month, row in line.rows if isinstance(row, kind))


def as_text(value: object, column: Column, words: Language) -> str:
    """Return a cell as people read it. A zero is left out, so that the figures stand out."""
    if value is None or (column.is_number and not value):
        return ""
    if isinstance(value, str):
        return words.number(value) if column.holds == "line" else value
    shows: dict[str, Callable[[Any], str]] = {
        "money": words.amount, "count": words.figure, "time": words.time, "day": words.day,
    }  # fmt: skip
    return shows[column.holds](value)

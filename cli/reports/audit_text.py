"""An audit as text: the totals first, then a table for each list and each way of summing up."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import chain, islice
from typing import Any

from cli.terminal.output import Output
from domain.translation import marked, tr
from projections.audit import audit_summary
from projections.audit.audit_result import LISTS
from projections.audit.audit_tables import Table, as_text
from projections.verdict.amounts import to_fening
from projections.wording import Language
from tefter.documents.audit_content import AuditContent

_ROWS_MEASURED = 500
_AMOUNTS = (
    *("owed", "overcharged", "certain", "refunded", "absorbed"),
    *("in_question", "contestable", "undercharged"),
)
# On a narrow terminal these go under their row, the first one first.
_FOLDED = (
    *(marked("What to ask"), marked("Main cause"), marked("Rests on"), marked("Tariff")),
    *(marked("As of"), marked("Findings"), marked("Differences"), marked("Month before")),
)


def print_audit(out: Output, content: AuditContent, top: int | None) -> None:
    audit = content.audit
    print_totals(out, content)
    _print_list(out, content, "worst_lines", top)
    for by in ("kind", "clause", "tariff", "month"):
        table = content.tables.by(by)
        columns = [table.columns[0]._replace(label=table.title), *table.columns[1:]]
        _print_table(out, Table("", columns, table.rows), content.words)
    for name in list(LISTS)[1:]:
        _print_list(out, content, name, top)
    out.caveats(audit.caveats)
    if audit.worst_lines:
        worst = audit.worst_lines[0]
        command = "reconcile" if worst.differences or worst.contestable else "history"
        out.line()
        out.paragraph(
            tr(
                "Next, with the same files and prices: `tefter {command} --line {line}`. To hand "
                "the audit on, add --output audit.xlsx or --output audit.html.",
                command=command,
                line=worst.line,
            )
        )


def print_totals(out: Output, content: AuditContent) -> None:
    audit, words = content.audit, content.words
    totals, before = audit_summary.totals(audit), audit_summary.compared_month(audit)
    out.paragraph(audit_summary.headline(audit), bold=True)
    out.paragraph(content.coverage)
    shown = [totals[key] for key in _AMOUNTS if totals[key].value or totals[key].before]
    if shown:
        header = ["", tr("KM, {period}", period=content.period) if before else "KM"]
        header += [words.month(before.month), tr("Change")] if before else []
        rows = (
            [each.label, *map(_in_fenings, (each.value, each.before, each.change))][: len(header)]
            for each in shown
        )
        out.line()
        out.table(header, rows, right=header[1:], indent="  ", fold=())
    out.caveats(content.reservations)


def _in_fenings(amount: Decimal | int | None) -> str:
    return "" if amount is None else Language().amount(to_fening(Decimal(amount)))


def print_one_list(out: Output, content: AuditContent, name: str, entries: Iterable[Any]) -> None:
    table = content.tables.of_list(name, lambda _: entries)
    if not _print_table(out, table, content.words):
        out.line(tr("{title}: none.", title=table.title))


def _print_list(out: Output, content: AuditContent, name: str, top: int | None) -> None:
    table, count = (
        content.tables.of_list(name, content.entries),
        getattr(content.audit, LISTS[name]),
    )
    if top is not None and count > top:
        title = tr("{title} ({shown:,} of {count:,})", title=table.title, shown=top, count=count)
        table = Table(title, table.columns, islice(table.rows, top))
    _print_table(out, table, content.words)


def _print_table(out: Output, table: Table, words: Language) -> bool:
    """Return whether it has rows. An empty column is left out, unless the table is very long."""
    columns = table.columns
    rows = (
        [as_text(*pair, words) for pair in zip(row, columns, strict=True)] for row in table.rows
    )
    if not (first := list(islice(rows, _ROWS_MEASURED))):
        return False
    is_long = len(first) == _ROWS_MEASURED
    used = [n for n in range(len(columns)) if is_long or any(row[n] for row in first)]
    out.line()
    if table.title:
        out.line(table.title, bold=True)
    out.table(
        [columns[n].label for n in used],
        ([row[n] for n in used] for row in chain(first, rows)),
        right=[column.label for column in columns if column.is_number],
        fold=[tr(label) for label in _FOLDED],
    )
    return True

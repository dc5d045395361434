"""An audit as text: the root causes and the totals first, then a table for each list and sum."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain, islice
from math import ceil
from typing import Any

from cli.terminal.output import Output
from domain.translation import marked, tr
from projections.audit import audit_summary
from projections.audit.audit_result import LISTS, Audit, Cause
from projections.audit.audit_tables import Table, as_text
from projections.verdict.amounts import to_fening
from projections.wording import Language
from projections.wording.language import capital
from tefter.documents.audit_content import AuditContent

_ROWS_MEASURED = 500
_BARS, _MOST_BARS = " ▁▂▃▄▅▆▇█", 62
_WATCHED = ("questions", "ending_commitments", "near_limit", "unpaid_gifts")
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
    print_totals(out, content)
    _print_groups(out, content, content.tables.by_kind)
    _print_list(out, content, "worst_lines", top)
    for by in ("clause", "tariff", "month"):
        _print_groups(out, content, by)
    for name in _WATCHED:
        _print_list(out, content, name, top)
    out.caveats(content.audit.caveats)
    for sentence in _next_steps(content.audit):
        out.line()
        out.paragraph(sentence)


def _next_steps(audit: Audit) -> Iterator[str]:
    if audit.root_causes and audit.refund_count:
        yield tr(
            "For what each line is owed, add --list refunds --format csv. In a ledger, --confirm N "
            "makes a root cause hold for one line's own answers too."
        )
    if audit.worst_lines:
        worst = audit.worst_lines[0]
        yield tr(
            "Next, with the same files and prices: `tefter {command} --line {line}`. To hand "
            "the audit on, add --output audit.xlsx or --output audit.html.",
            command="reconcile" if worst.differences or worst.contestable else "history",
            line=worst.line,
        )


def _print_groups(out: Output, content: AuditContent, by: str) -> None:
    table = content.tables.by(by)
    columns = [table.columns[0]._replace(label=table.title), *table.columns[1:]]
    _print_table(out, Table("", columns, table.rows), content.words)


def _print_causes(out: Output, content: AuditContent) -> None:
    words = content.words
    for cause in content.audit.root_causes:
        out.line()
        if cause.number == 1:
            out.line(tr("Root causes"), bold=True)
        out.paragraph(cause.summary, f"{cause.number}. ", bold=True)
        clause = [f"{capital(words.clause(cause.clause))}."] if cause.clause else []
        out.paragraph(" ".join((*clause, *cause.standing(words))), "   ")
        if len(cause.by_day) > 1:
            first, last = (words.day(cause.by_day[place][0]) for place in (0, -1))
            bars = _bars(cause, out.width - len(first) - len(last) - 6)
            out.line(f"   {first} {bars} {last}", dim=True)


def _bars(cause: Cause, width: int) -> str:
    """Return the cost by day as a row of bars. Where days are too many, a bar has several."""
    first, last = cause.by_day[0][0], cause.by_day[-1][0]
    days_a_bar = (last - first).days // min(max(width, 10), _MOST_BARS) + 1
    sums = [Decimal()] * ((last - first).days // days_a_bar + 1)
    for day, amount in cause.by_day:
        sums[(day - first).days // days_a_bar] += abs(amount)
    tallest = max(sums) or 1
    return "".join(_BARS[ceil((len(_BARS) - 1) * each / tallest)] for each in sums)


def print_totals(out: Output, content: AuditContent) -> None:
    audit, words = content.audit, content.words
    totals, before = audit_summary.totals(audit), audit_summary.compared_month(audit)
    out.paragraph(audit_summary.headline(audit), bold=True)
    out.paragraph(content.coverage)
    _print_causes(out, content)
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
    if content.error_rate and audit.differences:
        out.line()
        out.paragraph(content.error_rate)
    out.caveats(content.weaknesses(names_options=True))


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

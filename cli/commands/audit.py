import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import click
from attrs import asdict, fields

from cli.arguments.help_sections import Command
from cli.main import FOUND_SOMETHING
from cli.options import FORMATS, at_option, fleet_options, month_named, query
from cli.session import Session
from cli.terminal.messages import say
from cli.terminal.output import Output
from domain.errors import InputError
from domain.translation import tr
from projections.audit import audit_result
from projections.audit.audit_result import LISTS
from projections.reconcile.reconciliation import Question

if TYPE_CHECKING:
    from tefter.auditing.full_audit import FullAudit

_DOCUMENTS = ("xlsx", "html")
# What --list names: the report's field, and the type of its entries.
_LISTS: dict[str, tuple[str, type[Any]]] = {
    "cases": ("cases", audit_result.Case),
    "lines": ("worst_lines", audit_result.FlaggedLine),
    "refunds": ("refunds", audit_result.Refund),
    "questions": ("questions", Question),
    "commitments": ("ending_commitments", audit_result.EndingCommitment),
    "limits": ("near_limit", audit_result.NearLimit),
    "gifts": ("unpaid_gifts", audit_result.UnpaidGift),
}
_NESTED = ("facts", "values")  # only JSON can hold these
_TOP = 10


@click.command("audit", cls=Command)
@click.option("--from", "start", metavar="TIME", help="Count only what happened from then.")
@click.option("--to", "end", metavar="TIME", help="Count only what happened up to then.")
@click.option(
    "--month",
    "--period",
    "months",
    multiple=True,
    metavar="MONTH",
    callback=month_named,
    help="Only this month. One month is compared with the month before.",
)
@click.option("--kind", "kinds", multiple=True, metavar="KIND", help="Such as wrong_price.")
@click.option("--clause", "clauses", multiple=True, metavar="NAME", help='"dopuna 8", or dopuna.')
@click.option("--on-tariff", "tariffs", multiple=True, metavar="NAME", help="Or an operator.")
@click.option("--ending-within", default=30, metavar="DAYS", help="For commitments. Default: 30.")
@click.option("--near-limit", default=80, metavar="PERCENT", help="For limits. Default: 80.")
@click.option("--top", type=int, metavar="N", help="Entries in each list. Default: 10.")
@click.option("--all", "whole", is_flag=True, help="Every entry of each list.")
@click.option("--list", "only", type=click.Choice(list(_LISTS)), help="Only this list, whole.")
@click.option("--confirm", type=int, metavar="N", help="Record the Nth root cause in the ledger.")
@at_option
@fleet_options
@query((*FORMATS, *_DOCUMENTS))
def command(
    session: Session,
    top: int | None,
    whole: bool,
    only: str | None,
    confirm: int | None,
    **asked: Any,
) -> int:
    """Name the root causes across all lines, with the error rate and what each line is owed.

    A root cause is one mistake in the operator's billing that shows on five lines or more. After
    them come the other differences and findings, open questions, commitments about to end, lines
    near a limit, and mTON gifts that nobody paid for. With --output it writes a workbook (.xlsx) or
    a page (.html) to hand on. A filter may repeat. Exits with 1 on a root cause, a difference, a
    finding or an unpaid gift.

    \b
    Example:
      tefter audit usage.csv subscribers.csv --output audit.xlsx
      tefter audit --month 2026-06 --workers 4 --output june.html
      tefter audit --list refunds --format csv --output refunds.csv
    """
    _check_options(session, only)
    is_document = session.out.format in _DOCUMENTS
    asked |= {"known_at": session.known_at, "top": _TOP if top is None else top}
    with session.ledger.full_audit(session.line, rows=is_document, **asked) as audit:
        if confirm is not None:
            _confirm(session, audit, confirm)
        if is_document:
            _write_document(session, audit)
        else:
            _print(session, audit, only, None if top is None and (whole or only) else asked["top"])
        if not audit.summary.claims:
            session.explain_empty_months(asked["months"])
        return FOUND_SOMETHING if audit.summary.found_something else 0


def _check_options(session: Session, only: str | None) -> None:
    if session.tariff and not session.files:
        session.messages.warn(
            tr("--tariff opens lines that have no start. The filter is --on-tariff.")
        )
    if only and session.format in _DOCUMENTS:
        raise InputError(tr("The workbook and the page hold every list. Leave --list out."))
    if session.format == "xlsx" and session.output is None:
        raise InputError(tr("A workbook needs a file. Give --output audit.xlsx."))


def _confirm(session: Session, audit: "FullAudit", number: int) -> None:
    if audit.confirm(number):
        said = tr("Root cause {number} is confirmed. `tefter undo` takes that back.", number=number)
    else:
        said = tr("Root cause {number} was confirmed already.", number=number)
    session.messages.clear()
    say(said)


def _print(session: Session, audit: "FullAudit", only: str | None, top: int | None) -> None:
    out = session.out
    if only or out.format == "csv":
        _print_list(session, audit, only or "cases", is_whole=top is None)
    elif out.format == "json":
        lists = {name: audit.entries(name) for name in LISTS if top is None}
        out.json_object((asdict(audit.summary, recurse=False) | lists).items())
    else:
        from cli.reports.audit_text import print_audit

        print_audit(out, audit.content(), top)


def _write_document(session: Session, audit: "FullAudit") -> None:
    from cli.reports.audit_text import print_totals

    audit.write(session.format, session.out.stream)
    if session.output:
        screen = Output("text", sys.stdout, session.messages.clear)
        print_totals(screen, audit.content())
        screen.line()
        screen.paragraph(tr("The audit is in {file}.", file=session.output))


def _print_list(session: Session, audit: "FullAudit", only: str, is_whole: bool) -> None:
    out, (name, kind) = session.out, _LISTS[only]
    entries: Iterable[Any] = getattr(audit.summary, name)
    if is_whole and name in LISTS:
        entries = audit.entries(name)
    own = sorted((f for f in fields(kind) if f.name not in _NESTED), key=lambda f: f.inherited)
    columns = [field.name for field in own]
    rows = ([_cell(getattr(entry, column)) for column in columns] for entry in entries)
    if out.format == "json":
        out.json_object([(name, iter(entries))])
    elif out.format == "csv":
        out.csv(columns, rows)
    else:
        from cli.reports.audit_text import print_one_list

        print_one_list(out, audit.content(), name, entries)
    for caveat in (*audit.content().gaps_in_words, *audit.summary.caveats):
        session.messages.warn(caveat)


def _cell(value: object) -> object:
    return " ".join(value) if isinstance(value, tuple) else value

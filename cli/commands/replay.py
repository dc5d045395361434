from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice

import click
from attrs import asdict

from cli.arguments.help_sections import Command
from cli.options import at_option, fleet_options, query
from cli.reports.summaries import counted, print_summary
from cli.session import Session
from cli.terminal.output import Output, figure
from domain.translation import marked, tr
from projections.caveats import is_missing_price
from projections.summary import LineSummary
from projections.wording.codes import code_in_words

_CAVEATS_SHOWN = 12
_CSV = (
    *("line", "tariff", "holder", "status", "balance", "complete", "basis", "at"),
    *("left_seconds", "left_sms", "left_kb", "plan", "plan_state", "plan_until"),
    *("commitment_ends", "exit_fee", "limit_level", "limit_amount", "limit_spend"),
    *("mton_state", "findings", "missing"),
)
_EVENT = (
    marked("at", "column"),
    marked("event", "column"),
    marked("kind", "column"),
    marked("item", "column"),
    marked("amount", "column"),
    marked("balance", "column"),
    marked("clause", "column"),
    marked("source", "column"),
    marked("reference", "column"),
)


@click.command("replay", cls=Command)
@at_option
@click.option("--events", is_flag=True, help="List every fact and outcome too.")
@fleet_options
@query()
def command(
    session: Session, at: str | None, events: bool, workers: int, scheduler: str | None
) -> None:
    """Show each line's state: from the files with no ledger at all, else from the ledger.

    \b
    Example:
      tefter replay history.csv --at 2026-06-30
      tefter replay --line 065123456 --format json
    """
    lines = session.ledger.replay(
        session.line,
        at=at,
        known_at=session.known_at,
        events=events,
        workers=workers,
        scheduler=scheduler,
    )
    out, caveats = session.out, dict[str, None]()
    if out.format == "json":
        out.json_object([("lines", iter(lines if events else map(_without_events, lines)))])
    elif out.format == "csv":
        _print_csv(out, _noting(lines, caveats), events)
        for caveat in caveats:
            session.messages.warn(caveat)
    else:
        _print_text(out, _noting(lines, caveats), events)
        out.caveats(caveats)


def _without_events(line: LineSummary) -> dict[str, object]:
    keys = asdict(line, recurse=False)
    del keys["events"]
    return keys


def _noting(lines: Iterable[LineSummary], caveats: dict[str, None]) -> Iterator[LineSummary]:
    for line in lines:
        for caveat in line.caveats:
            if len(caveats) < _CAVEATS_SHOWN or not is_missing_price(caveat):
                caveats[caveat] = None
        yield line


def _print_text(out: Output, lines: Iterator[LineSummary], events: bool) -> None:
    first = list(islice(lines, 2))
    if not first:
        out.line(tr("There are no lines."))
    elif len(first) == 1 or events:
        for place, line in enumerate(chain(first, lines)):
            out.write("\n" * bool(place))
            print_summary(out, line)
            if line.events:
                out.line()
                _print_events(out, line.events)
    else:
        header = (
            tr("Line"),
            tr("Tariff"),
            tr("Status"),
            tr("Balance"),
            tr("Rests on"),
            tr("Plan"),
            tr("Findings"),
        )
        out.table(header, map(_table_row, chain(first, lines)), right=header[3:4])


def _print_events(out: Output, events: Iterable[Mapping[str, object]]) -> None:
    def cell(key: str, value: object) -> object:
        return code_in_words(str(value)) if value and key in ("event", "kind") else value

    header = [tr(key) for key in _EVENT]
    rows = ([cell(key, event.get(key)) for key in _EVENT] for event in events)
    out.table(header, rows, right=header[4:6], indent="  ")


def _table_row(line: LineSummary) -> tuple[object, ...]:
    plan = line.plan and line.plan.name
    if line.plan and line.plan.state == "lapsed":
        plan = tr("{plan} (lapsed)", plan=plan)
    balance = figure(line.balance) if line.balance_known and line.status else tr("unknown")
    basis = code_in_words(line.basis).replace("_", " ") if line.complete else tr("INCOMPLETE")
    status = code_in_words(line.status)
    return line.line, line.tariff, status, balance, basis, plan, counted(line.findings)


def _print_csv(out: Output, lines: Iterator[LineSummary], events: bool) -> None:
    if events:
        rows = (
            (line.line, *(event.get(key) for key in _EVENT))
            for line in lines
            for event in line.events or ()
        )
        out.csv(("line", *_EVENT), rows)
    else:
        out.csv(_CSV, map(_csv_row, lines))


def _csv_row(line: LineSummary) -> tuple[object, ...]:
    plan, commitment, limit = line.plan, line.commitment, line.limit
    return (
        *(line.line, line.tariff, line.holder, line.status, line.balance, line.complete),
        *(line.basis, line.at, line.left.seconds, line.left.sms, line.left.kb),
        *((plan.name, plan.state, plan.until) if plan else (None,) * 3),
        *((commitment.ends, commitment.exit_fee) if commitment else (None,) * 2),
        *((limit.level, limit.amount, limit.spend) if limit else (None,) * 3),
        *(line.mton and line.mton.state, sum(line.findings.values()), " ".join(line.missing)),
    )

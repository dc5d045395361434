from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import SpooledTemporaryFile

import click
from attrs import asdict

from cli.arguments.help_sections import Command
from cli.main import FOUND_SOMETHING
from cli.options import at_option, fleet_options, period_options, query
from cli.reports.differences import ReconciliationText
from cli.session import Session
from cli.terminal.output import Output, as_json
from domain.translation import in_english, tr
from projections.columns import Value
from projections.reconcile.reconciliation import LineReconciliation
from projections.reconcile.running_totals import Totals
from tefter.output_files import written_whole

Row = Mapping[str, Value]
_LISTS = ("differences", "contestable", "unchecked", "questions", "invoices")
_TOTALS = (
    *("overcharged", "undercharged", "absorbed", "certain", "refunded", "owed", "in_question"),
    *("lines", "claims", "checked", "skipped_rows", "other_tariff"),
)
_IN_MEMORY = 2**20  # characters of each list; the rest waits on disk until the totals are known
_CSV = (
    *("line", "at", "claimed", "due", "difference", "cause", "basis", "clause", "source"),
    *("kind", "event", "reference", "tariff", "removed_by", "put_right"),
)


@click.command("reconcile", cls=Command)
@at_option
@period_options(with_at=False)
@click.option("--all", "every_row", is_flag=True, help="List every record, and every assumption.")
@click.option(
    "--save-presumed",
    metavar="FILE",
    type=click.Path(readable=False, path_type=Path),
    help="Write the presumed facts as a history, to check and import.",
)
@fleet_options
@query()
def command(
    session: Session,
    at: str | None,
    start: str | None,
    end: str | None,
    every_row: bool,
    save_presumed: Path | None,
    workers: int,
    scheduler: str | None,
) -> int:
    """Hold the operator's charges, renewals, balances and bills against the terms.

    Each difference comes with its likely cause and its clause, and a fault is counted once. What
    the records may have left out is presumed, and shown as a question. The exit status is 1 if
    there is a difference or something to contest.

    \b
    Example:
      tefter reconcile racun.pdf
      tefter reconcile disputed.csv
      tefter reconcile ispis.csv --line 065123456 --tariff standardica --balance 10
    """
    found = session.ledger.reconcile_lines(
        session.line, at=at, known_at=session.known_at, start=start, end=end,
        workers=workers, scheduler=scheduler,
    )  # fmt: skip
    gaps = session.ledger.reading_gaps(session.line, known_at=session.known_at)
    out, totals, presumed = session.out, Totals(skipped_rows=gaps.skipped_rows), list[Row]()
    lines = map(totals.add, _keeping_presumed(found, presumed) if save_presumed else found)
    if out.format != "text":
        totals.caveats |= dict.fromkeys(gaps.doubts)
    if out.format == "json":
        _print_json(out, lines, totals)
    elif out.format == "csv":
        out.csv(_CSV, _rows(lines))
        for warning in _left_out_of_csv(totals):
            session.messages.warn(warning)
    else:
        ReconciliationText(out, session.words, gaps, every_row).print(lines, totals)
    if not totals.claims:
        session.explain_empty_months()
    if save_presumed:
        _save(session, save_presumed, presumed)
    return FOUND_SOMETHING if totals.differences or totals.contestable else 0


def _keeping_presumed(
    lines: Iterable[LineReconciliation], kept: list[Row]
) -> Iterator[LineReconciliation]:
    for line in lines:
        kept += (row for question in line.questions for row in question.facts)
        yield line


def _save(session: Session, path: Path, rows: list[Row]) -> None:
    if not rows:
        session.messages.warn(tr("Nothing was presumed, so {file} is not written.", file=path))
        return
    session.refuse_input(path)
    columns = list({name: None for row in rows for name in row})
    with written_whole(path) as file, in_english():
        Output("csv", file).csv(columns, ([row.get(name) for name in columns] for row in rows))
    session.messages.warn(
        tr(
            "{file} holds the presumed facts. Remove any that are untrue, and give it with the "
            "records.",
            file=path,
        )
    )


def _rows(lines: Iterable[LineReconciliation]) -> Iterator[list[object]]:
    for line in lines:
        for difference in line.differences:
            yield [getattr(difference, column) for column in _CSV]


def _left_out_of_csv(totals: Totals) -> Iterator[str]:
    unchecked = totals.claims - totals.checked
    if totals.contestable or unchecked or totals.questions:
        yield tr(
            "The table holds differences only. Points that can be contested: {points}. Questions: "
            "{questions}. Figures that could not be checked: {unchecked}. See --format text or "
            "json.",
            points=totals.contestable,
            questions=totals.questions,
            unchecked=unchecked,
        )
    yield from (*totals.notes, *totals.caveats)


def _print_json(out: Output, lines: Iterable[LineReconciliation], totals: Totals) -> None:
    """As `Ledger.reconcile` gives it, without holding every line's findings in memory."""
    with ExitStack() as stack:
        spools = {
            key: stack.enter_context(SpooledTemporaryFile(_IN_MEMORY, "w+", encoding="utf-8"))
            for key in _LISTS
        }
        separators = dict.fromkeys(_LISTS, "\n    ")
        for line in lines:
            for key, spool in spools.items():
                for item in getattr(line, key):
                    spool.write(separators[key] + _json(asdict(item, recurse=False), "\n    "))
                    separators[key] = ",\n    "
        for place, key in enumerate(_TOTALS):
            out.write(f'{"," if place else "{"}\n  "{key}": {_json(getattr(totals, key))}')
        for key, spool in spools.items():
            out.write(f',\n  "{key}": [')
            spool.seek(0)
            while text := spool.read(_IN_MEMORY):
                out.write(text)
            out.write("\n  ]" if "," in separators[key] else "]")
    for key in ("by_reading", "notes", "caveats"):
        out.write(f',\n  "{key}": {_json(list(getattr(totals, key)))}')
    out.write("\n}\n")


def _json(value: object, line_end: str = "\n  ") -> str:
    return as_json(value).replace("\n", line_end)

import re
from itertools import count
from pathlib import Path

import click

from cli import options
from cli.arguments.help_sections import Command
from cli.session import Session, with_session
from cli.terminal.output import Output, shown
from domain.errors import InputError
from domain.translation import tr
from tefter.importing.import_run import ImportReport
from tefter.importing.rejects import described
from tefter.output_files import written_whole
from tefter.reading.reader import draft_layout
from tefter.reading.report import FileSummary


@click.command("import", cls=Command)
@options.files_argument
@options.ledger_option
@click.option("--line", metavar="NUMBER", help="The line of rows that name none.")
@click.option("--dry-run", is_flag=True, help="Show how the files are understood; record nothing.")
@click.option(
    "--write-layout", metavar="FILE", help="Write a layout to start from; record nothing."
)
@click.option("--rejects", metavar="FILE", help="With --skip-bad: where the bad rows go.")
@options.opening_options
@options.prices_option
@options.output_options(("text", "json"))
@options.file_options
@with_session
def command(session: Session, dry_run: bool, write_layout: str | None, rejects: str | None) -> int:
    """Add the facts in files to the ledger, which is made if need be. "-" is standard input.

    What the ledger already holds is not added twice. A file with bad rows records nothing, unless
    --skip-bad is given.

    \b
    Example:
      tefter import march.csv april.xlsx
      tefter import ispis.csv --line 065123456 --tariff standardica --balance 10
      tefter import switch.csv --dry-run --write-layout switch.toml
    """
    if write_layout:
        _write_layout(session, Path(write_layout))
        return 0
    if rejects and Path(rejects).resolve() in {Path(file).resolve() for file in session.files}:
        raise InputError(
            tr("--rejects {rejects} is also an input. Name another file.", rejects=rejects)
        )
    out = session.out
    report = session.stored_ledger.import_files(
        *session.files,
        options=session.read_options,
        skip_bad=session.skip_bad,
        rejects=rejects or (_unused_name(session.files[0]) if session.files else None),
        dry_run=dry_run,
    )
    if out.format == "json":
        out.json(report)
    else:
        _print_report(out, report)
    return 2 if report.bad and not session.skip_bad else 0


def _unused_name(file: str) -> Path:
    stem = "stdin" if file == "-" else Path(file).name.partition(".")[0]
    stem = re.sub(r"[*?\[\]]", "", stem) or "files"  # a pattern, or "."
    names = (Path(f"{stem}.rejects{f'-{number}' * (number > 1)}.csv") for number in count(1))
    return next(name for name in names if not name.exists())


def _write_layout(session: Session, path: Path) -> None:
    if len(session.files) != 1:
        raise InputError(tr("--write-layout describes one file. Name just that one."))
    if path.exists():
        raise InputError(
            tr("{path} is already there. Name another file, or delete it first.", path=path)
        )
    layout = draft_layout(session.files[0], session.read_options)
    with written_whole(path) as file:
        file.write(layout)
    session.out.line(
        tr("Wrote {path}. Check it, then try it with --dry-run --layout {path}.", path=path)
    )


def _print_report(out: Output, report: ImportReport) -> None:
    for file in report.files:
        if report.dry_run:
            _print_understanding(out, file)
        for remark in file.left_out:
            out.paragraph(
                tr("{file}: left out {remark}", file=file.name, remark=remark), rest="  ", dim=True
            )
    if report.dry_run and report.sample:
        out.line(tr("The first facts:"), bold=True)
        for fact in report.sample:
            out.paragraph("  ".join(f"{key}={shown(fact[key])}" for key in fact), "  ", "      ")
    for bad in report.bad_rows:
        out.paragraph(described(bad), rest="  ", fg="red")
    counts = _counts(report)
    out.line(
        tr("Dry run, nothing recorded: {counts}", counts=counts) if report.dry_run else counts,
        bold=True,
    )
    if report.versions > report.amended:
        out.line(
            tr(
                "Repeated in a fuller or shorter form, and counted once: {count:,}.",
                count=report.versions - report.amended,
            )
        )
    if report.opened:
        out.line(tr("Lines opened from --tariff: {opened:,}.", opened=report.opened))
    if report.rejects:
        out.paragraph(
            tr(
                "The bad rows are in {rejects}. Mend them there and import that file.",
                rejects=report.rejects,
            )
        )


def _counts(report: ImportReport) -> str:
    new, amended = report.new, report.amended
    rest = {"repeated": report.repeated - amended, "bad": report.bad}
    if not amended:
        return tr("{new:,} new, {repeated:,} repeated, {bad:,} bad.", new=new, **rest)
    if not new:
        return tr(
            "{amended:,} amended, {repeated:,} repeated, {bad:,} bad.", amended=amended, **rest
        )
    return tr(
        "{new:,} new, {amended:,} amended, {repeated:,} repeated, {bad:,} bad.",
        new=new,
        amended=amended,
        **rest,
    )


def _print_understanding(out: Output, file: FileSummary) -> None:
    out.line(f"{file.name}: {file.form}", bold=True)
    if file.columns:
        rows = ((header, column or tr("(not used)")) for header, column in file.columns.items())
        out.table((tr("Column"), tr("Read as")), rows, indent="  ")
    for convention in file.conventions:
        out.paragraph(convention, "  ")

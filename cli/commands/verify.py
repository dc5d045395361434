import click
from attrs import astuple, fields_dict

from cli import options
from cli.arguments.help_sections import Command
from cli.session import Session, with_session
from cli.terminal.output import Output
from domain.translation import tr, tr_count
from projections.wording.codes import code_in_words
from tefter.integrity.integrity_reports import Problem, VerifyReport

_SHOWN = 50


@click.command("verify", cls=Command)
@click.option("--digest", metavar="DIGEST", help="Check that the ledger was once at this digest.")
@click.option("--since", metavar="DIGEST", help="Check only what came after this kept digest.")
@options.ledger_option
@click.option("--line", metavar="NUMBER", help="Only this line's events, and the ledger's seals.")
@options.rules_options
@options.fleet_options
@options.output_options()
@with_session
def command(
    session: Session, digest: str | None, since: str | None, workers: int, scheduler: str | None
) -> int:
    """Check that no event was changed, removed, inserted or moved, and that bookings still hold.

    It prints the ledger's digest. Keep that somewhere else: only with it can a later check show
    that the whole ledger was not cut short or rewritten. Bookings are replayed with the prices and
    readings of their close, unless others are given. Exit status 1 if anything is found.

    \b
    Example:
      tefter verify
      tefter verify --digest "$(cat kept-digest.txt)"
      tefter verify --since "$(cat kept-digest.txt)"
    """
    out = session.out
    report = session.stored_ledger.verify(
        digest, since=since, line=session.line, workers=workers, scheduler=scheduler
    )
    if out.format == "json":
        out.json(report)
    elif out.format == "csv":
        out.csv(list(fields_dict(Problem)), map(astuple, report.problems))
    else:
        _print_report(out, report, digest)
    return 0 if report.ok else 1


def _print_report(out: Output, report: VerifyReport, digest: str | None) -> None:
    for problem in report.problems[:_SHOWN]:
        event = None if problem.event is None else tr("event {event}", event=problem.event)
        place = ", ".join(filter(None, [problem.stream, event])) or tr("the ledger")
        out.paragraph(
            f"{code_in_words(problem.kind)}: {place}: {problem.detail}.", rest="  ", fg="red"
        )
    if report.found > _SHOWN:
        out.line(tr("and {found:,} more.", found=report.found - _SHOWN))
    lines = tr_count("{count:,} line", "{count:,} lines", report.lines)
    if not report.intact:
        out.line(tr("The ledger is NOT intact. Compare it with a backup."), bold=True)
        return
    if report.since:
        intact = tr(
            "Intact since the kept digest: {events:,} events, {lines}.",
            events=report.events,
            lines=lines,
        )
    else:
        intact = tr("Intact: {events:,} events, {lines}.", events=report.events, lines=lines)
    out.line(intact, bold=True)
    if not report.ok:
        out.line(
            tr(
                "Stale bookings: {found:,}. Run `tefter close` again to correct them.",
                found=report.found,
            )
        )
    elif report.bookings:
        out.line(
            tr(
                "Booked outcomes: {bookings:,}, all as a replay gives them.",
                bookings=report.bookings,
            )
        )
    if digest:
        out.line(tr("All that the kept digest stood for is still here."))
    if report.since:
        out.paragraph(
            tr("Nothing before that digest was checked. `tefter verify --digest` checks it all.")
        )
    out.line(tr("Digest: {digest}", digest=report.digest))

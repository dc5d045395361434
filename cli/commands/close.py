from collections.abc import Iterator

import click

from cli import options
from cli.arguments.help_sections import Command
from cli.session import Session, with_session
from cli.terminal.messages import worded
from cli.terminal.output import Output, km
from cli.terminal.tariff_prompt import may_ask
from domain.calendar import local
from domain.translation import tr, tr_count
from projections.wording.codes import code_in_words
from tefter.integrity.closing import is_ahead
from tefter.integrity.integrity_reports import Booking, CloseReport, Correction
from tefter.periods import last_instant

_LINES_SHOWN, _BOOKINGS_SHOWN = 20, 8


@click.command("close", cls=Command)
@click.option(
    "--through",
    "--to",
    "--at",
    "through",
    metavar="DATE",
    required=True,
    help="The last day or month to book.",
)
@options.ledger_option
@click.option("--line", metavar="NUMBER", help="Only this line.")
@options.rules_options
@options.opening_options
@options.fleet_options
@options.output_options(("text", "json"))
@with_session
def command(session: Session, through: str, workers: int, scheduler: str | None) -> None:
    """Book what the terms made of each line, as immutable events.

    Closing again books nothing new. After a late fact, a void or a new price list it reverses what
    no longer holds, books the new outcomes, and says what moved and why.

    \b
    Example:
      tefter close --through 2026-06-30
    """
    out, last = session.out, last_instant(through) or 0
    if is_ahead(last) and may_ask():
        ask = tr(
            "{day} is still to come. Book the days up to it all the same?", day=local(last).date()
        )
        click.confirm(worded(ask), abort=True, err=True)
    report = session.stored_ledger.close(
        through, line=session.line, workers=workers, scheduler=scheduler
    )
    if out.format == "json":
        out.json(report)
    else:
        _print_report(out, report)


def _print_report(out: Output, report: CloseReport) -> None:
    for correction in report.corrections[:_LINES_SHOWN]:
        _print_correction(out, correction)
    if report.corrected > _LINES_SHOWN:
        more = report.corrected - _LINES_SHOWN
        out.line(
            tr("And {more:,} more lines; `tefter history` shows each one's corrections.", more=more)
        )
    lines = tr_count("{count:,} line", "{count:,} lines", report.lines)
    booked = tr_count("{count:,} outcome", "{count:,} outcomes", report.booked)
    counts = tr("{booked} booked, {reversed:,} reversed", booked=booked, reversed=report.reversed)
    done = counts if report.booked or report.reversed else tr("nothing new to book")
    out.line(
        tr(
            "Closed {lines} through {through:%Y-%m-%d %H:%M}: {done}.",
            lines=lines,
            through=report.through,
            done=done,
        ),
        bold=True,
    )
    out.line(tr("Digest: {digest}", digest=report.digest))
    out.caveats(_caveats(report))


def _caveats(report: CloseReport) -> Iterator[str]:
    if report.incomplete:
        yield (
            tr(
                "Lines booked without a price that they need: {incomplete:,}. `tefter "
                "replay` names what is missing; add it with `tefter prices add`, and close "
                "again.",
                incomplete=report.incomplete,
            )
        )
    if report.made_up:
        yield (
            tr(
                "Lines booked at the example prices, which are made up: {made_up:,}. A close "
                "with the real prices corrects them.",
                made_up=report.made_up,
            )
        )


def _print_correction(out: Output, correction: Correction) -> None:
    change = correction.change
    amount = km(abs(change))
    moved = (
        tr("{amount} more", amount=amount)
        if change > 0
        else tr("{amount} less", amount=amount)
        if change
        else tr("the same")
    )
    moved += "" if correction.complete else tr(", not counting what has no price")
    out.paragraph(
        tr("{line} is corrected: charged {moved}", line=correction.line, moved=moved), bold=True
    )
    for reason in correction.why:
        out.paragraph(reason, f"  {tr('because'):<10}")
    _print_bookings(out, code_in_words("reversed"), correction.reversed)
    _print_bookings(out, code_in_words("booked"), correction.booked)
    out.line()


def _print_bookings(out: Output, label: str, bookings: tuple[Booking, ...]) -> None:
    for booking in bookings[:_BOOKINGS_SHOWN]:
        out.line(f"  {label:<9} {booking}" + (f" [{booking.clause}]" if booking.clause else ""))
    if more := len(bookings[_BOOKINGS_SHOWN:]):
        out.line(f"  {label:<9} " + tr("{count:,} more", count=more))

from collections.abc import Iterator

import click
from attrs import astuple, fields

from cli.arguments.help_sections import Command
from cli.options import period_options, query
from cli.session import Session
from cli.terminal.output import Output, figure, km
from domain.translation import marked, tr, tr_count
from projections.phone_log import Comparison, Mismatch
from projections.wording.codes import code_in_words
from projections.wording.language import Language

_WORDS = Language()
_SPANS = {
    "calls": marked("calls from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} ({source})"),
    "messages": marked("messages from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} ({source})"),
}
_KINDS = {"not_in_log": marked("{event} not in the log"), "longer": marked("{event} billed longer")}


@click.command("compare", cls=Command)
@period_options()
@query()
def command(session: Session, start: str | None, end: str | None) -> int:
    """Hold the operator's records against the phone's own log.

    Lists calls and messages that were billed and never made, or billed longer than they lasted.
    The two clocks may differ. Exits with 1 if there are any.

    \b
    Example:
      tefter compare ispis.csv calls.xml sms.xml --line 065123456 --tariff standardica
    """
    report = session.ledger.compare(session.line, start=start, end=end, known_at=session.known_at)
    out = session.out
    if out.format == "json":
        out.json(report)
    elif out.format == "csv":
        header = ["line", *(field.name for field in fields(Mismatch))]
        out.csv(header, ((report.line, *astuple(each)) for each in report.mismatches))
        for caveat in report.caveats:
            session.messages.warn(caveat)
    else:
        _print_text(out, report)
    return int(bool(report.mismatches))


def _print_text(out: Output, report: Comparison) -> None:
    out.line(report.line, bold=True)
    out.paragraph(_conclusion(report))
    if report.mismatches:
        out.line()
        header = (
            tr("When"),
            tr("What"),
            tr("To", "number called"),
            tr("Billed"),
            tr("Logged"),
            tr("Charged"),
            tr("Excess"),
            tr("Source"),
        )
        rows = map(_row, report.mismatches)
        out.table(header, rows, header[3:7], "  ", fold=(header[7], header[2], header[5]))
    out.line()
    out.pairs(_coverage(report))
    out.caveats(report.caveats)


def _conclusion(report: Comparison) -> str:
    if count := len(report.mismatches):
        amount = km(report.excess)
        if not report.complete:
            amount = (
                tr("{amount} and more that has no price", amount=amount)
                if report.excess
                else tr("no price is known")
            )
        return tr_count(
            "The phone's log does not bear out {count:,} record: {amount}.",
            "The phone's log does not bear out {count:,} records: {amount}.",
            count,
            amount=amount,
        )
    if not report.matched:
        return tr("Nothing could be compared: the log and the operator's records do not overlap.")
    return tr("The phone's log bears out every record that it covers.")


def _row(each: Mismatch) -> tuple[object, ...]:
    billed, logged = (
        _WORDS.duration(size) if each.event == "call" and size is not None else size
        for size in (each.billed, each.logged)
    )
    excess = tr("unknown") if each.excess is None else figure(each.excess)
    what = tr(_KINDS[each.kind], event=code_in_words(each.event))
    to = _WORDS.number(each.to)
    return each.at, what, to, billed, logged, figure(each.charged), excess, each.source


def _coverage(report: Comparison) -> Iterator[tuple[str, object]]:
    for span in report.spans:
        yield (
            tr("Log"),
            tr(_SPANS[span.records], start=span.start, end=span.end, source=span.source),
        )
    yield tr("Matched"), _WORDS.count(report.matched, "record")
    if offset := report.clock_offset:
        how = (
            marked("the operator's is {gap} ahead of the phone's")
            if offset > 0
            else marked("the operator's is {gap} behind the phone's")
        )
        yield tr("Clocks"), tr(how, gap=_WORDS.duration(abs(offset)))
    if report.not_covered:
        yield (
            tr("Not covered"),
            tr(
                "{not_covered:,} of the operator's, outside any log's span",
                not_covered=report.not_covered,
            ),
        )
    if report.only_in_log:
        yield (
            tr("Only in the log"),
            tr("{only_in_log:,}, which the operator did not list", only_in_log=report.only_in_log),
        )

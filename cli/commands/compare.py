from collections.abc import Iterator

import click
from attrs import astuple, fields

from cli.help_sections import Command
from cli.options import Session, period_options, query
from cli.output import Output, figure, km, shown
from projections.phone_log import Comparison, Mismatch
from projections.wording.language import Language

_WORDS = Language()
_KINDS = {"not_in_log": "not in the log", "longer": "billed longer"}


@click.command("compare", cls=Command)
@period_options()
@query()
def command(session: Session, start: str | None, end: str | None) -> int:
    """Hold the operator's records against the phone's own log from "SMS Backup & Restore".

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
        header = ("When", "What", "To", "Billed", "Logged", "Charged", "Excess", "Source")
        rows = map(_row, report.mismatches)
        out.table(header, rows, header[3:7], "  ", fold=("Source", "To", "Charged"))
    out.line()
    out.pairs(_coverage(report))
    out.caveats(report.caveats)


def _conclusion(report: Comparison) -> str:
    if count := len(report.mismatches):
        amount = km(report.excess)
        if not report.complete:
            amount = (
                f"{amount} and more that has no price" if report.excess else "no price is known"
            )
        return f"The phone's log does not bear out {_WORDS.count(count, 'record')}: {amount}."
    if not report.matched:
        return "Nothing could be compared: the log and the operator's records do not overlap."
    return "The phone's log bears out every record that it covers."


def _row(each: Mismatch) -> tuple[object, ...]:
    billed, logged = (
        _WORDS.duration(size) if each.event == "call" and size is not None else size
        for size in (each.billed, each.logged)
    )
    excess = "unknown" if each.excess is None else figure(each.excess)
    what = f"{each.event} {_KINDS[each.kind]}"
    to = _WORDS.number(each.to)
    return each.at, what, to, billed, logged, figure(each.charged), excess, each.source


def _coverage(report: Comparison) -> Iterator[tuple[str, object]]:
    for span in report.spans:
        yield "Log", f"{span.records} from {shown(span.start)} to {shown(span.end)} ({span.source})"
    yield "Matched", _WORDS.count(report.matched, "record")
    if offset := report.clock_offset:
        how = "ahead of" if offset > 0 else "behind"
        yield "Clocks", f"the operator's is {_WORDS.duration(abs(offset))} {how} the phone's"
    if report.not_covered:
        yield "Not covered", f"{report.not_covered:,} of the operator's, outside any log's span"
    if report.only_in_log:
        yield "Only in the log", f"{report.only_in_log:,}, which the operator did not list"

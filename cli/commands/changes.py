from collections.abc import Iterable, Iterator
from itertools import chain, islice

import click

from cli.arguments.help_sections import Command
from cli.options import query
from cli.reports import effects
from cli.session import Session
from cli.terminal.output import Output, figure, km
from domain.translation import marked, tr, tr_count
from projections.changes import Addition, LineChanges

_CSV = ("line", "recorded", "added", *effects.OUTCOME_COLUMNS)


@click.command("changes", cls=Command)
@click.option(
    "--since",
    "--from",
    "since",
    metavar="TIME",
    help="The earlier time. The later is --known-at, or now.",
)
@click.option("--at", metavar="TIME", help="Compare the states then. Default: the last fact.")
@query()
def command(session: Session, since: str | None, at: str | None) -> None:
    """Show what changed between two states of the ledger, and which additions changed it.

    With files and no ledger: what each file changes of those before it.

    \b
    Example:
      tefter changes --since 2026-07-01 --line 065123456
      tefter changes --since "2026-07-01 09:00" --known-at "2026-08-01 09:00"
      tefter changes june.csv corrections.csv
    """
    lines = session.ledger.changes(session.line, since=since, known_at=session.known_at, at=at)
    out, caveats = session.out, dict[str, None]()
    lines = _noting(lines, caveats)
    if out.format == "json":
        out.json_object([("lines", iter(lines))])
    elif out.format == "csv":
        out.csv(_CSV, _csv_rows(lines))
        for caveat in caveats:
            session.messages.warn(caveat)
    else:
        _print_text(out, lines)
        out.caveats(caveats)


def _noting(lines: Iterable[LineChanges], caveats: dict[str, None]) -> Iterator[LineChanges]:
    for line in lines:
        if len(caveats) < 12:
            caveats.update(dict.fromkeys(line.caveats))
        yield line


def _csv_rows(lines: Iterable[LineChanges]) -> Iterator[list[object]]:
    for line in lines:
        for addition in line.additions:
            start = [line.line, addition.recorded, _what(addition)]
            rows = map(effects.outcome_row, addition.effect.outcomes)
            for row in list(rows) or [[None] * len(effects.OUTCOME_COLUMNS)]:
                yield [*start, *row]


def _print_text(out: Output, lines: Iterator[LineChanges]) -> None:
    first = list(islice(lines, 2))
    if not first:
        out.line(tr("Nothing changed."))
    elif len(first) == 1:
        _print_line(out, first[0])
    else:
        rows = (
            (
                e.line,
                *map(figure, (e.effect.balance, e.effect.charges)),
                len(e.effect.outcomes),
                _causes(e),
            )
            for e in chain(first, lines)
        )
        numbers = (tr("Balance by"), tr("Charges by"), tr("Outcomes"))
        out.table((tr("Line"), *numbers, tr("Changed by")), rows, right=numbers)
        out.line(tr("--line NUMBER shows one line's changes in full."), dim=True)


def _causes(line: LineChanges) -> str:
    more = len(line.additions) - 2
    causes = "; ".join(map(_what, line.additions[:2]))
    causes += "; " + tr("{count} more", count=more) if more > 0 else ""
    return tr("new line: {causes}", causes=causes) if line.is_new else causes


def _print_line(out: Output, line: LineChanges) -> None:
    heading = (
        marked("{line}  as of {at:%Y-%m-%d %H:%M}, a new line")
        if line.is_new
        else marked("{line}  as of {at:%Y-%m-%d %H:%M}")
    )
    out.line(tr(heading, line=line.line, at=line.at), bold=True)
    out.paragraph(effects.in_words(line.effect))
    sides = (tr("Before"), tr("After"))
    before, after = line.overcharged_before, line.overcharged_after
    if before is not None and after is not None and before != after:
        out.paragraph(
            tr(
                "`reconcile` found {before} overcharged, and now finds {after}.",
                before=km(before),
                after=km(after),
            )
        )
    effects.print_figures(out, line.effect, sides)
    for addition in line.additions:
        when = tr("{at:%Y-%m-%d %H:%M:%S}: ", at=addition.recorded) if addition.recorded else ""
        out.line()
        out.line(f"{when}{_what(addition)}", bold=True)
        effects.print_facts(out, addition.facts)
        effects.print_facts(out, addition.voided, tr("void: "))
        out.paragraph(effects.in_words(addition.effect), "  ")
        effects.print_outcomes(out, addition.effect, sides)


def _what(addition: Addition) -> str:
    parts = [tr("the price list {name}", name=name) for name in addition.price_lists]
    if count := len(addition.facts):
        facts = tr_count("{count:,} fact", "{count:,} facts", count)
        added = (
            marked("{facts} ({late:,} late) from {files}")
            if addition.late
            else marked("{facts} from {files}")
        )
        parts.append(tr(added, facts=facts, late=addition.late, files=", ".join(addition.sources)))
    if count := len(addition.voided):
        parts.append(tr_count("{count:,} void", "{count:,} voids", count))
    return ", ".join(parts)

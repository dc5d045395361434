from collections.abc import Iterable, Sequence
from typing import Any

import click
from attrs import fields

from cli.help_sections import Command
from cli.main import FOUND_SOMETHING
from cli.options import Session, at_option, fleet_options, month_named, query
from cli.output import Output, figure
from domain.translation import tr
from projections.audit import audit_result
from projections.audit.audit_result import GIFT_REASONS, Audit, Figures
from projections.wording.labels import BASES

# What --list names: the report's field, and the type of its entries.
_LISTS = {
    "cases": ("cases", audit_result.Case),
    "lines": ("worst_lines", audit_result.FlaggedLine),
    "commitments": ("ending_commitments", audit_result.EndingCommitment),
    "limits": ("near_limit", audit_result.NearLimit),
    "gifts": ("unpaid_gifts", audit_result.UnpaidGift),
}
_FILTERS = ("start", "end", "months", "kinds", "clauses", "tariffs")
_FIGURES = ("Differences", "Findings", "Overcharged", "Undercharged", "Contestable", "Rests on")
_FOLDED = ("Mostly", "Rests on", "Tariff", "As of", "Findings", "Differences")
_NUMBERS = ("Lines", *_FIGURES[:-1], "Days", "Exit fee", "Limit", "Spend", "%")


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
    help="Only this month.",
)
@click.option("--kind", "kinds", multiple=True, metavar="KIND", help="Such as wrong_price.")
@click.option("--clause", "clauses", multiple=True, metavar="NAME", help='"dopuna 8", or dopuna.')
@click.option("--on-tariff", "tariffs", multiple=True, metavar="NAME", help="Or an operator.")
@click.option("--ending-within", default=30, metavar="DAYS", help="For commitments. Default: 30.")
@click.option("--near-limit", default=80, metavar="PERCENT", help="For limits. Default: 80.")
@click.option("--top", type=int, metavar="N", help="Entries in each list. Default: 10.")
@click.option("--all", "whole", is_flag=True, help="Every entry of each list.")
@click.option("--list", "only", type=click.Choice(list(_LISTS)), help="Only this list, whole.")
@at_option
@fleet_options
@query()
def command(session: Session, top: int | None, whole: bool, only: str | None, **asked: Any) -> int:
    """Sum up differences and findings across all lines, with the worst lines first.

    It also lists commitments about to end, lines near a limit, and mTON gifts that nobody paid
    for. A filter may repeat. Exits with 1 on a difference, a finding or an unpaid gift.

    \b
    Example:
      tefter audit --at 2026-06-30 --workers 4
      tefter audit --month 2026-06 --on-tariff mtel --list lines --format csv
    """
    if session.tariff and not session.files:
        session.messages.warn("--tariff opens lines that have no start. The filter is --on-tariff.")
    if top is None and not whole and only in (None, "cases"):
        top = 10
    found = session.ledger.audit(session.line, known_at=session.known_at, top=top, **asked)
    out = session.out
    if out.format == "json" and not only:
        out.json(found)
    elif out.format == "text" and not only:
        _print_text(out, found, asked)
    else:
        _print_list(out, found, *_LISTS[only or "cases"])
        for caveat in found.caveats:
            session.messages.warn(caveat)
    return FOUND_SOMETHING if found.found_something else 0


def _print_list(out: Output, found: Audit, name: str, kind: type[Any]) -> None:
    entries = getattr(found, name)
    columns = [field.name for field in sorted(fields(kind), key=lambda field: field.inherited)]
    rows = ([_cell(getattr(entry, column)) for column in columns] for entry in entries)
    if out.format == "json":
        out.json_list(name, entries)
    elif out.format == "csv":
        out.csv(columns, rows)
    else:
        out.table(columns, rows, right=[column.lower() for column in _NUMBERS])


def _cell(value: object) -> object:
    return " ".join(value) if isinstance(value, tuple) else value


def _print_text(out: Output, found: Audit, asked: dict[str, Any]) -> None:
    _print_totals(out, found, is_filtered=any(asked[name] for name in _FILTERS))
    rows = ((e.line, e.tariff, *_figures(e), e.kinds[0]) for e in found.worst_lines)
    header = ("Line", "Tariff", *_FIGURES, "Mostly")
    _section(out, _title("Worst lines", found.flagged_count, found.worst_lines), header, rows)
    for by in ("kind", "clause", "tariff", "month"):
        groups = ((g.name or "none", g.lines, *_figures(g)) for g in getattr(found, f"by_{by}"))
        _section(out, None, (f"By {by}", "Lines", *_FIGURES), groups)
    _print_watched(out, found, asked["ending_within"], asked["near_limit"])
    out.caveats(found.caveats)
    if found.worst_lines:
        worst = found.worst_lines[0]
        command = "reconcile" if worst.differences or worst.contestable else "history"
        out.line()
        out.paragraph(f"Next, with the same files and prices: tefter {command} --line {worst.line}")


def _print_totals(out: Output, found: Audit, *, is_filtered: bool) -> None:
    lines = f"{found.lines:,} {'line' if found.lines == 1 else 'lines'}"
    within = ", within the filters given" if is_filtered else ""
    if found.flagged_count:
        out.line(
            f"Differences or findings on {found.flagged_count:,} of {lines}{within}.", bold=True
        )
    else:
        out.line(f"No differences or findings on {lines}{within}.", bold=True)
    parts = [
        f"{figure(km)} rests on {tr(BASES[b])}" for b, km in found.overcharged_by_basis.items()
    ]
    parts += [f"{figure(km)} falls away with {r}" for r, km in found.overcharged_by_reading.items()]
    parts += [f"{figure(found.put_right)} was later put right"] if found.put_right else []
    checked = f"{found.checked:,} of the operator's {found.claims:,} figures"
    incomplete = f"{found.incomplete_lines:,} of {lines}: see the notes at the end"
    out.pairs(
        [
            ("Overcharged", f"{figure(found.overcharged)} KM" if found.overcharged else None),
            *(("", part) for part in parts),
            ("Undercharged", f"{figure(found.undercharged)} KM" if found.undercharged else None),
            ("Contestable", f"{figure(found.contestable)} KM" if found.contestable else None),
            ("Unpaid gifts", f"{found.unpaid_gift_count:,}" if found.unpaid_gift_count else None),
            ("Checked", checked if found.claims else "no figures of the operator's are on record"),
            ("Incomplete", incomplete if found.incomplete_lines else None),
        ]
    )


def _print_watched(out: Output, found: Audit, days: int, percent: int) -> None:
    ending, near, gifts = found.ending_commitments, found.near_limit, found.unpaid_gifts
    _section(
        out,
        _title(f"Commitments ending within {days} days", found.ending_count, ending),
        ("Line", "Tariff", "As of", "Ends", "Days", "Exit fee", "Rests on"),
        (
            (e.line, e.tariff, e.at.date(), e.ends, e.days_left,
             "unknown" if e.exit_fee is None else e.exit_fee, e.basis)
            for e in ending
        ),
    )  # fmt: skip
    _section(
        out,
        _title(f"Lines at {percent} % of a limit or more", found.near_limit_count, near),
        ("Line", "Tariff", "As of", "Status", "Level", "Limit", "Spend", "%", "Rests on"),
        (
            (e.line, e.tariff, e.at.date(), e.status, e.level, e.limit, figure(e.spend), e.percent,
             e.basis)
            for e in near
        ),
    )  # fmt: skip
    _section(
        out,
        _title("Gifts accepted with no payment on record", found.unpaid_gift_count, gifts),
        ("Line", "Accepted", "Melody", "Giver", "Why"),
        ((e.line, e.at, e.melody, e.giver, GIFT_REASONS[e.reason]) for e in gifts),
    )


def _title(words: str, count: int, shown: Sequence[object]) -> str:
    return f"{words} ({len(shown):,} of {count:,})" if count > len(shown) else words


def _section(
    out: Output, title: str | None, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """A column with nothing in it is left out, so that the table fits a terminal."""
    if not (table := list(rows)):
        return
    used = [n for n in range(len(header)) if any(row[n] is not None for row in table)]
    out.line()
    if title:
        out.line(title, bold=True)
    out.table(
        [header[n] for n in used], ([row[n] for n in used] for row in table), _NUMBERS, fold=_FOLDED
    )


def _figures(of: Figures) -> tuple[object, ...]:
    amounts = (
        figure(km) if km else None for km in (of.overcharged, of.undercharged, of.contestable)
    )
    return of.differences or None, of.findings or None, *amounts, of.basis

"""An audit as one page of HTML, which leads from a total to its lines and on to their rows."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple, TextIO

from projections.audit import audit_drilldown as drilldown
from projections.audit.audit_drilldown import GroupKey
from projections.audit.audit_result import LISTS, AuditedLine
from projections.audit.audit_summary import compared_month, totals
from projections.audit.audit_tables import Table, as_text
from projections.verdict.kind_names import basis_name, event_name, kind_name
from tefter.documents.audit_content import AuditContent
from tefter.documents.pages import page_parts

_WATCHED = ("ending_commitments", "near_limit", "unpaid_gifts")
_MOST_WATCHED = 500


class _Month(NamedTuple):
    period: str
    overcharged: Decimal
    is_earlier: bool = False


def write_audit_page(content: AuditContent, file: TextIO) -> None:
    values = audit_values(content)
    places = {entry.place for each in values["lists"].values() for entry in each.shown}
    # The anchors are numbers, because a tariff's name may be any text.
    anchors: dict[GroupKey, str] = {key: f"g{n}" for n, key in enumerate(values["lists"], 1)}
    anchors |= {("watched", name): name for name in values["watched"]}
    parts = page_parts(
        "audit.html",
        **values,
        anchors=anchors,
        lines=_lines(content, places),
        list_link=lambda key: f"#{anchors[key]}",
        line_link=lambda entry: f"#l{entry.place}",
    )
    file.writelines(parts)


def audit_values(content: AuditContent) -> dict[str, Any]:
    """Return what the templates are filled from, but for `list_link` and `line_link`."""
    audit = content.audit
    return {
        "words": content.words,
        "content": content,
        "audit": audit,
        "tables": content.tables,
        "totals": totals(audit),
        "before": compared_month(audit),
        "months": _months(content),
        "lists": drilldown.line_lists(audit, content.lines()),
        "watched": {name: (count, table) for name, count, table in _watched(content)},
        "as_text": as_text,
        "main_amount": drilldown.main_amount,
        "rows_shown": drilldown.rows_shown,
        "kind_name": kind_name,
        "event_name": event_name,
        "basis_name": basis_name,
    }


def _months(content: AuditContent) -> list[_Month]:
    audit = content.audit
    amounts = dict.fromkeys(content.scope.months, Decimal())
    amounts |= {each.name: each.overcharged for each in audit.by_month if each.name}
    months = [_Month(*each) for each in sorted(amounts.items())]
    before = compared_month(audit)
    return [_Month(before.month, before.overcharged, True), *months] if before else months


def _lines(content: AuditContent, places: set[int]) -> Iterator[tuple[int, AuditedLine, object]]:
    most = drilldown.rows_a_line(content.audit, len(places))
    for place, line in enumerate(islice(content.lines(), max(places, default=0)), 1):
        if place in places:
            yield place, line, drilldown.rows_shown(line, most)


def _watched(content: AuditContent) -> Iterator[tuple[str, int, Table]]:
    for name in _WATCHED:
        if count := getattr(content.audit, LISTS[name]):
            table = content.tables.of_list(name, content.entries)
            yield name, count, table._replace(rows=list(islice(table.rows, _MOST_WATCHED)))

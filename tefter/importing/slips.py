"""Likely slips in a fact that was typed in. It is recorded all the same, with a warning."""

from collections.abc import Iterator, Mapping
from itertools import islice

from domain.calendar import day_of
from domain.events.facts import BillClaimed, Credited, Fact, Started
from domain.translation import tr
from tefter.complaints.repository import held_under
from tefter.store.events import LINES_END
from tefter.view import View


def slips_in(fact: Fact, columns: Mapping[str, object], view: View) -> Iterator[str]:
    """The view already holds the fact."""
    if isinstance(fact, Credited) and str(columns.get("amount", "")).strip().startswith("-"):
        yield tr(
            "A credit is money given back, whatever its sign. To take one back, run `tefter "
            "undo` and record a reversal."
        )
    if isinstance(fact, Credited) and (other := _other_line_complained_of(fact, view)):
        yield tr(
            "Complaint {id} is about {line}, so this credit does not settle it. If the number or "
            "the ref is mistyped, run `tefter undo`.",
            id=fact.ref,
            line=other,
        )
    standing = [each for own in view.timelines_tied_to(fact.line) for each in own.facts]
    has_other_lines = len(list(islice(view.store.streams("", LINES_END), 2))) > 1
    if len(standing) == 1 and has_other_lines and not isinstance(fact, Started):
        yield tr(
            "The ledger had nothing on {line}. If the number is mistyped, run `tefter undo`.",
            line=fact.line,
        )
    if isinstance(fact, BillClaimed) and any(_is_rival(fact, each) for each in standing):
        yield tr(
            "Another bill for {period} bears the same day, so this one counts as its correction. "
            "If the other was mistyped, void it.",
            period=fact.period,
        )


def _other_line_complained_of(credit: Credited, view: View) -> str | None:
    complaint = held_under(view, credit.ref) if credit.ref else None
    if complaint is None or not complaint.stands:
        return None
    line = complaint.receipt.line
    return None if line in dict(view.streams_tied_to(credit.line)) else line


def _is_rival(bill: BillClaimed, other: Fact) -> bool:
    if not isinstance(other, BillClaimed) or other.period != bill.period or other.item or bill.item:
        return False
    return day_of(other.at) == day_of(bill.at) and other.amount != bill.amount

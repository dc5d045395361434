"""One complaint in full: what was known and said at each step, and how it stands now."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from domain.calendar import local
from domain.money import plain_km, to_km
from domain.translation import joined, tr
from projections.columns import recorded_time
from projections.complaints import points
from projections.complaints.points import Point, point_name
from projections.wording import Language, words_for
from tefter.complaints.aggregate import Answer, Complaint
from tefter.complaints.answering import point_in
from tefter.complaints.judging import Judgement
from tefter.complaints.listing import judged_entry
from tefter.complaints.reports import (
    AnswerGiven,
    ComplaintReport,
    OpenPoint,
    PointDecided,
    Refund,
)
from tefter.store.events import PointUpheld


def report_of(complaint: Complaint, now: Judgement, today: date) -> ComplaintReport:
    receipt, words = complaint.receipt, words_for(now.view.rules.prices)
    still_open = points.undecided(now.found, map(point_in, complaint.officers_decisions()))
    return ComplaintReport(
        complaint=judged_entry(complaint, None, today, now),
        received_by=receipt.by,
        note=receipt.note,
        about=tuple(each.name for each in receipt.about),
        start=local(receipt.start) if receipt.start else None,
        end=local(receipt.end) if receipt.end else None,
        answers=tuple(_answer(each, words) for each in complaint.answers),
        refunds=tuple(
            Refund(at=local(each.at), amount=plain_km(each.amount), note=each.note)
            for each in now.refunds
        ),
        faults=tuple(_by_name(points.proved_points(now.found), words)),
        open_points=tuple(_by_name(map(points.point_of, still_open), words)),
        changed=_change(complaint.answers[-1], now, words) if complaint.answers else None,
    )


def _answer(answer: Answer, words: Language) -> AnswerGiven:
    given = answer.given
    decided = (
        PointDecided(
            decision="upheld" if isinstance(each, PointUpheld) else "rejected",
            kind=each.kind,
            title=point_name(point_in(each), words),
            at=local(each.at),
            amount=None if each.amount is None else to_km(each.amount, 2),
            clause=each.clause,
            proved=each.proved,
            by=each.by,
            why=each.why,
        )
        for each in answer.points
    )
    return AnswerGiven(
        at=given.day,
        by=given.by,
        why=given.why,
        digest=given.digest,
        recorded=recorded_time(given.recorded),
        owed=to_km(given.amount, 2),
        points=tuple(decided),
    )


def _by_name(found: Iterable[Point], words: Language) -> Iterator[OpenPoint]:
    named: defaultdict[str, list[Point]] = defaultdict(list)
    for point in found:
        named[point.name].append(point)
    for name, own in named.items():
        amount = to_km(sum(each.amount or 0 for each in own), 2) or None
        yield OpenPoint(name=name, kind=own[0].kind, title=point_name(own[0], words), amount=amount)


def _change(answer: Answer, now: Judgement, words: Language) -> str | None:
    """A refund changes what is still owed, and not the verdict."""
    then, today = to_km(answer.given.overcharged, 2), to_km(now.overcharged, 2)
    if then == today:
        return None
    change = tr(
        "Later facts have changed the verdict. The answer found {then} overcharged, and today's "
        "records give {today}.",
        then=words.money(then),
        today=words.money(today),
    )
    return joined(" ", [change, tr("Answer the complaint again.")])

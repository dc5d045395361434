"""Deciding a complaint's points, and recording the answer in one transaction."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from domain.errors import InputError
from domain.events.facts import Upheld
from domain.replay import run
from domain.translation import tr
from projections.casefile.case import covered_period
from projections.complaints import points
from projections.complaints.points import Point
from tefter.access import LedgerAccess
from tefter.complaints.aggregate import Complaint
from tefter.complaints.judging import Judgement, as_then, options_of, subject_of
from tefter.complaints.repository import complaint_named, save
from tefter.store.application import Batch
from tefter.store.database import Conflict
from tefter.store.events import (
    ComplaintAnswered,
    PointDecided,
    PointRejected,
    PointUpheld,
)


class Ruling(NamedTuple):
    """What the officer says."""

    day: date
    uphold: Sequence[str]
    reject: Sequence[str]
    by: str | None
    why: str | None


def point_in(event: PointDecided) -> Point:
    return Point(*(getattr(event, name) for name in Point._fields))


def record_answer(access: LedgerAccess, number: str, ruling: Ruling) -> None:
    complaint = complaint_named(access.listed_view(), number)
    access = as_then(access, complaint.last_judged())
    before = Judgement.of(access, complaint.number, complaint.receipt)
    # No answer is recorded that could not then be written.
    covered_period(
        run(before.timeline, before.view.rules), complaint.receipt.start, complaint.receipt.end
    )
    decided = _decided(complaint, before, ruling)
    facts = _new_facts(before, [point_in(e) for e in decided if isinstance(e, PointUpheld)])
    view, after = before.view, before.with_facts(facts)
    batch, streams = Batch(view.store), dict(view.streams_tied_to(complaint.receipt.line))
    if any(batch.head(stream).version != version for stream, version in streams.items()):
        raise Conflict
    for line, own in groupby(facts, attrgetter("line")):
        batch.add(line, own)
    given = ComplaintAnswered(
        day=ruling.day,
        by=ruling.by,
        why=ruling.why,
        digest=view.moment.digest,
        overcharged=after.overcharged,
        amount=after.amount,
        checked=after.is_checked,
        streams={stream: batch.head(stream).version for stream in streams},
        options=options_of(access.settings),
    )
    complaint.answer(given, decided)
    save(batch, complaint)
    view.store.commit(batch)


def _decided(complaint: Complaint, judged: Judgement, ruling: Ruling) -> list[PointDecided]:
    found, timeline, by = judged.found, judged.timeline, ruling.by
    upheld, rejected = _chosen(complaint, judged, ruling)
    faultless = [
        Point(points.RECORD, record.at, label=subject_of(record, timeline).name)
        for record in points.faultless(judged.checked_records, found, timeline)
    ]
    return [
        *(
            PointUpheld(**each._asdict(), proved=True, by=by)
            for each in points.proved_points(found)
        ),
        *(PointUpheld(**each._asdict(), by=by, why=ruling.why) for each in upheld),
        *(PointRejected(**each._asdict(), proved=True, by=by) for each in faultless),
        *(PointRejected(**each._asdict(), by=by, why=ruling.why) for each in rejected),
    ]


def _chosen(
    complaint: Complaint, judged: Judgement, ruling: Ruling
) -> tuple[list[Point], list[Point]]:
    """Return the points that the officer upholds and rejects, without those already so decided."""
    found, timeline = judged.found, judged.timeline
    if proved := [name for name in ruling.reject if points.is_proved(name, found, timeline)]:
        raise InputError(
            tr(
                '--reject: "{name}" was overcharged by the terms, so it cannot be rejected. If the '
                "record or a price is wrong, correct that first.",
                name=proved[0],
            )
        )
    to_uphold = [name for name in ruling.uphold if not points.is_proved(name, found, timeline)]
    upheld = points.chosen_points(to_uphold, "--uphold", found, timeline)
    rejected = points.chosen_points(ruling.reject, "--reject", found, timeline)
    if both := [each for each in upheld if each in rejected]:
        raise InputError(tr('"{name}" is both upheld and rejected. Choose one.', name=both[0].name))
    return _not_yet(upheld, PointUpheld, complaint), _not_yet(rejected, PointRejected, complaint)


def _not_yet(chosen: Iterable[Point], decision: type, complaint: Complaint) -> list[Point]:
    earlier = [point_in(e) for e in complaint.officers_decisions() if isinstance(e, decision)]
    return [each for each in chosen if each not in earlier]


def _new_facts(judged: Judgement, upheld: Iterable[Point]) -> list[Upheld]:
    timeline = judged.timeline
    held = {fact.content() for fact in timeline.facts if isinstance(fact, Upheld)}
    facts = (points.upheld_fact(each, judged.number, timeline) for each in upheld if each.amount)
    return [fact for fact in facts if fact.content() not in held]

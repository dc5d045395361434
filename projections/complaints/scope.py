"""The part of a line's reconciliation that a complaint about some records is about."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from attrs import evolve

from domain.calendar import first_day, instant, month_of, start_of
from domain.errors import InputError
from domain.events.facts import BalanceClaimed, BillClaimed, Fact
from domain.line.timeline import Timeline
from domain.translation import tr
from projections.explanation.selection import facts_named
from projections.reconcile.reconciliation import LineReconciliation, Question
from projections.verdict.amounts import overcharged_by, to_fening, total


def records_named(timeline: Timeline, names: Iterable[str], option: str = "--about") -> list[Fact]:
    """Return the standing records with these ids, references or rows."""
    records: dict[int, Fact] = {}
    for name in names:
        if not (named := standing_records(timeline, name)):
            raise InputError(
                tr(
                    '{option}: no record has the id, reference or row "{name}". `tefter history` '
                    "shows the references.",
                    option=option,
                    name=name[:60],
                )
            )
        records |= {fact.seq: fact for fact in named}
    return list(records.values())


def standing_records(timeline: Timeline, name: str) -> list[Fact]:
    replayed = {fact.seq for fact in timeline.facts}
    return [fact for fact in facts_named(timeline, name) if fact.seq in replayed]


class Scope:
    """A bill stands for its month too, and a balance for all that led up to it."""

    def __init__(self, timeline: Timeline, records: Sequence[Fact]) -> None:
        self._references = {timeline.reference_of(fact.seq) for fact in records}
        self._spans = [span for fact in records if (span := _summed_up_by(fact))]

    def holds(self, at: datetime | None, *references: str | None) -> bool:
        if self._references.intersection(filter(None, references)):
            return True
        return at is not None and any(instant(at) in span for span in self._spans)

    def holds_question(self, question: Question) -> bool:
        return self.holds(question.at, *question.references)

    def of(self, found: LineReconciliation) -> LineReconciliation:
        differences = tuple(e for e in found.differences if self.holds(e.at, e.reference))
        questions = tuple(filter(self.holds_question, found.questions))
        overcharged = overcharged_by(differences)
        refunded = total(each.refunded for each in differences)
        absorbed = total(each.absorbed for each in differences)
        return evolve(
            found,
            differences=differences,
            contestable=tuple(e for e in found.contestable if self.holds(e.at, e.reference)),
            questions=questions,
            overcharged=overcharged,
            certain=min(found.certain, overcharged),
            refunded=refunded,
            absorbed=absorbed,
            owed=to_fening(overcharged - refunded - absorbed),
            in_question=min(found.in_question, total(each.amount for each in questions)),
        )


def _summed_up_by(fact: Fact) -> range | None:
    if isinstance(fact, BillClaimed):
        first, following = month_of(first_day(fact.period))
        return range(start_of(first), start_of(following))
    return range(fact.at + 1) if isinstance(fact, BalanceClaimed) else None

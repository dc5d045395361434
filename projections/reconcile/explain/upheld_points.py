"""Contestable points and questions that the operator has upheld, and that are therefore owed."""

from collections.abc import Hashable, Iterable

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Basis
from domain.events.facts import Fact, Upheld
from domain.money import Money
from projections.reconcile.comparison import Cause, ContestablePoint, Fault, Values
from projections.reconcile.explain.questions import OpenQuestion

UPHELD = "upheld"
Taken = dict[Hashable, Money]  # by the identity of a figure


def with_upheld(
    listed: Iterable[Fact], points: list[ContestablePoint], questions: list[OpenQuestion]
) -> tuple[list[Fault], list[ContestablePoint], list[OpenQuestion]]:
    """Return what was upheld as faults, and the points and questions that are left.

    An answer grants only what the records still raise, and no more than the amount that it named.
    A point and a question on one record are about the same money, so what one gets the other loses.
    """
    faults: list[Fault] = []
    for upheld in (each for each in listed if type(each) is Upheld):
        grant = _Grant(upheld)
        if upheld.label:
            questions = grant.questions_left(questions)
            points = _points_less(points, grant.by_record)
        else:
            points = [left for each in points if (left := grant.point_left(each))]
            questions = _questions_less(questions, grant.by_record)
        faults += grant.faults
    return faults, points, questions


class _Grant:
    def __init__(self, upheld: Upheld) -> None:
        self._upheld, self._left = upheld, upheld.amount
        self.faults: list[Fault] = []

    @property
    def by_record(self) -> Taken:
        return {fault.identity: fault.amount for fault in self.faults}

    def point_left(self, point: ContestablePoint) -> ContestablePoint | None:
        if not (point.amount and self._upheld.covers(point.kind, point.at)):
            return point
        rest = point.amount - self._take(point.at, point.fact, point.amount, point.clause)
        return point._replace(amount=rest) if rest else None

    def questions_left(self, questions: list[OpenQuestion]) -> list[OpenQuestion]:
        """A figure that hangs on two presumptions leaves both, so that it is never owed twice."""
        asked = next((e for e in questions if e.unknown.key == self._upheld.label), None)
        if asked is None:
            return questions
        clause = asked.unknown.clause
        taken = {e.identity: self._take(e.at, e.claim, e.amount, clause) for e in asked.stakes}
        left = (
            _question_less(each, taken)
            if each is asked or (each.is_presumed and asked.is_presumed)
            else each
            for each in questions
        )
        return list(filter(None, left))

    def _take(self, at: Instant, record: Fact | None, most: Money, clause: str | None) -> Money:
        amount = min(most, self._left)
        if amount > 0:
            self._left -= amount
            self.faults.append(_fault(self._upheld, at, record or self._upheld, amount, clause))
        return amount


def _questions_less(questions: list[OpenQuestion], taken: Taken) -> list[OpenQuestion]:
    return list(filter(None, (_question_less(each, taken) for each in questions)))


def _question_less(question: OpenQuestion, taken: Taken) -> OpenQuestion | None:
    if not any(taken.get(each.identity) for each in question.stakes):
        return question
    left = (e._replace(amount=e.amount - taken.get(e.identity, 0)) for e in question.stakes)
    stakes = [each for each in left if each.amount > 0]
    return question._replace(stakes=stakes) if stakes else None


def _points_less(points: list[ContestablePoint], taken: Taken) -> list[ContestablePoint]:
    left = []
    for point in points:
        if not (point.amount and point.fact and point.fact.seq in taken):
            left.append(point)
        elif (rest := point.amount - taken[point.fact.seq]) > 0:
            left.append(point._replace(amount=rest))
    return left


def _fault(upheld: Upheld, at: Instant, record: Fact, amount: Money, clause: str | None) -> Fault:
    values: Values = {"point": upheld.item, "complaint": upheld.ref}
    claimed = max(record.charged or 0, amount)
    if isinstance(record, facts.BillClaimed):
        claimed, values["period"] = record.amount, record.period
    due = claimed - amount
    if isinstance(record, facts.BalanceClaimed):
        claimed, due = record.amount, record.amount + amount
    return Fault(at, record, claimed, due, Cause(UPHELD, values, clause), Basis.STATED, clause)

"""Contestable points and questions that the operator has upheld, and that are therefore owed."""

from collections.abc import Hashable, Iterable

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Basis
from domain.events.facts import Fact, Upheld
from domain.money import Money
from projections.reconcile.comparison import Cause, ContestablePoint, Fault, Values
from projections.reconcile.explain.questions import OpenQuestion, Stake

UPHELD = "upheld"


def with_upheld(
    listed: Iterable[Fact], points: list[ContestablePoint], questions: list[OpenQuestion]
) -> tuple[list[Fault], list[ContestablePoint], list[OpenQuestion]]:
    """Return what was upheld as faults, and the points and questions that are left.

    An answer grants only what the records still raise, and no more than the amount that it named.
    """
    faults: list[Fault] = []
    for upheld in (each for each in listed if type(each) is Upheld):
        grant = _Grant(upheld)
        if upheld.label:
            questions = grant.questions_left(questions)
        else:
            points = [left for each in points if (left := grant.point_left(each))]
        faults += grant.faults
    return faults, points, questions


class _Grant:
    def __init__(self, upheld: Upheld) -> None:
        self._upheld, self._left = upheld, upheld.amount
        self.faults: list[Fault] = []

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
        left = []
        for question in questions:
            shares_figures = question is asked or (question.is_presumed and asked.is_presumed)
            if not (shares_figures and any(taken.get(e.identity) for e in question.stakes)):
                left.append(question)
            elif stakes := _less(question.stakes, taken):
                left.append(question._replace(stakes=stakes))
        return left

    def _take(self, at: Instant, record: Fact | None, most: Money, clause: str | None) -> Money:
        amount = min(most, self._left)
        if amount > 0:
            self._left -= amount
            self.faults.append(_fault(self._upheld, at, record or self._upheld, amount, clause))
        return amount


def _less(stakes: list[Stake], taken: dict[Hashable, Money]) -> list[Stake]:
    left = (each._replace(amount=each.amount - taken.get(each.identity, 0)) for each in stakes)
    return [each for each in left if each.amount > 0]


def _fault(upheld: Upheld, at: Instant, record: Fact, amount: Money, clause: str | None) -> Fault:
    values: Values = {"point": upheld.item, "complaint": upheld.ref}
    claimed = max(record.charged or 0, amount)
    if isinstance(record, facts.BillClaimed):
        claimed, values["period"] = record.amount, record.period
    due = claimed - amount
    if isinstance(record, facts.BalanceClaimed):
        claimed, due = record.amount, record.amount + amount
    return Fault(at, record, claimed, due, Cause(UPHELD, values, clause), Basis.STATED, clause)

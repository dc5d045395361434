"""A number outlives its subscriptions. Each has its own holder, money and bills."""

from collections.abc import Callable
from functools import cached_property

from domain.calendar import DAY_SECONDS, day_of, period_of
from domain.events import facts
from domain.events.enums import Stage
from domain.events.facts import Fact
from domain.line.aggregate import Line
from domain.line.terms_interface import terms_named
from domain.line.timeline import Timeline
from domain.money import Money

# The state of one subscription once the bills for all these facts have been issued.
Replay = Callable[[list[Fact], int], Line]
_UNTIL_BILLED = 70 * DAY_SECONDS  # after the last record reached the operator


def split(timeline: Timeline, replay: Replay) -> list[Timeline]:
    """Return a timeline for each subscription, the earliest first."""
    parts = [_Part(Stage.UNOPENED, replay)]
    for fact in timeline.facts:
        part = parts[-1]
        if part.is_followed_by(fact):
            if part.stage == Stage.RUNNING:
                part.facts.append(facts.Superseded(at=fact.at, line=fact.line, file=fact.file))
            parts.append(part := _Part(part.stage, replay))
        part.add(fact)
    for place in range(len(parts) - 1, 0, -1):
        _hand_back(parts[place], parts[place - 1])
    return timeline.parts([(part.facts, part.predecessor) for part in parts])


class _Part:
    def __init__(self, predecessor: Stage, replay: Replay) -> None:
        self.facts: list[Fact] = []
        self.stage, self.predecessor, self._replay = Stage.UNOPENED, predecessor, replay

    def is_followed_by(self, fact: Fact) -> bool:
        """An `open` on a running line only restates it."""
        if isinstance(fact, facts.Opened):
            return self.stage == Stage.TERMINATED
        return isinstance(fact, facts.Activated) and self.stage != Stage.UNOPENED

    def add(self, fact: Fact) -> None:
        self.facts.append(fact)
        if fact.rank == facts.START:
            self.stage = Stage.RUNNING
        elif fact.rank == facts.END and self.stage == Stage.RUNNING:
            self.stage = Stage.TERMINATED

    @cached_property
    def line(self) -> Line:
        last = max(max(each.at, getattr(each, "received", None) or 0) for each in self.facts)
        return self._replay(self.facts, last + _UNTIL_BILLED)

    @property
    def is_postpaid(self) -> bool:
        return terms_named(self.line.tariff.terms).postpaid

    def gap_to_bill(self, claim: facts.BillClaimed) -> Money | None:
        totals = (bill.total for bill in self.line.bills if bill.period == claim.period)
        return min((abs(total - claim.amount) for total in totals), default=None)


def _hand_back(new: _Part, old: _Part) -> None:
    """Give the old subscription the claims on its last bills, and what is paid toward them."""
    if not old.is_postpaid:
        return
    owed, paid, kept, handed = -old.line.balance, [], list[Fact](), list[Fact]()
    for fact in new.facts:
        if isinstance(fact, facts.Paid):
            is_old = owed > 0 and not new.is_postpaid
            paid += [fact.amount] * is_old
        elif isinstance(fact, facts.TakenBack):
            is_old = fact.amount in paid
        else:
            is_old = _is_claim_on(old, new, fact)
        (handed if is_old else kept).append(fact)
        owed -= fact.change if is_old and isinstance(fact, facts.MoneyIn) else 0
    new.facts = kept
    old.facts += handed


def _is_claim_on(old: _Part, new: _Part, fact: Fact) -> bool:
    if facts.claims_penalty(fact):
        return facts.Committed not in map(type, new.facts)
    if not isinstance(fact, facts.BillClaimed):
        return False
    if not new.is_postpaid or fact.period < period_of(day_of(new.facts[0].at)):
        return True
    bills = (each for each in new.facts if isinstance(each, facts.BillClaimed) and not each.item)
    same = (e for e in bills if (e.at, e.period, e.invoice) == (fact.at, fact.period, fact.invoice))
    total = next(same, fact) if fact.item else fact  # an invoice's items go with its total
    of_old, of_new = old.gap_to_bill(total), new.gap_to_bill(total)
    return of_old is not None and (of_new is None or of_old < of_new)

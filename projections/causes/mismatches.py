"""Which of a line's figures a replay does not give. It is a quick, crude examination."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from operator import attrgetter

from domain.calendar import Instant, first_day, month_of, start_of
from domain.events import facts
from domain.events.facts import Fact
from domain.events.price import UNLISTED
from domain.line.state import Bill
from domain.line.timeline import Timeline
from domain.line.usual_prices import precision_of
from domain.money import FENING, Money, rounded
from domain.prices.root_cause import RootCause
from projections.causes.charges import ChargedLine, Key, Timed, claim_on, is_rounded_twice

_AT = attrgetter("at")


def is_alike(claim: Fact, claimed: Money, due: Money) -> bool:
    return 2 * abs(claimed - due) <= precision_of(claim)


def mismatches(
    timeline: Timeline, line: ChargedLine, end: Instant, causes: Sequence[RootCause] = ()
) -> set[int]:
    """Return the `seq` of each figure on a record, a renewal or a bill that the replay lacks."""
    due, wrong = line.amounts | dict(_due_for_claims(timeline, line)), set()
    for fact in timeline.facts[: bisect_right(timeline.facts, end, key=_AT)]:
        if type(fact) is facts.RenewalClaimed and fact.seq not in due:
            wrong.add(fact.seq)
        elif fact.charged != due.get(fact.seq, 0):
            excess = excess_of(fact, due.get(fact.seq, 0), line, timeline)
            if excess and not is_rounded_twice(fact, excess, causes):
                wrong.add(fact.seq)
    return wrong


def _due_for_claims(timeline: Timeline, line: ChargedLine) -> Iterator[tuple[Key, Money]]:
    for key, amount in line.amounts.items():
        if type(key) is Timed and (claim := claim_on(key, timeline)):
            yield claim.seq, amount


def excess_of(claim: Fact, due: Money, line: ChargedLine, timeline: Timeline) -> Money | None:
    """Return how much more than `due` the operator took, or None if this claim does not tell."""
    if isinstance(claim, facts.BillClaimed):
        bill = next((each for each in line.bills if each.period == claim.period), None)
        is_whole = bill and not bill.partial and bill.basis not in UNLISTED and claim.item is None
        return _excess_of_bill(claim.amount, bill, line, timeline) if bill and is_whole else None
    if claim.charged is None:
        return None
    return 0 if is_alike(claim, claim.charged, due) else claim.charged - due


def _excess_of_bill(
    billed: Money, bill: Bill, line: ChargedLine, timeline: Timeline
) -> Money | None:
    """Return what it asks beyond its records. A minimum may have absorbed any part of theirs."""
    if abs(billed - bill.total) <= FENING:
        return 0
    days = month_of(first_day(bill.period))
    first, end = (bisect_left(timeline.facts, start_of(day), key=_AT) for day in days)
    on_records = sum(
        each.charged - line.amounts.get(each.seq, 0)
        for each in timeline.facts[first:end]
        if each.rank != facts.CLAIM and each.charged is not None
    )
    if bill.minimum is not None and abs(on_records) > FENING:
        return None
    excess = rounded(billed - bill.total - on_records, FENING)
    return excess if abs(excess) > FENING else 0

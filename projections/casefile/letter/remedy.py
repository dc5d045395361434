"""The money that a letter asks for: a corrected bill where it may be unpaid, or else a refund."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from domain.events import facts
from domain.money import FENING, Money, from_km
from domain.translation import tr, tr_count
from projections.casefile.case import Case
from projections.casefile.letter.grievances import (
    may_be_unordered,
    month_billed,
    owed_on,
    still_owed,
)
from projections.verdict.amounts import to_fening, total
from projections.wording import Language


def disputed_by_month(case: Case) -> dict[str, Decimal]:
    amounts: defaultdict[str, Decimal] = defaultdict(Decimal)
    for difference in still_owed(case):
        amounts[month_billed(difference, case)] += owed_on(difference)
    for point in case.found.contestable:
        amounts[month_billed(point, case)] += point.amount or 0
    return {month: amounts[month] for month in sorted(amounts) if amounts[month]}


def is_postpaid(case: Case) -> bool:
    return bool(case.run.line.bills) or case.run.line.period is not None


def may_be_unpaid(month: str, case: Case) -> bool:
    """Payments settle the oldest bill first. One that the records do not show may not be made."""
    if not is_postpaid(case):
        return False
    bills = [bill for bill in case.run.line.bills if bill.period <= month]
    if not bills or bills[-1].period != month:
        return True
    added = total(e.difference for e in case.found.differences if month_billed(e, case) <= month)
    return _paid_in(case) + FENING < sum(bill.total for bill in bills) + from_km(added)


def _paid_in(case: Case) -> Money:
    listed = case.run.timeline.facts
    opening = next((e.amount or 0 for e in listed if isinstance(e, facts.Started)), 0)
    return opening + sum(e.change for e in listed if isinstance(e, facts.MoneyIn) and e.seq > 0)


def demands(case: Case, words: Language) -> Iterator[str]:
    disputed = disputed_by_month(case)
    unpaid = [month for month in disputed if may_be_unpaid(month, case)]
    in_all = case.found.owed + _contested(case)
    to_correct = min(to_fening(total(disputed[month] for month in unpaid)), in_all)
    if len(unpaid) == len(disputed):
        to_correct = in_all
    if in_all > to_correct:
        yield tr("I ask you to refund {amount}.", amount=words.money(in_all - to_correct))
    if to_correct:
        yield tr_count(
            "I ask you to send me a corrected bill for {months}, lower by {amount}.",
            "I ask you to send me corrected bills for {months}, lower by {amount} in all.",
            min(len(unpaid), 2),  # the sentence has no number for a noun to agree with
            months=_months(unpaid, words),
            amount=words.money(to_correct),
        )
    if unordered := total(e.amount for e in case.found.questions if may_be_unordered(e)):
        yield tr(
            "Unless you can prove the order, I ask you to give back the {amount} charged for it.",
            amount=words.money(to_fening(unordered)),
        )


def remarks_on_the_sum(case: Case, words: Language) -> Iterator[str]:
    found, contested = case.found, _contested(case)
    if any(may_be_unpaid(month, case) for month in disputed_by_month(case)):
        yield tr("If I have paid by the time that you answer, please refund the amount instead.")
    if found.owed and contested:
        yield tr(
            "The sum is {owed} that was overcharged, and {contested} that I contest.",
            owed=words.money(found.owed),
            contested=words.money(contested),
        )
    if found.owed and to_fening(found.refunded):
        refunded = words.money(to_fening(found.refunded))
        yield tr("The {amount} that you have already refunded is taken off.", amount=refunded)
    if found.owed and to_fening(found.absorbed):
        absorbed = words.money(to_fening(found.absorbed))
        yield tr("I leave out {amount}, which was due anyway as minimum spend.", amount=absorbed)


def _contested(case: Case) -> Decimal:
    return to_fening(total(each.amount for each in case.found.contestable))


def _months(months: list[str], words: Language) -> str:
    if len(months) <= 3:
        return words.listing(map(words.month, months))
    return f"{words.month(months[0])} – {words.month(months[-1])}"

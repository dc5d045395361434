"""Postpaid billing: calendar months, proration by days, bills, and payments against them."""

from collections import Counter

from domain.calendar import Day, month_of, period_of, start_of
from domain.events.enums import Basis, Event, Kind, Stage, Topic
from domain.events.outcomes import Proration, Share, total_of
from domain.line.contract import Contract
from domain.line.state import Bill, Period
from domain.money import FENING, rounded, vat_in
from domain.prices.price import weakest
from domain.prices.tariff import Tariff
from domain.terms import terms_named


def open_period(line: Contract, *, whole_month: bool = False) -> None:
    first, end = month_of(line.today)
    tariffs = [(first if whole_month else line.today, line.tariff.name)]
    partial = whole_month and line.today != first
    line.period = Period(first, end, tariffs if line.stage == Stage.RUNNING else [], partial)


def turn_month(line: Contract) -> None:
    issue_bill(line, line.today - 1)
    if line.stage == Stage.RUNNING:
        line.forfeit(line.allowances, line.terms.clause(Topic.FORFEIT), causes=(line.tariff_cause,))
        open_period(line)
        line.terms.give_tariff_allowances(line)
        line.terms.month_began(line)


def issue_bill(line: Contract, last_day: Day) -> None:
    """Bill the running period, counting the tariff's days up to and including `last_day`."""
    period = line.period
    assert period is not None
    name, causes = period_of(period.first), (line.tariff_cause,)
    _charge_monthly(line, period, last_day)
    line.terms.bill_closing(line, period, last_day)
    exact, total = period.total, rounded(period.total, FENING)
    basis, vat = weakest(*period.bases), vat_in(total)
    clause = terms_named(line.tariff.terms).clause(Topic.BILL)  # a further bill has one too
    line.charge(
        Kind.ROUNDING, total - exact, clause, Basis.PUBLISHED,
        item=name, causes=causes, own=False, details={"exact": exact},
    )  # fmt: skip
    line.period = None
    line.bills.append(
        Bill(
            name, line.now, total, vat, period.charges, period.counted, period.minimum,
            period.partial, further=not period.tariffs, basis=basis,
        )
    )  # fmt: skip
    settle(line)
    line.note(
        Event.BILL, None, clause, total, basis, item=name, causes=causes, own=False,
        details={"vat": vat},
    )  # fmt: skip


def settle(line: Contract) -> None:
    """Set what was paid in against the bills, the oldest first."""
    while line.bills_settled < len(line.bills):
        bill = line.bills[line.bills_settled]
        payment = min(bill.total - bill.paid, max(line.unspent, 0))
        bill.paid += payment
        line.unspent -= payment
        if bill.paid < bill.total or line.unspent < 0:
            return
        line.bills_settled += 1


def _charge_monthly(line: Contract, period: Period, last_day: Day) -> None:
    days = _days_on_each_tariff(line, period, last_day)
    name, length = period_of(period.first), period.end - period.first
    for kind in (Kind.FEE, Kind.MINIMUM):
        shares = tuple(
            Share(name, tariff.name, tariff.monthly, count, length)
            for tariff, count in days.items()
            if tariff.has_minimum == (kind == Kind.MINIMUM)
        )
        if shares:
            _charge_shares(line, period, kind, shares)


def _charge_shares(line: Contract, period: Period, kind: Kind, shares: tuple[Share, ...]) -> None:
    clause, causes = line.terms.clause(Topic(kind)), (line.tariff_cause,)
    if unknown := dict.fromkeys(share.price.name for share in shares if not share.price.known):
        for price_name in unknown:
            line.lack(price_name, clause, causes=causes, own=False)
        return
    amount, counted = rounded(total_of(shares)), None
    if kind == Kind.MINIMUM:
        period.minimum, counted = amount, period.counted
        amount = max(amount - counted, 0)
    line.charge(
        kind, amount, clause, weakest(*(share.price.basis for share in shares)),
        item=period_of(period.first), causes=causes, own=False,
        working=Proration(shares, counted), readings=line.terms.proration_readings(line, period),
    )  # fmt: skip


def _days_on_each_tariff(line: Contract, period: Period, last_day: Day) -> Counter[Tariff]:
    """A tariff whose price changed in the month comes once for each price."""
    days: Counter[Tariff] = Counter()
    waived = line.terms.days_not_due(line, period)
    ends = [first for first, _ in period.tariffs[1:]] + [last_day + 1]
    for (first, name), end in zip(period.tariffs, ends, strict=False):
        edition = line.rules.prices.at(start_of(first))
        for day in range(first, end):
            if start_of(day) >= edition.end:
                edition = line.rules.prices.at(start_of(day))
            if day not in waived:
                days[edition.tariff(name)] += 1
    return days

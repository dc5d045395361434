"""Postpaid billing: calendar months, proration by days, bills, and payments against them."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise

from domain.calendar import Day, day_of, month_of, period_of, start_of
from domain.events.enums import Basis, Event, Kind, Stage, Topic
from domain.events.outcomes import Proration, Share, total_of
from domain.events.price import weakest
from domain.line.contract import Contract
from domain.line.state import Bill, LateCharge, Period
from domain.line.terms_interface import terms_named
from domain.money import FENING, Money, rounded, vat_in
from domain.prices.tariff import Tariff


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
    basis = weakest(*period.bases)
    vat = vat_in(total, line.rules.prices.at(start_of(last_day)).vat_percent)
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
        if len({share.name for share in shares}) > 1 and line.terms.minimums_stand_apart(line):
            period.counted = _counted_part_by_part(period, shares)
        period.minimum, counted = amount, period.counted
        amount = max(amount - counted, 0)
    line.charge(
        kind, amount, clause, weakest(*(share.price.basis for share in shares)),
        item=period_of(period.first), causes=causes, own=False,
        working=Proration(shares, counted), readings=line.terms.proration_readings(line, period),
    )  # fmt: skip


def _counted_part_by_part(period: Period, shares: tuple[Share, ...]) -> Money:
    """What was spent beyond one tariff's part does not make up for another's."""
    sums, spent = pairwise([0, *period.counted_at_switches, period.counted]), Counter[str]()
    for (_, name), (before, after) in zip(period.tariffs, sums, strict=True):
        spent[name] += after - before
    minimums = {name: total_of(each for each in shares if each.name == name) for name in spent}
    return rounded(sum(min(minimums[name], Fraction(amount)) for name, amount in spent.items()))


def bill_that_counts(line: Contract, late: LateCharge) -> Bill | None:
    """Return the earlier bill toward whose minimum a late record goes, if it goes toward one."""
    used = period_of(day_of(late.used))
    bill = next((each for each in line.bills if each.period == used), None)
    if bill is None or bill.minimum is None or not late.counted:
        return None
    return bill if terms_named(line.tariff.terms)().late_roaming_counts_when_used(line) else None


def pay_from_unspent_minimum(line: Contract, bill: Bill, late: LateCharge) -> None:
    amount = min(late.counted, bill.charges.get(Kind.MINIMUM, 0) - bill.minimum_used_later)
    bill.minimum_used_later += amount
    line.charge(
        Kind.MINIMUM, -amount, terms_named(line.tariff.terms).clause(Topic.MINIMUM), bill.basis,
        item=period_of(line.today), causes=(late.cause,), own=False, details={"used": late.used},
        readings=("late_roaming_minimum",),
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

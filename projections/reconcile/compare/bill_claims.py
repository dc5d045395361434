"""`billed` claims. A bill is held against the month's records as the operator priced them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Instant, day_of, first_day, period_of, start_of
from domain.events.enums import Basis, Event, Kind
from domain.events.facts import BillClaimed
from domain.events.outcomes import Outcome
from domain.line.state import Bill
from domain.money import FENING, Money, rounded, to_km
from projections.reconcile.compare import gap_causes
from projections.reconcile.compare.claim_interval import ClaimInterval
from projections.reconcile.compare.drift import Drift
from projections.reconcile.compare.invoices.line_invoices import LineInvoices
from projections.reconcile.compare.vat_rounding import vat_may_explain
from projections.reconcile.comparison import Cause, Comparison, Fault, Skipped, Values, agrees
from projections.reconcile.replay.renewal_history import RenewalHistory
from projections.reconcile.replay.replay_index import ReplayIndex


class Reckoning(NamedTuple):
    """One way in which the month's known faults may have reached the bill."""

    taken: Money  # more than by the terms, in the course of the month
    counted: Money  # the part of that which goes toward the minimum
    rounding_error: Money
    left_out: tuple[Fault, ...] = ()

    def extra(self, bill: Bill) -> Money:
        """A wrong charge below the minimum only takes the place of what the minimum would add."""
        if bill.minimum is None:
            return self.taken
        short = bill.minimum - bill.counted
        return self.taken + max(short - self.counted, 0) - max(short, 0)

    def total(self, bill: Bill, off: Money = 0) -> Money:
        return rounded(_exact(bill) + self.extra(bill) + off, FENING)

    def gives(self, bill: Bill, amount: Money) -> bool:
        return (
            self.total(bill, -self.rounding_error)
            <= amount
            <= self.total(bill, self.rounding_error)
        )


def _exact(bill: Bill) -> Money:
    return bill.total - bill.charges.get(Kind.ROUNDING, 0)


def reckonings(month: ClaimInterval, drift: Drift) -> Iterator[Reckoning]:
    """The likeliest first."""
    shares = [(drift.share_of(movement), movement) for movement in month.movements]
    taken = sum(amount for amount, _ in shares)
    counted = sum(amount for amount, movement in shares if movement.counts)
    gone = sum(fault.amount for fault in month.gone)
    rounding_error = drift.rounding_error_of(month.movements) + sum(
        fault.rounding_error for fault in month.gone
    )
    yield Reckoning(taken + gone, counted, rounding_error)
    yield Reckoning(taken + gone, 0, rounding_error)
    if gone:
        yield Reckoning(taken + gone, counted + gone, rounding_error)
        yield Reckoning(taken, counted, rounding_error)
    for amount, movement in shares:
        if movement.fault:
            rest = counted - amount * movement.counts
            yield Reckoning(taken + gone - amount, rest, rounding_error, (movement.fault,))


class Bills:
    def __init__(
        self, indexed: ReplayIndex, history: RenewalHistory, comparison: Comparison
    ) -> None:
        self.indexed, self.history, self.comparison = indexed, history, comparison
        issued_at, bills = [at for at, _ in indexed.outcomes[Event.BILL]], indexed.run.line.bills
        self.issued = dict(zip(issued_at, bills[len(bills) - len(issued_at) :], strict=True))
        self.claims: defaultdict[int, list[BillClaimed]] = defaultdict(list)  # by the bill's place
        self.strays: set[int] = set()  # the `seq` of each claim for a month that has no bill
        self.last_fault: Fault | None = None  # on the bill before
        places = defaultdict(list)
        for place, bill in self.issued.items():
            places[bill.period].append(place)
        self._invoices = LineInvoices(indexed, comparison)
        self._invoices.check_those_without_a_bill(set(places))
        claims = defaultdict(list)
        for claim in indexed.facts:
            if isinstance(claim, BillClaimed) and claim.period not in self._invoices.periods:
                claims[claim.period].append(claim)
        for period, of_period in claims.items():
            self._assign(of_period, places[period])
        # Charges made after the last bill that the terms give, by month.
        self.afterwards: defaultdict[str, Money] = defaultdict(int)
        for fault in comparison.faults:
            if fault.claim and indexed.has_ended(fault.at) and fault.claim.charged is not None:
                self.afterwards[period_of(day_of(fault.at))] += fault.amount

    def _assign(self, claims: list[BillClaimed], places: list[int]) -> None:
        """A month has several bills when the line ended in it and late records followed."""
        totals = {place: self.issued[place].total for place in places}
        for number, claim in enumerate(claims):
            if not places:
                self.strays.add(claim.seq)
            elif len(places) == len(claims):
                self.claims[places[number]].append(claim)
            elif len(places) > 1 and claim.amount == sum(totals.values()):
                self.comparison.checked.append(claim)
            else:
                issued = [each for each in places if self.issued[each].at <= claim.at]
                self.claims[_nearest(claim, issued or places, totals)].append(claim)

    def close(self, place: int, month: ClaimInterval, drifts: list[Drift]) -> Money | None:
        """Check the claims on a bill. Gives the total that the operator billed, if it says."""
        bill, faults = self.issued[place], list[Fault]()
        if self._invoices.awaits(bill):
            self.claims[place], self.last_fault = self._invoices.check(bill, month), None
            return sum(each.amount for each in self.claims[place]) if self.claims[place] else None
        for claim in self.claims.get(place, ()):
            if any(fault.claimed == claim.amount for fault in faults):
                self.comparison.checked.append(claim)
                continue
            fault = self._compare(claim, place, month, drifts)
            for earlier in faults:
                earlier.put_right = earlier.put_right or claim.at
            if fault and faults:
                # A corrected bill that is still wrong is the same fault, at its last figure.
                self.comparison.faults.remove(faults.pop())
            if fault:
                self._set_against_last(fault)
                faults.append(fault)
                self.comparison.faults.append(fault)
        self.last_fault = faults[-1] if faults else None
        if bill.partial or bill.basis == Basis.UNKNOWN:
            self.leave_open(month, bill.at - 1, bill.counted)
        if place not in self.claims:
            _absorb(bill, month, next(reckonings(month, drifts[0])))
            return None
        return self.claims[place][-1].amount

    def leave_open(self, month: ClaimInterval, at: Instant, counted: Money) -> None:
        """In a month whose bill is not known, a wrong charge may or may not raise it."""
        monthly = self.indexed.tariff(at).monthly
        if monthly.name.endswith(".minimum") and (not monthly.known or counted < monthly.amount):
            for movement in month.movements:
                if movement.fault and movement.counts and movement.amount > 0:
                    movement.fault.may_be_absorbed = True

    def _compare(
        self, claim: BillClaimed, place: int, month: ClaimInterval, drifts: list[Drift]
    ) -> Fault | None:
        bill, comparison = self.issued[place], self.comparison
        if obstacle := ("partial_bill", None) if bill.partial else month.obstacle:
            comparison.skipped.append(Skipped(claim, *obstacle))
            return None
        if self._is_explained(claim, bill, month, drifts) or self._lacks_early_roaming(
            claim, bill, month, drifts[0]
        ):
            if "charged" in month.bases:
                comparison.skipped.append(Skipped(claim, "operator_figures"))
            else:
                comparison.checked.append(claim)
            return None
        if price := self.history.unpriced_between(start_of(first_day(bill.period)), bill.at):
            month.obstacle = "unknown_price", price
            comparison.skipped.append(Skipped(claim, *month.obstacle))
            return None
        comparison.checked.append(claim)
        return self._fault(claim, place, month, drifts)

    def _is_explained(
        self, claim: BillClaimed, bill: Bill, month: ClaimInterval, drifts: list[Drift]
    ) -> bool:
        amounts = {claim.amount, claim.amount - self.afterwards[bill.period]}
        for ways in zip(*(reckonings(month, drift) for drift in drifts), strict=True):
            if way := next((w for w in ways if any(w.gives(bill, a) for a in amounts)), None):
                _absorb(bill, month, way)
                for fault in way.left_out:
                    fault.put_right = claim.at
                return True
        if any(agrees(claim, claim.amount, due) for due in (bill.total, _exact(bill))):
            for movement in month.faults:
                assert movement.fault
                movement.fault.put_right = claim.at
            return True
        way = next(reckonings(month, drifts[0]))
        if is_rounding := vat_may_explain(claim, claim.amount, _exact(bill) + way.extra(bill)):
            _absorb(bill, month, way)
        return is_rounding

    def _lacks_early_roaming(
        self, claim: BillClaimed, bill: Bill, month: ClaimInterval, drift: Drift
    ) -> bool:
        """Late roaming that went on the bill before is one fault, and this bill puts it right."""
        last = self.last_fault
        if last is None or last.put_right or "received" not in last.cause.values:
            return False
        if next(reckonings(month, drift)).gives(bill, claim.amount + last.amount):
            last.put_right = claim.at
        return last.put_right is not None

    def _set_against_last(self, fault: Fault) -> None:
        """A bill may give back what the one before took too much, or take what it left out."""
        last = self.last_fault
        if last and not last.put_right and last.amount == -fault.amount:
            last.put_right = fault.at
            values = fault.cause.values | {"makes_up_for": last.cause.values["period"]}
            fault.cause = fault.cause._replace(values=values)

    def _fault(
        self, claim: BillClaimed, place: int, month: ClaimInterval, drifts: list[Drift]
    ) -> Fault:
        bill, outcome = self.issued[place], self.indexed.entries[place].item
        assert isinstance(outcome, Outcome)
        gone: Values = {"period": bill.period}
        ways = [way for drift in drifts for way in islice(reckonings(month, drift), 2)]
        way, cause = next(self._causes(claim, place, month, ways), (ways[0], None))
        due = way.total(bill)
        cause = cause or gap_causes.no_record(claim.amount - due, gone)
        cause = cause._replace(values=cause.values | gone | {"by_terms": to_km(bill.total, 2)})
        _absorb(bill, month, way)
        span = self.indexed.entries[month.first].at, bill.at - 1
        return Fault(
            claim.at, claim, claim.amount, due, cause, bill.basis, outcome.clause, adds_up=span
        )

    def _causes(
        self, claim: BillClaimed, place: int, month: ClaimInterval, ways: list[Reckoning]
    ) -> Iterator[tuple[Reckoning, Cause]]:
        bill, places = self.issued[place], range(month.first, place)
        gone: Values = {"period": bill.period}
        # The next month's renewals come a second after this bill, so no day's grace is given.
        times = start_of(first_day(bill.period)), bill.at - DAY_SECONDS - 1
        for way in ways:
            in_records = gap_causes.in_records(self.indexed, self.history, places, gone, times)
            suspects = chain(self.suspects(bill, way), in_records)
            gap = claim.amount - _exact(bill) - way.extra(bill)
            if cause := gap_causes.likeliest(suspects, gap, way.rounding_error + FENING // 2):
                yield way, cause

    def suspects(self, bill: Bill, way: Reckoning) -> Iterator[gap_causes.Suspect]:
        counted = bill.counted + way.counted
        return gap_causes.in_monthly_charges(self.indexed, bill, first_day(bill.period), counted)

    def stray(self, claim: BillClaimed) -> Money:
        """A bill that the terms do not give. Returns what it adds to the faults already found."""
        indexed = self.indexed
        if not claim.amount or indexed.ended_before(first_day(claim.period)):
            self.comparison.checked.append(claim)
            due = rounded(self.afterwards[claim.period], FENING)
            if not claim.amount or claim.amount == due:
                return 0
            cause = Cause("no_service", {"stage": "terminated", "period": claim.period})
            self.comparison.faults.append(
                Fault(claim.at, claim, claim.amount, due, cause, Basis.PUBLISHED, None)
            )
            self.afterwards[claim.period] = claim.amount
            return claim.amount - due
        self.comparison.skipped.append(
            Skipped(claim, "no_bill" if indexed.has_start else "no_start")
        )
        return 0


def _nearest(claim: BillClaimed, places: list[int], totals: dict[int, Money]) -> int:
    return min(places, key=lambda place: abs(totals[place] - claim.amount))


def _absorb(bill: Bill, month: ClaimInterval, way: Reckoning) -> None:
    """Mark how much of each wrong charge the minimum would have taken anyway."""
    left = way.taken - way.extra(bill)
    for movement in month.faults:
        if movement.fault and movement.counts and movement.amount > 0:
            movement.fault.absorbed = max(min(movement.amount, left), 0)
            left -= movement.fault.absorbed

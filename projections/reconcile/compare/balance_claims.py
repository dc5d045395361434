"""`balance` claims, held against the replay less all that earlier differences explain."""

from collections.abc import Iterable, Iterator
from itertools import chain

from attrs import evolve

from domain.calendar import day_of, local
from domain.events import facts
from domain.events.enums import Basis, Event, Kind
from domain.events.facts import BalanceClaimed
from domain.events.outcomes import Outcome
from domain.events.price import weakest
from domain.money import FENING, KM, Money, to_km
from projections.reconcile.compare import gap_causes, openings
from projections.reconcile.compare.bill_claims import Bills, reckonings
from projections.reconcile.compare.claim_interval import ClaimInterval
from projections.reconcile.compare.drift import Drift, MoneyRange, no_drift, span_of
from projections.reconcile.compare.unsettled_money import Unsettled, sums_of
from projections.reconcile.comparison import Comparison, Fault, Leeway, Movement, Skipped, Values
from projections.reconcile.replay.renewal_history import RenewalHistory
from projections.reconcile.replay.replay_index import ReplayIndex

_CLOSING_CHARGES = (Kind.FEE, Kind.MINIMUM, Kind.DISCOUNT, Kind.INSTALMENT, Kind.ROUNDING)


def compare_balances_and_bills(
    indexed: ReplayIndex, history: RenewalHistory, comparison: Comparison
) -> None:
    """One walk along the trace, since wrong bills and wrong balances spoil each other."""
    walk = _Walk(indexed, history, comparison)
    for place, (_, item, balance, _) in enumerate(indexed.entries):
        if isinstance(item, Outcome):
            walk.outcome(place, item)
        elif item.rank != facts.USAGE:
            walk.fact(place, item, balance)
        for movement in comparison.movements.get(place, ()):
            walk.move(movement)
    if running := indexed.run.line.period:
        walk.bills.leave_open(walk.month, indexed.end, running.counted)


class _Walk:
    def __init__(
        self, indexed: ReplayIndex, history: RenewalHistory, comparison: Comparison
    ) -> None:
        self.indexed, self.history, self.comparison = indexed, history, comparison
        self.bills = Bills(indexed, history, comparison)
        self.drifts, self.started = no_drift(), False
        self.month, self.since = ClaimInterval(0), ClaimInterval(0)
        self.bases: set[Basis] = set()  # of every charge so far
        self.standing: list[Fault] = []  # the faults that the drift is made of
        self.unbilled: Money = 0
        self.unsettled = Unsettled(indexed, comparison)

    def fact(self, place: int, fact: facts.Fact, balance: Money) -> None:
        if isinstance(fact, facts.Started):
            self._start(place, fact)
        elif isinstance(fact, BalanceClaimed) and fact.at <= self.indexed.end:
            self.balance(place, fact, balance)
        elif isinstance(fact, facts.BillClaimed) and fact.seq in self.bills.strays:
            self.shift(self.bills.stray(fact))

    def _start(self, place: int, fact: facts.Started) -> None:
        ahead = openings.charged_ahead_of(fact, self.indexed)
        if self.started and fact.amount is not None and fact.at <= self.indexed.end:
            self.since.maybe += [-amount for amount in ahead]
            self._restated(place, fact, fact.amount)
        if fact.amount is not None or isinstance(fact, facts.Activated):
            self.drifts, self.standing = no_drift(openings.rounding_of(fact, self.indexed)), []
            self.since = ClaimInterval(place, maybe=ahead)
        elif not self.started:
            self.since = ClaimInterval(place, obstacle=("opening_balance", None))
        if not self.started:
            self.month = ClaimInterval(place)
        self.started = True

    def _restated(self, place: int, opening: facts.Started, amount: Money) -> None:
        """A later `open` is a claim on the balance before it."""
        claim = openings.as_claim(opening, amount)
        entries = self.indexed.entries[self.since.first : place]
        days = openings.days_on_record(entries)
        if days[:1] != [day_of(opening.at)] or entries[0].at < opening.at:
            self.balance(place - 1, claim, self.indexed.entries[place - 1].balance)

    def outcome(self, place: int, outcome: Outcome) -> None:
        self.month.add(outcome)
        self.since.add(outcome)
        if outcome.event == Event.CHARGE:
            self.unbilled += outcome.amount or 0
        elif outcome.event == Event.BILL:
            self._bill(place)
            self.month, self.unbilled = ClaimInterval(place), 0

    def shift(self, amount: Money) -> None:
        self.drifts = [drift.plus(amount) for drift in self.drifts]
        self.since.maybe += [-amount] if amount else []

    def move(self, movement: Movement) -> None:
        self.drifts = [drift.after(movement) for drift in self.drifts]
        self.month.movements.append(movement)
        self.month.taken += 0 if movement.rounding else movement.amount
        if movement.fault:
            self.since.movements.append(movement)
            self.standing.append(movement.fault)

    def _bill(self, place: int) -> None:
        """From here on the month counts as what the operator billed for it."""
        bill, month, found = self.bills.issued[place], self.month, len(self.comparison.faults)
        billed = self.bills.close(place, month, self.drifts)
        self.standing += self.comparison.faults[found:]
        drifts = []
        for drift in self.drifts:
            way = next(reckonings(month, drift))
            total = way.total(bill) if billed is None else billed
            change = total - bill.total - way.taken
            rounding_error = FENING if way.rounding_error and billed is None else 0
            drifts.append(drift.centred().plus(change, rounding_error))
            if drift is self.drifts[0]:
                self.since.maybe += [-change] if change else []
                self.since.suspects += self.bills.suspects(bill, way) if billed is None else ()
                if billed is not None:
                    self._allow_until_sent(place, change)
        self.drifts = drifts
        partial = ("partial_bill", None) if bill.partial and billed is None else None
        self.since.obstacle = self.since.obstacle or month.obstacle or partial

    def _allow_until_sent(self, place: int, change: Money) -> None:
        """The operator may book a bill, and what is wrong with it, only on the day it bears."""
        bill, sent = self.bills.issued[place], self.bills.claims[place][-1].at
        closing = sum(bill.charges.get(kind, 0) for kind in _CLOSING_CHARGES)
        self.unsettled.leeways += [Leeway(bill.at, sent, -change), Leeway(bill.at, sent, -closing)]

    def balance(self, place: int, claim: BalanceClaimed, by_terms: Money) -> None:
        if not self.started:
            self.comparison.skipped.append(Skipped(claim, "no_start"))
            return
        since = self.since
        self.bases |= since.bases - {Basis.ASSUMED, Basis.CHARGED}
        # The balance by the terms at each moment that the claim may be of.
        moments = [by_terms - each for each in self._within_the_day(place, claim)] or [by_terms]
        obstacle = since.obstacle or self._hides_a_topup(place, claim, moments)
        if not obstacle and self._is_explained(place, claim, by_terms):
            if "charged" in since.bases:
                self.comparison.skipped.append(Skipped(claim, "operator_figures"))
            else:
                self.comparison.checked.append(claim)
            self.since = ClaimInterval(place)
            return
        obstacle = obstacle or self._doubt(claim, range(since.first, place))
        self.since = ClaimInterval(place)
        if obstacle:
            self.comparison.skipped.append(Skipped(claim, *obstacle))
            # It may have been given before or after a renewal that was taken late.
            unsettled = self.unsettled.amounts(claim)
            self.since.maybe += [-amount for amount in unsettled]
            if obstacle[0] == "unknown_price":
                self.month.obstacle = self.month.obstacle or obstacle
        else:
            self._put_nearest_first(moments, claim)
            self._add_fault(self._fault(place, claim, moments[0], since))
        self.drifts = _distinct(
            drift.moved_to(each - claim.amount, self.unsettled.span_of(claim).taken_from(each))
            for each in moments
            for drift in self.drifts
        )

    def _within_the_day(self, place: int, claim: BalanceClaimed) -> list[Money]:
        return self.unsettled.within_the_day(place, claim, self.drifts[0])

    def _put_nearest_first(self, moments: list[Money], claim: BalanceClaimed) -> None:
        """Dates alone leave several balances possible, and only the least gap is a fault.

        Where top-ups are presumed, one more is likelier than any loss.
        """
        rounds, lacks_topups = self.drifts[0].rounds, self.indexed.presumes_money_in

        def distance(moment: Money, drift: Drift) -> tuple[bool, Money]:
            gone = moment - drift.amount - claim.amount
            return lacks_topups and gone > 0, abs(gone)

        self.drifts.sort(key=lambda d: (d.rounds != rounds, min(distance(e, d) for e in moments)))
        moments.sort(key=lambda each: distance(each, self.drifts[0]))

    def _hides_a_topup(
        self, place: int, claim: BalanceClaimed, moments: list[Money]
    ) -> tuple[str, None] | None:
        """The size of a presumed top-up is a guess, which the next balance puts right.

        Only a balance that leaves no room for any of it rules it out.
        """
        items = self.indexed.items_in(range(self.since.first, place))
        guess = sum(e.change for e in items if isinstance(e, facts.MoneyIn) and e.seq < 0)
        if not guess:
            return None
        low, high = self.unsettled.span_of(claim)
        least = min(moments) - (guess - KM if claim.amount >= 0 and guess > KM else 0)
        fits = any(least - high <= each.amount <= max(moments) - low for each in self.drifts)
        return ("presumed_topup", None) if fits else None

    def _doubt(self, claim: BalanceClaimed, places: range) -> tuple[str, str | None] | None:
        """Why a balance that disagrees cannot be called wrong, though each record had a price."""
        indexed = self.indexed
        if openings.contradicts_the_given_balance(claim, indexed):
            return "given_balance", None
        price = self.history.unpriced_between(indexed.entries[places.start].at, claim.at)
        if not price:
            return None
        items = indexed.items_in(places)
        silent = any(isinstance(item, facts.Usage) and item.charged is None for item in items)
        return ("unknown_price", price) if silent or not indexed.lists_renewals else None

    def _add_fault(self, fault: Fault) -> None:
        self.comparison.faults.append(fault)
        self.standing.append(fault)
        self.month.gone.append(fault)
        self.month.taken += fault.amount
        self.since.movements.append(Movement(fault.at, fault.amount, False, fault))

    def _is_explained(self, place: int, claim: BalanceClaimed, by_terms: Money) -> bool:
        span = self.unsettled.span_of(claim).taken_from(by_terms)
        passing = [*sums_of(self.unsettled.amounts(claim))]
        passing += self.unsettled.within_the_instant(place, self.drifts[0])
        passing += self._within_the_day(place, claim)
        spans = [MoneyRange(span.low - amount, span.high - amount) for amount in passing]
        # A claim with only a date may fit several moments, and later claims tell which it was.
        tried = [spans] if claim.date_only else [[seen] for seen in spans]
        for lasting, undone in self._corrections(claim):
            if any(self._narrow(seen, lasting) for seen in tried):
                _put_right(undone, claim)
                return True
        if any(seen.low <= 0 <= seen.high for seen in spans):
            _put_right(self.standing, claim)
            self.drifts, self.standing = no_drift(), []
            return True
        is_postpaid = self.indexed.run.line.period is not None or bool(self.bills.issued)
        return is_postpaid and self._is_shown_otherwise(claim, by_terms)

    def _narrow(self, spans: list[MoneyRange], lasting: list[Money]) -> bool:
        drifts = (drift.plus(amount) for amount in lasting for drift in self.drifts)
        fitting = _distinct(filter(None, (each.within(seen) for each in drifts for seen in spans)))
        if fitting and fitting[0].rounds:
            self.comparison.notes.append("rounds_each")
        self.drifts = fitting or self.drifts
        return bool(fitting)

    def _corrections(self, claim: BalanceClaimed) -> Iterator[tuple[list[Money], list[Fault]]]:
        """Changes to the drift that may explain a balance, with the faults that each undoes.

        Those in one list are tried together, so that all that fit stay open.
        """
        sums = list(sums_of(self.since.maybe))
        yield from [(sums, [])] if claim.date_only else (([amount], []) for amount in sums)
        recent = [(each.amount, each.fault) for each in self.since.movements if each.fault]
        for amount, fault in recent:
            yield [-amount], [fault]
        yield [-sum(amount for amount, _ in recent)], [fault for _, fault in recent]

    def _is_shown_otherwise(self, claim: BalanceClaimed, by_terms: Money) -> bool:
        """A postpaid account is often shown as what is owed, or as the unpaid bills alone."""
        span, drift = span_of(claim), self.drifts[0]
        for unbilled, sign in ((False, -1), (True, 1), (True, -1)):
            balance = by_terms + (self.unbilled + self.month.taken if unbilled else 0)
            shown = span if sign > 0 else span.taken_from(0)
            if (sign > 0 or claim.amount > 0) and drift.within(shown.taken_from(balance)):
                self.comparison.notes += ["billed_only"] * unbilled + ["debt_positive"] * (sign < 0)
                return True
        return False

    def _fault(
        self, place: int, claim: BalanceClaimed, by_terms: Money, since: ClaimInterval
    ) -> Fault:
        indexed, drift = self.indexed, self.drifts[0]
        due, span = by_terms - drift.amount, span_of(claim)
        gap, rounding_error = (
            due - claim.amount,
            drift.widest_gap_to(span) if indexed.has_fractions else 0,
        )
        times = indexed.entries[since.first].at, claim.at
        gone: Values = {"since": local(times[0])}
        in_records = gap_causes.in_records(
            indexed, self.history, range(since.first, place), gone, times
        )
        cause = gap_causes.likeliest(chain(since.suspects, in_records), gap, rounding_error)
        cause = cause or gap_causes.no_record(gap, gone)
        cause = cause._replace(values=cause.values | {"by_terms": to_km(by_terms)})
        self.comparison.checked.append(claim)
        basis = weakest(*self.bases, *since.bases)
        fault = Fault(claim.at, claim, claim.amount, due, cause, basis, None)
        return evolve(fault, rounding_error=rounding_error, adds_up=times)


def _distinct(drifts: Iterable[Drift]) -> list[Drift]:
    return list(dict.fromkeys(drifts))


def _put_right(faults: list[Fault], claim: BalanceClaimed) -> None:
    for fault in faults:
        fault.put_right = fault.put_right or claim.at

"""A record's `charged`, held against what that fact itself cost."""

from bisect import insort
from operator import attrgetter

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Basis, Event, Kind, Stage, Topic
from domain.events.facts import Fact
from domain.events.outcomes import Outcome, Penalty
from domain.events.price import weakest
from domain.money import FENING, Money, plain_km, rounded
from projections.reconcile.compare.obstacles import Obstacles
from projections.reconcile.compare.order_causes import order_cause, penalty_sides, refusal_cause
from projections.reconcile.compare.precision import Precision
from projections.reconcile.comparison import (
    UNSOUGHT,
    Cause,
    Comparison,
    Fault,
    Movement,
    Skipped,
    agrees,
    step_of,
)
from projections.reconcile.replay.replay_index import ReplayIndex

_AT = attrgetter("at")
# The terms are silent on these, and an operator's own list may well have a price for them.
_MAY_HAVE_A_FEE = (
    facts.Activated, facts.Renumbered, facts.Transferred, facts.Suspended, facts.Resumed,
)  # fmt: skip
_COMPARED_APART = (facts.RenewalClaimed, facts.BillClaimed)
# What these cost may turn on something from before the records begin.
_AGREED_EARLIER = ("terminate", "switch", "favourite")


def compare_charges(indexed: ReplayIndex, comparison: Comparison) -> None:
    charges, silent = _Charges(indexed, comparison), []
    for fact in indexed.facts:
        if _reaches_operator(fact) > indexed.end:
            continue
        if facts.claims_penalty(fact):
            charges.compare_penalty(fact)
        elif fact.charged is None:
            silent.append(fact)
            if fact.doubt == facts.UNSAVED:
                comparison.skipped.append(Skipped(fact, facts.UNSAVED))
        elif type(fact) not in _COMPARED_APART:
            charges.compare(fact, fact.charged, fact)
    for fact in silent:
        charges.allow_for_rounding(fact)


def _reaches_operator(fact: Fact) -> Instant:
    received: Instant | None = getattr(fact, "received", None)
    return received if received and received > fact.at else fact.at


class _Charges:
    def __init__(self, indexed: ReplayIndex, comparison: Comparison) -> None:
        self.indexed, self.comparison = indexed, comparison
        self.precision, self.obstacles = Precision(indexed), Obstacles(indexed)
        self.shows_rounded = False
        self._penalties_claimed: set[int] = set()

    def allow_for_rounding(self, fact: Fact) -> None:
        """An operator that charges whole fenings does so where it shows no figure, too."""
        indexed = self.indexed
        if self.shows_rounded and indexed.has_fractions and (due := indexed.cost(fact)) % FENING:
            self._move(fact, rounded(due, FENING) - due, rounding=True)
        if rounding_error := self.precision.rounding_error(fact):
            self._move(fact, 0, rounding_error=rounding_error)

    def compare_penalty(self, row: facts.Charged) -> None:
        """A bill's own row for the penalty is a claim on the nearest order that could bring one."""
        indexed, kinds = self.indexed, facts.Terminated | facts.Switched
        orders = [each for each in indexed.facts if isinstance(each, kinds) and each.seq > 0]
        orders.sort(key=lambda each: (not indexed.own.get(each.seq), abs(each.at - row.at)))
        order = next((each for each in orders if each.seq not in self._penalties_claimed), None)
        if order is None:
            self.compare(row, row.amount, row)
            return
        self._penalties_claimed.add(order.seq)
        if order.charged:  # the order gives the operator's figure too, and that is compared
            self.comparison.checked.append(row)
        else:
            self.compare(order, row.amount, row)

    def compare(self, fact: Fact, claimed: Money, claim: Fact) -> None:
        """Hold the figure on `claim` against what `fact` cost. Most often they are one record."""
        indexed, comparison = self.indexed, self.comparison
        if self.obstacles.precedes_records(fact):
            comparison.skipped.append(Skipped(claim, "no_start"))
        elif fact.rank != facts.USAGE and (fault := self._above_subsidy(fact, claimed, claim)):
            self._add(fault, fact, claimed - indexed.cost(fact))
        elif (price := self.obstacles.unknown_price(fact)) is not None:
            comparison.skipped.append(Skipped(claim, "unknown_price", price or None))
            metered = isinstance(fact, facts.Called | facts.DataUsed)
            self._move(fact, 0, rounding_error=step_of(fact) // 2 if metered else 0)
        elif agrees(claim, claimed, due := self._due(fact, claimed)):
            comparison.checked.append(claim)
            if claimed != due:
                self.shows_rounded = True
                self._move(fact, claimed - due, rounding=True)
            if rounding_error := self.precision.rounding_error(fact):
                self._move(fact, 0, rounding_error=min(rounding_error, step_of(fact) - 1))
        else:
            self._disagree(fact, claimed, due, claim)

    def _disagree(self, fact: Fact, claimed: Money, due: Money, claim: Fact) -> None:
        indexed, comparison, rounding_error = self.indexed, self.comparison, step_of(fact) // 2
        rating = indexed.ratings.get(fact.seq)
        if (
            rating
            and isinstance(fact, facts.Usage)
            and self.precision.allows(fact, rating, claimed)
        ):
            comparison.checked.append(fact)
            self._move(fact, claimed - due, rounding_error=rounding_error)
        elif obstacle := self.obstacles.to_a_command(fact, claimed, due):
            comparison.skipped.append(Skipped(claim, obstacle, due=due))
            self._move(fact, claimed - due, rounding_error=rounding_error)
        else:
            is_metered = indexed.has_fractions or isinstance(fact, facts.DataUsed)
            hides = isinstance(fact, facts.Usage) and is_metered
            self._add(
                self._fault(fact, claimed, due, claim), fact, claimed - due, rounding_error * hides
            )

    def _add(self, fault: Fault, fact: Fact, taken: Money, rounding_error: Money = 0) -> None:
        self.comparison.checked.append(fault.claim or fact)
        self.comparison.faults.append(fault)
        self._move(fact, taken, fault, rounding_error=rounding_error)

    def _above_subsidy(self, fact: Fact, claimed: Money, claim: Fact) -> Fault | None:
        """With the minimums unknown, "the lesser of" still has one side that is known."""
        if not isinstance(fact, (facts.Terminated, facts.Switched)):
            return None
        own = self.indexed.own.get(fact.seq, ())
        charge = next((each for each in own if isinstance(each.working, Penalty)), None)
        penalty = charge.working if charge else None
        if not charge or not isinstance(penalty, Penalty) or penalty.amount is not None:
            return None
        most = (penalty.subsidy or 0) + sum(self._instalments_brought_due(fact))
        if not penalty.subsidy or claimed <= most:
            return None
        cause = Cause("greater_penalty", {"subsidy": plain_km(penalty.subsidy), "at_most": True})
        basis = Basis.ASSUMED if isinstance(fact, facts.Switched) else Basis.PUBLISHED
        return Fault(claim.at, claim, claimed, most, cause, basis, charge.clause)

    def _due(self, fact: Fact, claimed: Money) -> Money:
        """A row may show, as what was taken, a payment itself or all that leaving brought due."""
        due = self.indexed.cost(fact)
        if fact.rank == facts.USAGE:
            return due
        if isinstance(fact, facts.MoneyIn) and claimed == fact.amount:
            return claimed
        if not isinstance(fact, facts.Terminated):
            return due
        this_month, later = self._instalments_brought_due(fact)
        penalty = self.indexed.own_outcome(fact, Event.CHARGE, Kind.PENALTY)
        sides = (due, *(penalty_sides(penalty) if penalty else ()))
        # This month's instalment is on the last bill in any case, so a figure may leave it out.
        for instalments in (0, this_month + later, later):
            if claimed - instalments in sides:
                return due + instalments
        return min(due, due + this_month + later, key=lambda each: abs(each - claimed))

    def _instalments_brought_due(self, fact: Fact) -> tuple[Money, Money]:
        """Return this month's instalments, and the later ones."""
        this_month, total, entries = 0, 0, self.indexed.entries
        for place in range(self.indexed.place[fact.seq] + 1, len(entries)):
            outcome = entries[place].item
            if not isinstance(outcome, Outcome) or outcome.at > fact.at:
                break
            if outcome.kind == Kind.INSTALMENT:
                this_month += int((outcome.details or {})["each"])
                total += outcome.amount or 0
        return this_month, total - this_month

    def _fault(self, fact: Fact, claimed: Money, due: Money, claim: Fact) -> Fault:
        indexed = self.indexed
        rating, charges = indexed.ratings.get(fact.seq), indexed.charges(fact)
        bases = [charge.basis for charge in charges if charge.basis]
        clause = charges[-1].clause if charges else None
        if rating:
            bases.append(rating.basis)
            clause = clause or rating.clause
        cause, basis = self._cause(fact, claimed, due)
        return Fault(claim.at, claim, claimed, due, cause, weakest(basis, *bases), clause)

    def _cause(self, fact: Fact, claimed: Money, due: Money) -> tuple[Cause, Basis]:
        indexed, rating = self.indexed, self.indexed.ratings.get(fact.seq)
        if outside := indexed.own_outcome(fact, Event.FINDING, Kind.NO_SERVICE):
            stage = str((outside.details or {})["stage"])
            # The number may have had an earlier subscription that the records do not show.
            basis = Basis.ASSUMED if stage == Stage.UNOPENED else Basis.PUBLISHED
            return Cause("no_service", {"stage": stage}), basis
        if claimed > due and (refusal := indexed.own_outcome(fact, Event.REFUSAL)):
            return self._refusal_cause(refusal), self._basis_of_refusal(refusal)
        if rating and isinstance(fact, facts.Usage) and not getattr(fact, "text", None):
            if rating.draws and self.obstacles.left_is_assumed(fact.at):
                return Cause(UNSOUGHT.kind, {"left_assumed": True}), Basis.ASSUMED
            return UNSOUGHT, Basis.PUBLISHED
        cause = self._order_cause(fact, claimed, due)
        may_be_agreed = indexed.begins_mid_life and cause.values.get("free") in _AGREED_EARLIER
        is_guess = isinstance(fact, _MAY_HAVE_A_FEE) or may_be_agreed
        return cause, Basis.ASSUMED if is_guess else Basis.PUBLISHED

    def _refusal_cause(self, refusal: Outcome) -> Cause:
        cause = refusal_cause(refusal)
        if refusal.kind == Kind.NOT_ELIGIBLE and "to" in (refusal.details or {}):
            mistyped = self.indexed.terms(refusal.at).clause(Topic.MISTYPED)
            return cause._replace(values=cause.values | {"mistyped": mistyped})
        return cause

    def _order_cause(self, order: Fact, claimed: Money, due: Money) -> Cause:
        indexed = self.indexed
        terms = indexed.terms(order.at - 1 if isinstance(order, facts.Switched) else order.at)
        event = "terminate" if facts.claims_penalty(order) else order.event
        if due or not (clause := terms.free_by(event)):
            return order_cause(indexed.charges(order), claimed, due)
        return Cause("not_chargeable", {"free": event}, clause)

    def _basis_of_refusal(self, refusal: Outcome) -> Basis:
        if refusal.kind != Kind.INSUFFICIENT_FUNDS:
            return Basis.ASSUMED if refusal.assumes else Basis.PUBLISHED
        # It rests on the balance, and so on every price before it.
        return weakest(*self.indexed.run.line.bases)

    def _move(
        self,
        fact: Fact,
        amount: Money,
        fault: Fault | None = None,
        *,
        rounding: bool = False,
        rounding_error: Money = 0,
    ) -> None:
        indexed, at = self.indexed, _reaches_operator(fact)
        place = indexed.posted.get(fact.seq)
        if place is None:
            place = indexed.place[fact.seq] if at == fact.at else indexed.place_at(at)
        charges = indexed.charges(fact)
        counts = any(c.counted for c in charges) if charges else isinstance(fact, facts.Usage)
        movement = Movement(at, amount, counts, fault, rounding, rounding_error)
        insort(self.comparison.movements[place], movement, key=_AT)

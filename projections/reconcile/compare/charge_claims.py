"""A record's `charged`, held against what that fact itself cost."""

from domain.calendar import Instant, day_of, month_of, start_of
from domain.events import facts
from domain.events.facts import Fact
from domain.events.outcomes import Outcome, Penalty
from domain.money import FENING, Money, plain_km, rounded
from domain.prices.price import weakest
from projections.reconcile.causes.order_causes import (
    free_order,
    order_cause,
    penalty_sides,
    price_name,
    refusal_cause,
)
from projections.reconcile.causes.usage_causes import Fits, likeliest_of_all, usage_causes
from projections.reconcile.compare.replay_index import (
    Cause,
    Comparison,
    Fault,
    Movement,
    ReplayIndex,
    Skipped,
    agrees,
    step_of,
)

_UNSOUGHT = Cause("unexplained", {})
_PURCHASES = facts.PlanOrdered | facts.OptionOrdered | facts.MtonCommanded
# The terms are silent on these, and an operator's own list may well have a price for them.
_MAY_HAVE_A_FEE = (
    facts.Activated, facts.Renumbered, facts.Transferred, facts.Suspended, facts.Resumed,
)  # fmt: skip


def compare_charges(indexed: ReplayIndex, comparison: Comparison, *, guess: bool) -> None:
    charges, silent = _Comparison(indexed, comparison, guess), []
    for fact in indexed.facts:
        if fact.rank == facts.START:
            charges.start(fact)
        if _reaches_operator(fact) > indexed.end:
            continue
        if fact.charged is None:
            silent.append(fact)
        elif not isinstance(fact, facts.RenewalClaimed | facts.BillClaimed):
            charges.compare(fact, fact.charged)
    for fact in silent if charges.shows_rounded else ():
        charges.allow_for_rounding(fact)
    likeliest_of_all(charges.fits)


def _reaches_operator(fact: Fact) -> Instant:
    return max(fact.at, getattr(fact, "received", None) or 0)


class _Comparison:
    def __init__(self, indexed: ReplayIndex, comparison: Comparison, guess: bool) -> None:
        self.indexed, self.comparison, self.guess = indexed, comparison, guess
        self.allowances_guessed_until: Instant = 0
        self.shows_rounded = False
        self.fits: list[Fits] = []
        # When, in each month, an option was first bought that gives nobody knows what.
        self.unknown_options: dict[int, Instant] = {}
        for _, outcome in (*indexed.outcomes["charge"], *indexed.outcomes["finding"]):
            if "option_contents" in outcome.assumes:
                month = month_of(day_of(outcome.at))[0]
                first = self.unknown_options.get(month, outcome.at)
                self.unknown_options[month] = min(first, outcome.at)

    def start(self, fact: Fact) -> None:
        """Records that begin in mid-life may not say what was left of the allowances."""
        if not isinstance(fact, facts.Opened):
            self.allowances_guessed_until = 0
            return
        assumed = self.indexed.run.line.assumptions
        if "opening_allowances" in assumed and not self.allowances_guessed_until:
            self.allowances_guessed_until = start_of(month_of(day_of(fact.at))[1])
        elif "opening_plan" in assumed and fact.item:
            self.allowances_guessed_until = fact.until or self.indexed.end + 1

    def allow_for_rounding(self, fact: Fact) -> None:
        """An operator that charges whole fenings does so where it shows no figure, too."""
        if self.indexed.has_fractions and (due := self.indexed.cost(fact)) % FENING:
            self._move(fact, rounded(due, FENING) - due, rounding=True)

    def compare(self, fact: Fact, claimed: Money) -> None:
        indexed, comparison = self.indexed, self.comparison
        if self._precedes_records(fact):
            comparison.skipped.append(Skipped(fact, "no_start"))
            return
        if fault := self._above_subsidy(fact, claimed):
            comparison.checked.append(fact)
            comparison.faults.append(fault)
            self._move(fact, claimed - indexed.cost(fact), fault)
            return
        if (price := self._unknown_price(fact)) is not None:
            comparison.skipped.append(Skipped(fact, "unknown_price", price or None))
            metered = isinstance(fact, facts.Called | facts.DataUsed)
            self._move(fact, 0, blur=step_of(fact) // 2 if metered else 0)
            return
        due = self._due(fact, claimed)
        if agrees(fact, claimed, due):
            comparison.checked.append(fact)
            if claimed != due:
                self.shows_rounded = True
                self._move(fact, claimed - due, rounding=True)
        elif obstacle := self._obstacle(fact, claimed, due):
            comparison.skipped.append(Skipped(fact, obstacle))
            self._move(fact, claimed - due, blur=step_of(fact) // 2)
        else:
            fault = self._fault(fact, claimed, due)
            comparison.checked.append(fact)
            comparison.faults.append(fault)
            hides = isinstance(fact, facts.Usage) and (
                indexed.has_fractions or isinstance(fact, facts.DataUsed)
            )
            self._move(fact, claimed - due, fault, blur=step_of(fact) // 2 if hides else 0)

    def _above_subsidy(self, fact: Fact, claimed: Money) -> Fault | None:
        """With the minimums unknown, "the lesser of" still has one side that is known."""
        if not isinstance(fact, facts.Terminated | facts.Switched):
            return None
        charge = self.indexed.own_outcome(fact, "charge", "penalty")
        penalty = charge.working if charge else None
        if not isinstance(penalty, Penalty) or penalty.amount is not None or not penalty.subsidy:
            return None
        most = penalty.subsidy + self._instalments_brought_due(fact)
        if claimed <= most:
            return None
        cause = Cause("greater_penalty", {"subsidy": plain_km(penalty.subsidy), "at_most": True})
        basis = "assumed" if isinstance(fact, facts.Switched) else "published"
        return Fault(fact.at, fact, claimed, most, cause, basis, charge.clause if charge else None)

    def _precedes_records(self, fact: Fact) -> bool:
        """Before an `activate` there was no subscription. Before an `open`, nobody knows."""
        start = self.indexed.first_start
        return start is None or (isinstance(start, facts.Opened) and fact.at < start.at)

    def _obstacle(self, fact: Fact, claimed: Money, due: Money) -> str | None:
        """Why a figure that disagrees cannot be called wrong."""
        indexed = self.indexed
        if claimed < due and self._may_be_covered(fact):
            return "unknown_allowance"
        if claimed > due and indexed.own_outcome(fact, "refusal", "unknown_command"):
            return "mistyped_command"
        if indexed.own_outcome(fact, "refusal", "already_subscribed") and not self._knows_mton(
            fact
        ):
            return "unknown_price"
        if not indexed.renewal_in_doubt(fact.at):
            return None
        rating = indexed.ratings.get(fact.seq)
        by_plan = rating and (rating.draws or rating.free in ("throttled", "unlimited"))
        in_doubt = by_plan or claimed < due or indexed.own_outcome(fact, "refusal", "plan_active")
        return "unknown_funds" if in_doubt else None

    def _knows_mton(self, fact: Fact) -> bool:
        """With no price list any word is taken for a melody, and its order subscribes the line."""
        return self.indexed.rules.prices.at(fact.at).mton.price("fee").known

    def _unknown_price(self, fact: Fact) -> str | None:
        """The name of the price that the fact's cost lacks: empty if it has none."""
        rating = self.indexed.ratings.get(fact.seq)
        for price, _ in rating.parts if rating else ():
            if not price.known:
                return price.name
        for outcome in self.indexed.own.get(fact.seq, ()):
            if outcome.basis == "charged":
                return price_name(outcome)
            if outcome.kind == "unpriced":
                return outcome.item or ""
        # A figure of zero that stood in for a price left no charge behind.
        stood_in = not fact.charged and "charged" in self.indexed.run.line.bases
        silent = isinstance(fact, _PURCHASES) and not self.indexed.cost(fact)
        return "" if stood_in and silent and self.indexed.took_effect(fact) else None

    def _due(self, fact: Fact, claimed: Money) -> Money:
        """A row may show, as what was taken, a payment itself or all that leaving brought due."""
        due = self.indexed.cost(fact)
        if isinstance(fact, facts.MoneyIn) and claimed == fact.amount:
            return claimed
        if not isinstance(fact, facts.Terminated):
            return due
        instalments = self._instalments_brought_due(fact)
        penalty = self.indexed.own_outcome(fact, "charge", "penalty")
        sides = penalty_sides(penalty) if penalty else []
        return due + instalments if claimed - instalments in (due, *sides) else due

    def _instalments_brought_due(self, fact: Fact) -> Money:
        total, entries = 0, self.indexed.entries
        for place in range(self.indexed.place[fact.seq] + 1, len(entries)):
            outcome = entries[place].item
            if not isinstance(outcome, Outcome) or outcome.at > fact.at:
                break
            total += (outcome.amount or 0) if outcome.kind == "instalment" else 0
        return total

    def _may_be_covered(self, fact: Fact) -> bool:
        if not self.unknown_options or not isinstance(fact, facts.Usage):
            return False
        return self.unknown_options.get(month_of(day_of(fact.at))[0], fact.at + 1) <= fact.at

    def _fault(self, fact: Fact, claimed: Money, due: Money) -> Fault:
        indexed = self.indexed
        rating, charges = indexed.ratings.get(fact.seq), indexed.charges(fact)
        refusal = indexed.own_outcome(fact, "refusal")
        bases = [charge.basis or "published" for charge in charges]
        clause = next((charge.clause for charge in reversed(charges)), None)
        if rating:
            bases.append(rating.basis)
            clause = clause or rating.clause
        causes = []
        if outside := indexed.own_outcome(fact, "finding", "no_service"):
            cause = Cause("no_service", {"stage": str((outside.details or {})["stage"])})
            # The number may have had an earlier subscription that the records do not show.
            bases.append("assumed" if cause.values["stage"] == "unopened" else "published")
        elif refusal and claimed > due:
            cause = refusal_cause(refusal)
            bases.append(self._basis_of_refusal(refusal))
        elif rating and isinstance(fact, facts.Usage) and not getattr(fact, "text", None):
            causes = usage_causes(fact, rating, claimed, due) if self.guess else [_UNSOUGHT]
            if rating.draws and fact.at < self.allowances_guessed_until:
                bases.append("assumed")
                causes = [c._replace(values=c.values | {"left_assumed": True}) for c in causes]
            cause = causes[0]
        else:
            cause = self._order_cause(fact, claimed, due)
            is_guess = isinstance(fact, _MAY_HAVE_A_FEE) or "before_records" in cause.values
            bases.append("assumed" if is_guess else "published")
        fault = Fault(fact.at, fact, claimed, due, cause, weakest(*bases), clause)
        if rating and causes:
            self.fits.append(Fits(fault, causes, rating.price.name if rating.price else ""))
        return fault

    def _order_cause(self, order: Fact, claimed: Money, due: Money) -> Cause:
        indexed = self.indexed
        left = indexed.tariff(order.at - 1 if isinstance(order, facts.Switched) else order.at)
        free = None if due else free_order(order, left.terms)
        if free and indexed.may_lack_grounds_for(order):
            return free._replace(values=free.values | {"before_records": True})
        return free or order_cause(indexed.charges(order), claimed, due)

    def _basis_of_refusal(self, refusal: Outcome) -> str:
        if refusal.kind != "insufficient_funds":
            return "assumed" if refusal.assumes else "published"
        # It rests on the balance, and so on every price before it.
        return weakest(*self.indexed.run.line.bases)

    def _move(
        self,
        fact: Fact,
        amount: Money,
        fault: Fault | None = None,
        *,
        rounding: bool = False,
        blur: Money = 0,
    ) -> None:
        indexed, at = self.indexed, _reaches_operator(fact)
        place = indexed.posted.get(fact.seq)
        if place is None:
            place = indexed.place[fact.seq] if at == fact.at else indexed.place_at(at)
        charges = indexed.charges(fact)
        counts = any(c.counted for c in charges) if charges else isinstance(fact, facts.Usage)
        self.comparison.movements[place].append(Movement(at, amount, counts, fault, rounding, blur))

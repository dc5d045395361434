"""A record's `charged`, held against what that fact itself cost."""

from domain import facts
from domain.calendar import Instant, day_of, month_of, start_of
from domain.facts import Fact
from domain.money import FENING, Money, plain_km, rounded, to_km
from domain.outcomes import Outcome, Penalty
from domain.prices.price import Price, weakest
from projections.reconcile.books import (
    Books,
    Cause,
    Fault,
    Movement,
    Skipped,
    Tally,
    Values,
    agrees,
    step_of,
)
from projections.reconcile.usage import usage_cause

_PURCHASES = facts.PlanOrdered | facts.OptionOrdered | facts.MtonCommanded


def compare_charges(books: Books, tally: Tally) -> None:
    comparison = _Comparison(books, tally)
    for fact in books.facts:
        if fact.rank == facts.START:
            comparison.start(fact)
        if _reaches_operator(fact) > books.end:
            continue
        if fact.charged is None:
            comparison.allow_for_rounding(fact)
        elif not isinstance(fact, facts.RenewalClaimed | facts.BillClaimed):
            comparison.compare(fact, fact.charged)


def _reaches_operator(fact: Fact) -> Instant:
    return max(fact.at, getattr(fact, "received", None) or 0)


class _Comparison:
    def __init__(self, books: Books, tally: Tally) -> None:
        self.books, self.tally = books, tally
        self.allowances_guessed_until: Instant = 0
        self.funds_guessed = False
        # When, in each month, an option was first bought that gives nobody knows what.
        self.unknown_options: dict[int, Instant] = {}
        for _, outcome in (*books.outcomes["charge"], *books.outcomes["finding"]):
            if "option_contents" in outcome.assumes:
                month = month_of(day_of(outcome.at))[0]
                first = self.unknown_options.get(month, outcome.at)
                self.unknown_options[month] = min(first, outcome.at)

    def start(self, fact: Fact) -> None:
        """Records that begin in mid-life may not say what was left, of money or of allowances."""
        if not isinstance(fact, facts.Opened):
            self.allowances_guessed_until, self.funds_guessed = 0, False
            return
        assumed = self.books.run.line.assumptions
        self.funds_guessed = fact.amount is None
        if "opening_allowances" in assumed and not self.allowances_guessed_until:
            self.allowances_guessed_until = start_of(month_of(day_of(fact.at))[1])
        elif "opening_plan" in assumed and fact.item:
            self.allowances_guessed_until = fact.until or self.books.end + 1

    def allow_for_rounding(self, fact: Fact) -> None:
        """An operator that charges whole fenings does so where it shows no figure, too."""
        if self.books.has_fractions and (due := self.books.cost(fact)) % FENING:
            self._move(fact, rounded(due, FENING) - due, rounding=True)

    def compare(self, fact: Fact, claimed: Money) -> None:
        books, tally = self.books, self.tally
        if not books.has_start:
            tally.skipped.append(Skipped(fact, "no_start"))
            return
        if (price := self._unknown_price(fact)) is not None:
            tally.skipped.append(Skipped(fact, "unknown_price", price or None))
            metered = isinstance(fact, facts.Called | facts.DataUsed)
            self._move(fact, 0, blur=step_of(fact) // 2 if metered else 0)
            return
        due = self._due(fact, claimed)
        if agrees(fact, claimed, due):
            tally.checked.append(fact)
            if claimed != due:
                self._move(fact, claimed - due, rounding=True)
        elif claimed < due and self._may_be_covered(fact):
            tally.skipped.append(Skipped(fact, "unknown_allowance"))
            self._move(fact, claimed - due, blur=step_of(fact) // 2)
        else:
            fault = self._fault(fact, claimed, due)
            tally.checked.append(fact)
            tally.faults.append(fault)
            hides = isinstance(fact, facts.Usage) and (
                books.has_fractions or isinstance(fact, facts.DataUsed)
            )
            self._move(fact, claimed - due, fault, blur=step_of(fact) // 2 if hides else 0)

    def _unknown_price(self, fact: Fact) -> str | None:
        """The name of the price that the fact's cost lacks: empty if it has none."""
        rating = self.books.ratings.get(fact.seq)
        for price, _ in rating.parts if rating else ():
            if not price.known:
                return price.name
        for outcome in self.books.own.get(fact.seq, ()):
            if outcome.basis == "charged":
                return missing_price(outcome)
            if outcome.kind == "unpriced":
                return outcome.item or ""
        # A figure of zero that stood in for a price left no charge behind.
        stood_in = not fact.charged and "charged" in self.books.run.line.bases
        silent = isinstance(fact, _PURCHASES) and not self.books.cost(fact)
        return "" if stood_in and silent and self.books.took_effect(fact) else None

    def _due(self, fact: Fact, claimed: Money) -> Money:
        """A row may show, as what was taken, a payment itself or all that leaving brought due."""
        due = self.books.cost(fact)
        if isinstance(fact, facts.MoneyIn) and claimed == fact.amount:
            return claimed
        if not isinstance(fact, facts.Terminated):
            return due
        instalments = self._instalments_brought_due(fact)
        penalty = self.books.own_outcome(fact, "charge", "penalty")
        sides = _sides(penalty) if penalty else []
        return due + instalments if claimed - instalments in (due, *sides) else due

    def _instalments_brought_due(self, fact: Fact) -> Money:
        total, entries = 0, self.books.entries
        for place in range(self.books.place[fact.seq] + 1, len(entries)):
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
        books = self.books
        rating, charges = books.ratings.get(fact.seq), books.charges(fact)
        refusal = books.own_outcome(fact, "refusal")
        bases = [charge.basis or "published" for charge in charges]
        clause = next((charge.clause for charge in reversed(charges)), None)
        if rating:
            bases.append(rating.basis)
            clause = clause or rating.clause
            if rating.draws and fact.at < self.allowances_guessed_until:
                bases.append("assumed")
        if outside := books.own_outcome(fact, "finding", "no_service"):
            cause = Cause("no_service", {"stage": str((outside.details or {})["stage"])})
        elif refusal and claimed > due:
            cause = refusal_cause(refusal)
            bases.append(self._basis_of_refusal(refusal))
        elif rating and isinstance(fact, facts.Usage) and not getattr(fact, "text", None):
            cause = usage_cause(fact, rating, claimed, due)
        else:
            cause = order_cause(charges, claimed, due)
        return Fault(fact.at, fact, claimed, due, cause, weakest(*bases), clause)

    def _basis_of_refusal(self, refusal: Outcome) -> str:
        if refusal.kind != "insufficient_funds":
            return "assumed" if refusal.assumes else "published"
        # It rests on the balance, and so on every price before it.
        bases = self.books.run.line.bases - {"charged", "unknown"}
        return weakest(*bases, "assumed" if self.funds_guessed else "published")

    def _move(
        self,
        fact: Fact,
        amount: Money,
        fault: Fault | None = None,
        *,
        rounding: bool = False,
        blur: Money = 0,
    ) -> None:
        books, at = self.books, _reaches_operator(fact)
        place = books.posted.get(fact.seq)
        if place is None:
            place = books.place[fact.seq] if at == fact.at else books.place_at(at)
        charges = books.charges(fact)
        counts = any(c.counted for c in charges) if charges else isinstance(fact, facts.Usage)
        self.tally.movements[place].append(Movement(at, amount, counts, fault, rounding, blur))


def missing_price(outcome: Outcome) -> str:
    """The key of the price for which a charge took the operator's figure."""
    match outcome.working:
        case Price(name=name):
            return name
        case Penalty(shares=(share, *_)):
            return share.price.name
    return ""


def refusal_cause(refusal: Outcome) -> Cause:
    return Cause("refused_order", {"refusal": refusal.kind, "item": refusal.item}, refusal.clause)


def order_cause(charges: list[Outcome], claimed: Money, due: Money) -> Cause:
    """For something with one price: a plan, an option, a melody, a penalty."""
    if not claimed:
        return Cause("not_charged", {})
    if not due:
        return Cause("not_chargeable", {})
    for charge in charges:
        if charge.kind == "penalty" and (greater := greater_penalty(charge)):
            if claimed - due == greater[0]:
                return greater[1]
    if claimed == 2 * due or (len(charges) > 1 and claimed - due in [c.amount for c in charges]):
        return Cause("charged_twice", {"each": to_km(claimed - due)})
    if any(charge.kind in ("penalty", "other") for charge in charges):
        return Cause("unexplained", {})
    values: Values = {"price": plain_km(due), "charged_price": plain_km(claimed)}
    return Cause("wrong_price", values | {"item": charges[-1].item if charges else None})


def greater_penalty(charge: Outcome) -> tuple[Money, Cause] | None:
    """How much more the other side of "the lesser of" would be."""
    sides = _sides(charge)
    if not sides or sides[0] == sides[1]:
        return None
    values: Values = {"subsidy": plain_km(sides[0]), "remaining": plain_km(sides[1])}
    return max(sides) - min(sides), Cause("greater_penalty", values, charge.clause)


def _sides(charge: Outcome) -> list[Money]:
    penalty = charge.working
    if isinstance(penalty, Penalty) and penalty.subsidy and penalty.remaining is not None:
        return [penalty.subsidy, penalty.remaining]
    return []

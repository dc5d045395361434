"""Money that was paid in, and that the records leave out."""

from collections.abc import Iterator
from itertools import islice

from domain.calendar import DAY_SECONDS, NEVER, Instant
from domain.events import facts
from domain.events.enums import Event, Kind, Origin, Presumed, Topic
from domain.events.outcomes import Outcome
from domain.line.allowances import contents
from domain.line.terms_interface import terms_named
from domain.money import FENING, KM, Money
from domain.terms.shared.prepaid import Prepaid
from domain.terms.shared.presuming.clues import Clues, Presumption, Unsure
from domain.terms.shared.presuming.coverage import covering

_MOST_TRIED = 3
PROMPTLY = 600  # seconds within which a renewal that a top-up set off is listed


def propose(clues: Clues) -> Iterator[Presumption]:
    """The earliest that is lacking comes first, since it changes all that comes after it."""
    if not clues.mismatches:
        return
    needs = [
        *_for_renewals(clues),
        *_for_late_renewals(clues),
        *_for_orders(clues),
        *_for_free_usage(clues),
    ]
    first = min((each.facts[0].at for each in needs), default=NEVER)
    rises = [] if clues.lists_money_in else list(_for_balances(clues))
    if earlier := tuple(each for each in rises if each.at <= first):
        yield Presumption(Presumed.MISSING_TOPUP, "", earlier, values={"rose": 1})
    yield from sorted(needs, key=lambda each: each.facts[0].at)[:_MOST_TRIED]


def _for_balances(clues: Clues) -> Iterator[facts.Fact]:
    """The rises after a balance with only a date depend on how that one is explained."""
    kind = facts.Paid if terms_named(clues.line.tariff.terms).postpaid else facts.ToppedUp
    opens = {each.seq for each in clues.of(facts.Opened)}
    for claim, claimed, due in clues.wrong(facts.BalanceClaimed):
        if claimed - due >= FENING:
            # On a dated balance's own day it could also count as coming after it, and so twice.
            at = max(claim.at - (claim.seq in opens or claim.date_only), clues.start.at)
            yield clues.fact(kind, at, amount=_whole(claimed - due, claim))
            if claim.date_only:
                return


def _whole(gap: Money, claim: facts.Fact) -> Money:
    """A balance that is rounded hides a little of a top-up, and those are round sums."""
    nearest = (gap + 5 * FENING) // (10 * FENING) * 10 * FENING
    return nearest if claim.places == 2 and abs(nearest - gap) < 2 * FENING and nearest else gap


def _for_renewals(clues: Clues) -> Iterator[Presumption]:
    lapses = clues.outcomes(Event.LAPSED)
    for claim, claimed, due in clues.wrong(facts.RenewalClaimed):
        if due or terms_named(clues.line.tariff.terms).postpaid:
            continue
        # Money that was there when the plan ended renews it then, and not when that was listed.
        near = (each.at - 1 for each in lapses if abs(each.at - claim.at) <= DAY_SECONDS)
        plan = clues.edition(claim.at).plans.get(claim.item or "")
        price = plan.price("price").amount if plan else claimed
        for at in [*islice(near, 1), claim.at]:
            yield _enough(clues, at, price, item=claim.item)


def _for_late_renewals(clues: Clues) -> Iterator[Presumption]:
    """With the balance unknown, charges up to a renewal listed hours late show a short lapse."""
    charged = [record.at for record, claimed, due in clues.wrong(facts.Usage) if claimed > due]
    renewed = clues.outcomes(Event.RENEWED, Kind.PLAN) if charged else []
    for claim in () if clues.line.balance_known else clues.of(facts.RenewalClaimed):
        for renewal in renewed:
            is_late = PROMPTLY < claim.at - renewal.at <= DAY_SECONDS
            if is_late and any(renewal.at <= at < claim.at for at in charged):
                yield _enough(clues, claim.at, claim.charged or 0, item=claim.item, needs=1)


def _for_orders(clues: Clues) -> Iterator[Presumption]:
    charged = {claim.seq for claim, claimed, _ in clues.mismatches if claimed}
    for refusal in clues.outcomes(Event.REFUSAL, Kind.INSUFFICIENT_FUNDS):
        if refusal.causes[0] in charged:
            yield _enough(
                clues,
                refusal.at,
                _price(refusal),
                item=refusal.item,
                needs=1 + clues.lists_money_in,
            )


def _for_free_usage(clues: Clues) -> Iterator[Presumption]:
    """Where no renewals are listed, only free usage shows that a lapsed plan ran again."""
    terms = terms_named(clues.line.tariff.terms)
    lapses = clues.outcomes(Event.LAPSED, Kind.PLAN)
    if not lapses or clues.of(facts.RenewalClaimed) or not issubclass(terms, Prepaid):
        return
    for lapse in lapses:
        edition = clues.edition(lapse.at)
        given = contents(
            edition.plans[lapse.item or ""], Origin.PLAN, NEVER, minutes_to=terms.minutes_to
        )
        covers = covering(given, edition)
        later = [
            (f, claimed < due) for f, claimed, due in clues.wrong(facts.Usage) if f.at >= lapse.at
        ]
        if free := next((f for f, is_free in later if is_free and covers(f)), None):
            was_paid = any(
                lapse.at <= f.at < free.at and f.charged and covers(f) for f, _ in clues.rated
            )
            at, unsure = free.at if was_paid else lapse.at - 1, Unsure(covers, lapse.at)
            yield _enough(clues, at, _price(lapse), item=lapse.item, unsure=unsure)
            return


def _price(outcome: Outcome) -> Money:
    return int((outcome.details or {}).get("price", 0))


def _enough(
    clues: Clues,
    at: Instant,
    price: Money,
    *,
    item: str | None,
    needs: int = 2,
    unsure: Unsure | None = None,
) -> Presumption:
    """Presume the least top-up that covers a price, by the operator's own figures too."""
    balance = next((each.balance for each in reversed(clues.trace.entries) if each.at < at), 0)
    taken = sum(
        due - claimed if isinstance(claim, facts.BalanceClaimed) else claimed - due
        for claim, claimed, due in clues.mismatches
        # A balance with only a date does not correct the funds that a renewal is judged by.
        if claim.at < at and not (claim.date_only and isinstance(claim, facts.BalanceClaimed))
    )
    was_told = any(each.at < at for each in clues.of(facts.BalanceClaimed))
    short = price - balance + taken if clues.line.balance_known else price
    if was_told:  # a hole in the records may have taken more than the mismatches show
        by_the_last = price - _since_last_told(clues, at)
        short = max(short, by_the_last) if clues.line.balance_known else by_the_last
    amount = max(-(-short // KM), 1) * KM  # top-ups are whole marks
    return Presumption(
        Presumed.MISSING_TOPUP,
        "",
        (clues.fact(facts.ToppedUp, at, amount=amount),),
        clause=terms_named(clues.line.tariff.terms).clause(Topic.LAPSE),
        unsure=unsure,
        values={"item": item},
        needs=needs,
    )


def _since_last_told(clues: Clues, at: Instant) -> Money:
    """Return the last balance that the operator listed, with all that it has listed since."""
    balance = 0
    for time, item, _, _ in clues.trace.entries:
        if time >= at:
            break
        if isinstance(item, facts.BalanceClaimed):
            balance = item.amount
        elif isinstance(item, facts.MoneyIn):
            balance += item.change
        elif isinstance(item, facts.Fact):
            balance -= item.charged or 0
    return balance

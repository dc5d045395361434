"""Why an order, a renewal or a penalty may have been charged as it was."""

from domain.events.enums import Kind
from domain.events.outcomes import Outcome, Penalty
from domain.events.price import Price
from domain.money import Money, plain_km, to_km
from projections.reconcile.comparison import Cause, Values


def price_name(outcome: Outcome) -> str:
    """The key in a price list of what a charge was worked out from, known or not."""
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
        if (greater := greater_penalty(charge)) and claimed - due == greater[0]:
            return greater[1]
    twice = claimed == 2 * due or claimed - due in [charge.amount for charge in charges]
    # A melody's renewal at the full price is likelier than two renewals.
    if twice and not any(price_name(charge).endswith(".renewal") for charge in charges):
        return Cause("charged_twice", {"each": to_km(claimed - due)})
    if penalty := next((each for each in charges if each.kind == Kind.PENALTY), None):
        sides = zip(("subsidy", "remaining"), map(plain_km, penalty_sides(penalty)), strict=False)
        return Cause("wrong_penalty", dict(sides), penalty.clause)
    if any(charge.kind == Kind.OTHER for charge in charges):
        return Cause("unexplained", {})
    values: Values = {"price": plain_km(due), "charged_price": plain_km(claimed)}
    values |= {"also_fits": "charged_twice"} if twice else {}
    return Cause("wrong_price", values | {"item": charges[-1].item if charges else None})


def greater_penalty(charge: Outcome) -> tuple[Money, Cause] | None:
    """How much more the other side of "the lesser of" would be."""
    sides = penalty_sides(charge)
    if not sides or sides[0] == sides[1]:
        return None
    values: Values = {"subsidy": plain_km(sides[0]), "remaining": plain_km(sides[1])}
    return max(sides) - min(sides), Cause("greater_penalty", values, charge.clause)


def penalty_sides(charge: Outcome) -> list[Money]:
    penalty = charge.working
    if isinstance(penalty, Penalty) and penalty.subsidy and penalty.remaining is not None:
        return [penalty.subsidy, penalty.remaining]
    return []

"""`renewal` claims, matched with the renewals that the terms give."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from operator import attrgetter

from attrs import define

from domain.calendar import Instant, local
from domain.events import facts
from domain.events.enums import Basis, Event, Kind
from domain.events.outcomes import Outcome
from domain.events.price import Price
from domain.line.timeline import is_implied
from domain.money import Money, plain_km, to_km
from projections.reconcile.compare.order_causes import order_cause, price_name
from projections.reconcile.comparison import (
    HALF_A_PERIOD,
    Cause,
    Comparison,
    Fault,
    Leeway,
    Movement,
    Skipped,
    Values,
    agrees,
    within_a_day,
)
from projections.reconcile.replay.renewal_history import RenewalHistory
from projections.reconcile.replay.replay_index import ReplayIndex

_AT = attrgetter("at")


@define(eq=False)
class Renewal:
    at: Instant
    place: int
    outcome: Outcome
    cost: Outcome | None  # its charge, or the finding that it has no price
    claim: facts.RenewalClaimed | None = None

    @property
    def due(self) -> Money:
        return (self.cost.amount or 0) if self.cost else 0

    @property
    def basis(self) -> Basis:
        return (self.cost and self.cost.basis) or Basis.PUBLISHED


def compare_renewals(indexed: ReplayIndex, history: RenewalHistory, comparison: Comparison) -> None:
    renewals = [
        _renewal(indexed, place, outcome) for place, outcome in indexed.outcomes[Event.RENEWED]
    ]
    claims = [f for f in indexed.run.timeline.beside_usage if isinstance(f, facts.RenewalClaimed)]
    if not indexed.lists_renewals:
        # The operator's own run of renewals may come some hours after they fall due.
        comparison.leeways += [Leeway(r.at, within_a_day(r.at)[1], -r.due) for r in renewals]
        return
    unmatched = _match(claims, renewals, history)
    for renewal in renewals:
        if renewal.claim is None:
            _lacking(indexed, renewal, comparison)
        else:
            _compare(indexed, renewal, renewal.claim, comparison)
    for claim in unmatched:
        if claim.at <= indexed.end:
            _not_due(indexed, history, claim, _near(renewals, claim), comparison)
    _pair_wrong_dates(comparison.faults)


def _renewal(indexed: ReplayIndex, place: int, outcome: Outcome) -> Renewal:
    for before in range(place - 1, -1, -1):
        item = indexed.entries[before].item
        if not isinstance(item, Outcome) or item.at != outcome.at:
            break
        if item.event in (Event.RENEWED, Event.BILL):
            break
        if item.event == Event.CHARGE or item.kind == Kind.UNPRICED:
            ours = item.causes == outcome.causes
            return Renewal(outcome.at, place, outcome, item if ours else None)
    return Renewal(outcome.at, place, outcome, None)


def _near(renewals: list[Renewal], claim: facts.Fact) -> list[Renewal]:
    first, last = within_a_day(claim.at)
    return renewals[bisect_left(renewals, first, key=_AT) : bisect_right(renewals, last, key=_AT)]


def _match(
    claims: list[facts.RenewalClaimed], renewals: list[Renewal], history: RenewalHistory
) -> list[facts.RenewalClaimed]:
    """The surest pairs first. Gives back the claims that match nothing."""

    def same_item(claim: facts.RenewalClaimed, renewal: Renewal) -> bool:
        return (claim.item or "").lower() == renewal.outcome.item

    def could_be(claim: facts.RenewalClaimed, renewal: Renewal) -> bool:
        return same_item(claim, renewal) or not history.ever_held(claim.item)

    def same_amount(claim: facts.RenewalClaimed, renewal: Renewal) -> bool:
        return claim.charged == renewal.due

    tests: list[Callable[[facts.RenewalClaimed, Renewal], bool]] = [
        lambda claim, renewal: same_item(claim, renewal) and same_amount(claim, renewal),
        same_item,
        lambda claim, renewal: could_be(claim, renewal) and same_amount(claim, renewal),
        could_be,
    ]
    for test in tests:
        left = []
        for claim in claims:
            free = (r for r in _near(renewals, claim) if r.claim is None and test(claim, r))
            if renewal := next(free, None):
                renewal.claim = claim
            else:
                left.append(claim)
        claims = left
    return claims


def _compare(
    indexed: ReplayIndex, renewal: Renewal, claim: facts.RenewalClaimed, comparison: Comparison
) -> None:
    due, cost = renewal.due, renewal.cost
    claimed = due if claim.charged is None else claim.charged
    # The money may have moved at either time.
    if claim.at > renewal.at:
        comparison.leeways.append(Leeway(renewal.at, claim.at, -due))
    elif claim.at < renewal.at:
        comparison.leeways.append(Leeway(claim.at, renewal.at, due))
    if claim.at > indexed.end:
        return
    if cost and (cost.basis == Basis.CHARGED or cost.kind == Kind.UNPRICED):
        comparison.skipped.append(Skipped(claim, "unknown_price", price_name(cost)))
        return
    if _names_another_plan(indexed, renewal, claim):
        comparison.skipped.append(Skipped(claim, "other_plan"))
        comparison.movements[renewal.place].append(Movement(renewal.at, claimed - due, False))
        return
    comparison.checked.append(claim)
    counts = bool(cost and cost.counted)
    if agrees(claim, claimed, due):
        comparison.movements[renewal.place].append(
            Movement(renewal.at, claimed - due, counts, None, True)
        )
        return
    cause = order_cause([cost] if cost else [], claimed, due)
    fault = Fault(claim.at, claim, claimed, due, cause, renewal.basis, renewal.outcome.clause)
    comparison.faults.append(fault)
    comparison.movements[renewal.place].append(Movement(renewal.at, claimed - due, counts, fault))
    if claim.at > renewal.at:
        comparison.leeways.append(Leeway(renewal.at, claim.at, -claimed))
    elif claim.at < renewal.at:
        comparison.leeways.append(Leeway(claim.at, renewal.at, claimed))


def _names_another_plan(
    indexed: ReplayIndex, renewal: Renewal, claim: facts.RenewalClaimed
) -> bool:
    """The plan given with --plan is only the user's memory."""
    start, plans = indexed.first_start, indexed.rules.prices.names("plans")
    is_given = start is not None and is_implied(start) and start.item == renewal.outcome.item
    return is_given and claim.item in plans and claim.item != renewal.outcome.item


def _lacking(indexed: ReplayIndex, renewal: Renewal, comparison: Comparison) -> None:
    if renewal.at > indexed.end or not renewal.due or renewal.cost is None:
        return
    is_undated = "opening_end" in renewal.outcome.assumes
    is_at_the_start = indexed.first_start and renewal.at == indexed.first_start.at
    if is_undated or is_at_the_start:
        return
    if indexed.renewal_in_doubt(renewal.at):
        if not indexed.may_be_unlisted(renewal.at):  # it is no fault, but nothing was taken
            comparison.movements[renewal.place].append(Movement(renewal.at, -renewal.due, False))
        return
    last = within_a_day(renewal.at)[1]
    if last > max(indexed.records_end, indexed.end):
        # The records stop before the operator's time for it is up.
        comparison.leeways.append(Leeway(renewal.at, last, -renewal.due))
        return
    values: Values = {"item": renewal.outcome.item}
    if last > indexed.records_end:
        values["records_end"] = local(indexed.records_end)
    cause, clause = Cause("renewal_missing", values), renewal.outcome.clause
    fault = Fault(renewal.at, None, 0, renewal.due, cause, renewal.basis, clause)
    comparison.faults.append(fault)
    movement = Movement(renewal.at, -renewal.due, bool(renewal.cost.counted), fault)
    comparison.movements[renewal.place].append(movement)


def _not_due(
    indexed: ReplayIndex,
    history: RenewalHistory,
    claim: facts.RenewalClaimed,
    near: list[Renewal],
    comparison: Comparison,
) -> None:
    if obstacle := history.obstacle(claim):
        comparison.skipped.append(Skipped(claim, *obstacle, due=0))
        if obstacle[0] != "no_start":
            _take(indexed, claim, Movement(claim.at, claim.charged or 0, False), comparison)
        return
    item = history.item_meant(claim)
    price = history.price(item, claim.at)
    claimed = price.amount if claim.charged is None else claim.charged
    comparison.checked.append(claim)
    if not claimed:
        return
    twin = next((r for r in near if r.claim and r.outcome.item == item), None)
    if twin:
        values: Values = {"each": to_km(twin.due), "item": item, "first": local(twin.at)}
        cause, basis = Cause("charged_twice", values, twin.outcome.clause), Basis.PUBLISHED
    else:
        cause, basis = history.why_not_renewed(item, claim.at)
    if claim.charged is None:
        cause, basis = _at_list_price(cause, price), Basis.ASSUMED
    fault = Fault(claim.at, claim, claimed, 0, cause, basis, None)
    comparison.faults.append(fault)
    offer = indexed.rules.prices.at(claim.at).options.get(item or "")
    counts = bool(offer and offer.get("in_minimum"))
    _take(indexed, claim, Movement(claim.at, claimed, counts, fault), comparison)


def _take(
    indexed: ReplayIndex, claim: facts.RenewalClaimed, movement: Movement, comparison: Comparison
) -> None:
    """As with a renewal that was due, the money may have moved a day to either side."""
    first, last = within_a_day(claim.at)
    comparison.movements[indexed.place[claim.seq]].append(movement)
    comparison.leeways.append(Leeway(first, claim.at, movement.amount))
    comparison.leeways.append(Leeway(claim.at, last, -movement.amount))


def _at_list_price(cause: Cause, price: Price) -> Cause:
    return cause._replace(values=cause.values | {"list_price": plain_km(price.amount)})


def _pair_wrong_dates(faults: list[Fault]) -> None:
    """A renewal on the wrong day is both one that was not due and one that was not taken."""
    lacking = sorted((each for each in faults if each.claim is None), key=_AT)
    for fault in faults if lacking else ():
        if fault.cause.kind != "renewal_not_due":
            continue
        index = bisect_left(lacking, fault.at, key=_AT)
        beside = lacking[max(index - 1, 0) : index + 1]
        twin = min(beside, key=lambda each: abs(each.at - fault.at))
        if twin.due == fault.claimed and abs(twin.at - fault.at) < HALF_A_PERIOD:
            values = fault.cause.values | {"instead_of": local(twin.at)}
            fault.cause = fault.cause._replace(values=values)

"""Renewals that keep coming early or late, as one fault."""

from collections.abc import Callable
from itertools import pairwise

from domain.calendar import DAY_SECONDS, Instant, day_of, local
from domain.events import facts
from domain.events.enums import Event, Origin, Topic
from domain.events.price import weakest
from domain.line.allowances import contents
from domain.money import Money, plain_km
from domain.terms.shared.prepaid import USUAL_DAYS
from domain.terms.shared.presuming.coverage import covering, paid_units
from projections.reconcile.comparison import Cause, Fault, Values, within_a_day
from projections.reconcile.replay.replay_index import ReplayIndex

_LEAST_MISDATED = 2
_SHORTEST_PERIOD = 2 / 3  # of the right one. A renewal that comes sooner is an extra one


def with_wrong_periods(indexed: ReplayIndex, faults: list[Fault]) -> list[Fault]:
    """Replace each item's misdated renewals, and what followed from them, with their net cost."""
    undue = [each for each in faults if each.cause.kind == "renewal_not_due" and not each.put_right]
    for item in dict.fromkeys(str(each.cause.values["item"]) for each in undue):
        renewing = _Renewing(indexed, item, undue[0].at)
        misdated = [each for each in undue if renewing.is_misdated(each)]
        if sum(each.cause.values["state"] == "on" for each in misdated) >= _LEAST_MISDATED:
            parts = [*misdated, *renewing.consequences(misdated, faults)]
            faults = [*(f for f in faults if f not in parts), renewing.as_one(misdated, parts)]
    return sorted(faults, key=lambda each: each.at)


class _Renewing:
    """A plan, a monthly option or a service, with the times at which the operator renewed it."""

    def __init__(self, indexed: ReplayIndex, item: str, at: Instant) -> None:
        self._indexed, self._item = indexed, item
        edition = indexed.rules.prices.at(at)
        self._offer = edition.plans.get(item) or edition.options.get(item)
        self._days: int | None = self._offer.get("days") if self._offer else None
        self._period = (self._days or USUAL_DAYS) * DAY_SECONDS
        claims = (each for each in indexed.beside_usage if isinstance(each, facts.RenewalClaimed))
        self._listed = [each.at for each in claims if (each.item or item).lower() == item]
        ordered = (o.at for _, o in indexed.outcomes[Event.CHARGE] if o.own and o.item == item)
        self._paid = sorted([*self._listed, *ordered])

    def is_misdated(self, fault: Fault) -> bool:
        values = fault.cause.values
        if values["item"] != self._item or values["state"] not in ("on", "lapsed"):
            return False
        before = max((at for at in self._paid if at < fault.at), default=None)
        is_twin = self._listed.count(fault.at) > 1
        return not is_twin and (
            before is None or fault.at - before >= self._period * _SHORTEST_PERIOD
        )

    def consequences(self, misdated: list[Fault], faults: list[Fault]) -> list[Fault]:
        """Return the renewals that those stand for, and the usage that other dates explain."""
        first, last = misdated[0].at - self._period // 2, misdated[-1].at + self._period * 3 // 2
        covers = self._covers()
        return [
            each
            for each in faults
            if first <= each.at <= last and not each.put_right
            if self._is_lacking(each) or self._turns_on_allowance(each, covers)
        ]

    def _is_lacking(self, fault: Fault) -> bool:
        return fault.claim is None and fault.cause.values.get("item") == self._item

    def _turns_on_allowance(self, fault: Fault, covers: Callable[[facts.Usage], bool]) -> bool:
        record = fault.claim
        if not isinstance(record, facts.Usage) or not covers(record):
            return False
        rating = self._indexed.ratings.get(record.seq)
        return rating is not None and paid_units(record, rating) is not None

    def _covers(self) -> Callable[[facts.Usage], bool]:
        at = self._listed[0]
        minutes_to = getattr(self._indexed.terms(at), "minutes_to", ("bih",))
        given = contents(self._offer, Origin.PLAN, at, minutes_to=minutes_to) if self._offer else []
        return covering(given, self._indexed.rules.prices.at(at))

    def as_one(self, misdated: list[Fault], parts: list[Fault]) -> Fault:
        """It is dated as the last, since its amount is that of all the records."""
        last, paid = misdated[-1], sum(each.claimed for each in parts)
        due = sum(each.due for each in parts) + self._still_to_be_listed(last, parts)
        times = [at for at in self._paid if misdated[0].at - 2 * self._period < at <= last.at]
        apart = sorted(day_of(later) - day_of(earlier) for earlier, later in pairwise(times))
        usual = apart[(len(apart) - 1) // 2]
        values: Values = {
            "item": self._item,
            "shifted": usual == self._days,
            "first": local(misdated[0].at),
            "renewals": len(misdated),
            "days": self._days,
            "charged_days": usual,
            "paid_in_all": plain_km(paid),
            "due_in_all": plain_km(due),
        }
        clause = self._indexed.terms(last.at).clause(Topic.RENEWAL, self._item)
        cause = Cause("wrong_period", values, clause or last.cause.clause)
        basis, excess = weakest(*(each.basis for each in parts)), max(paid - due, 0)
        absorbed = min(sum(each.absorbed for each in parts), excess)
        return Fault(last.at, last.claim, paid, paid - excess, cause, basis, None, None, absorbed)

    def _still_to_be_listed(self, last: Fault, parts: list[Fault]) -> Money:
        """A renewal that falls due as the records end is no fault yet, but the terms give it."""
        lacking = {each.at for each in parts if each.claim is None}
        return sum(
            charge.amount or 0
            for _, charge in self._indexed.outcomes[Event.CHARGE]
            if charge.item == self._item and not charge.own and charge.at not in lacking
            if last.at < within_a_day(charge.at)[0] and charge.at <= self._indexed.end
        )

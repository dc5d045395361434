"""When each plan, monthly option and mTON ran, and why it stopped renewing."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Instant, day_of, local, months_between, months_later
from domain.events import facts
from domain.events.enums import Basis, Event, Kind, Topic
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.events.price import Price, weakest
from domain.money import Money
from projections.reconcile.comparison import Cause, Values, within_a_day
from projections.reconcile.replay.replay_index import ReplayIndex

MTON = Kind.MTON.value
_OF_WHAT_RENEWS = (Kind.PLAN, Kind.MTON_FEE, Kind.MTON)
_OPTION_REACH = 60 * DAY_SECONDS


class StateChange(NamedTuple):
    at: Instant
    state: str  # on, off, lapsed or terminated
    clause: str | None
    source: str | None = None


class RenewalHistory:
    def __init__(self, indexed: ReplayIndex) -> None:
        self.indexed = indexed
        self.changes: defaultdict[str, list[StateChange]] = defaultdict(list)
        self._latest: list[tuple[Instant, str]] = []
        self._plan: str | None = None  # the last one held
        for _, item, _, _ in indexed.entries:
            if isinstance(item, Outcome):
                self._add_outcome(item)
            elif item.rank != facts.USAGE or getattr(item, "text", None):
                self._add_fact(item)

    def _change(self, item: str, change: StateChange, *, is_plan: bool = False) -> None:
        self.changes[item].append(change)
        self._latest.append((change.at, item))
        if is_plan or item in self.indexed.rules.prices.names("plans"):
            self._plan = item

    def _add_outcome(self, outcome: Outcome) -> None:
        event, kind, item = outcome.event, outcome.kind, outcome.item
        if item is None:
            return
        if event == Event.RENEWED or kind in _OF_WHAT_RENEWS:
            state = "lapsed" if event == Event.LAPSED else "on"
            self._change(
                item, StateChange(outcome.at, state, outcome.clause), is_plan=kind == Kind.PLAN
            )
        elif kind == Kind.UNPRICED and item == self.price(MTON, outcome.at).name:
            self._change(MTON, StateChange(outcome.at, "on", outcome.clause))
        elif kind == Kind.UNPRICED and item.startswith("options.") and item.endswith(".price"):
            option = item.removeprefix("options.").removesuffix(".price")
            self._change(option, StateChange(outcome.at, "on", outcome.clause))
        elif event == Event.CHARGE and kind == Kind.OPTION:
            self._change(item, StateChange(outcome.at, "on", outcome.clause))

    def _add_fact(self, fact: Fact) -> None:
        if isinstance(fact, facts.Started):
            if isinstance(fact, facts.Opened) and fact.item:
                has_lapsed = fact.until is not None and fact.until < fact.at
                self._change(
                    fact.item, StateChange(fact.at, "lapsed" if has_lapsed else "on", None)
                )
        elif not self.indexed.took_effect(fact):
            return
        elif isinstance(fact, facts.Terminated):
            for item, changes in self.changes.items():
                if changes[-1].state in ("on", "lapsed"):
                    clause = self._clause(item, fact.at, Topic.LAST_RENEWAL)
                    changes.append(StateChange(fact.at, "terminated", clause, fact.source))
        elif switched_off := self._switched_off(fact):
            self._change(
                switched_off,
                StateChange(fact.at, "off", self._clause(switched_off, fact.at), fact.source),
            )

    def _switched_off(self, fact: Fact) -> str | None:
        """Return what this order gives up. It need not leave any outcome behind."""
        if isinstance(fact, facts.OptionCancelled):
            return fact.item
        if isinstance(fact, facts.PlanCancelled):
            return self._plan_held()
        if isinstance(fact, facts.UssdDialled):
            key, item = self.indexed.rules.prices.at(fact.at).ussd.get(fact.text, ("", ""))
            if key == "ussd_off":
                return self._plan_held()
            return item if key == "ussd" and not self.indexed.own.get(fact.seq) else None
        if isinstance(fact, facts.MtonCommanded | facts.SmsSent):
            return self.indexed.terms(fact.at).service_ended_by(fact.text or "")
        return None

    def _plan_held(self) -> str | None:
        return self._plan if self._plan and self.changes[self._plan][-1].state != "off" else None

    def _clause(self, item: str, at: Instant, topic: Topic = Topic.PLAN_OFF) -> str | None:
        """The clause by which this item stops renewing."""
        if item == MTON or item in self.indexed.rules.prices.names("plans"):
            return self.indexed.terms(at).clause(topic, item)
        return next((change.clause for change in self.changes.get(item, ())), None)

    def ever_held(self, item: str | None) -> bool:
        return (item or "").lower() in self.changes

    def last_change(self, item: str | None, at: Instant) -> StateChange | None:
        changes = self.changes.get(item or "", [])
        index = bisect_right(changes, at, key=itemgetter(0))
        return changes[index - 1] if index else None

    def item_meant(self, claim: facts.RenewalClaimed) -> str | None:
        """A claim that names nothing is about the item with its price, or else the latest."""
        if claim.item:
            return claim.item.lower() if self.ever_held(claim.item) else claim.item
        held = [item for item in self.changes if self.last_change(item, claim.at)]
        priced = [item for item in held if self.price(item, claim.at).amount == claim.charged]
        if len(priced) == 1:
            return priced[0]
        index = bisect_right(self._latest, claim.at, key=itemgetter(0))
        return self._latest[index - 1][1] if index else None

    def price(self, item: str | None, at: Instant) -> Price:
        edition = self.indexed.rules.prices.at(at)
        if (item or "").lower() == MTON:
            return edition.mton.price("fee")
        offer = edition.plans.get(item or "") or edition.options.get(item or "")
        return offer.price("price") if offer else Price(f"options.{item}.price")

    def obstacle(self, claim: facts.RenewalClaimed) -> tuple[str, str | None] | None:
        """Why a claim that matches no renewal cannot be called wrong."""
        start = self.indexed.first_start
        if start is None or (isinstance(start, facts.Opened) and claim.at < start.at):
            return "no_start", None
        item = self.item_meant(claim)
        change, edition = self.last_change(item, claim.at), self.indexed.rules.prices.at(claim.at)
        described = item == MTON or item in edition.plans or item in edition.options
        if change and change.state == "on" and not described:
            return "unknown_price", f"options.{item}.monthly"
        fee = self.price(MTON, claim.at)
        if item == MTON and change and change.state == "on" and not fee.known:
            # With no price list, neither a refused command nor an unpaid fee can be told apart.
            return "unknown_price", fee.name
        if self.indexed.renewal_in_doubt(claim.at):
            return "unknown_funds", None
        if change and change.state == "lapsed" and self._lacks_topups_before(claim.at):
            return "presumed_topup", None
        if claim.charged is None and not self.price(item, claim.at).known:
            return "unknown_price", self.price(item, claim.at).name if item else None
        return None

    def _lacks_topups_before(self, at: Instant) -> bool:
        """Where one is presumed and none is listed, nothing shows that the funds ran short."""
        paid = [each for each in self.indexed.beside_usage if isinstance(each, facts.ToppedUp)]
        return bool(paid) and paid[0].at < at and all(each.seq < 0 for each in paid)

    def why_not_renewed(self, item: str | None, at: Instant) -> tuple[Cause, Basis]:
        """The cause and basis of a renewal that the terms do not give."""
        change = self.last_change(item, at)
        values: Values = {"item": item, "state": change.state if change else None}
        if change is None:
            # Records that begin in mid-life may simply not show the order.
            if isinstance(self.indexed.first_start, facts.Opened):
                return Cause("renewal_not_due", values | {"mid_life": True}), Basis.ASSUMED
            return Cause("renewal_not_due", values), Basis.PUBLISHED
        values["since"] = local(change.at)
        if change.state in ("off", "terminated"):
            values["stopped_by"] = change.source
            return Cause("renewed_after_deactivation", values, change.clause), Basis.PUBLISHED
        basis = (
            weakest(*self.indexed.run.line.bases) if change.state == "lapsed" else Basis.PUBLISHED
        )
        return Cause("renewal_not_due", values, change.clause), basis

    def unpriced_between(self, start: Instant, end: Instant) -> str | None:
        """The missing price of something that was on then, and may have cost we know not what."""
        for item in self.changes:
            change = self.last_change(item, end)
            if change is None or (price := self.price(item, end)).known:
                continue
            # A prepaid option never renews, but may bear on data until the plan's period ends.
            runs_out = item != MTON and not self.indexed.run.line.bills
            if change.at >= start - _OPTION_REACH * runs_out or (
                change.state == "on" and not runs_out
            ):
                return price.name
        return None

    def switched_off(self, start: Instant, end: Instant) -> Iterator[tuple[Money, Cause]]:
        """What the operator would have taken in that time, had it gone on renewing each item."""
        for item, changes in self.changes.items():
            index = bisect_right(changes, end, key=itemgetter(0))
            if index < 2 or changes[index - 1].state != "off":
                continue
            began, stopped = changes[index - 2].at, changes[index - 1].at
            first, last = max(within_a_day(start)[0], stopped), within_a_day(end)[1]
            count = self._renewals(item, began, last) - self._renewals(item, began, first)
            cause = self.why_not_renewed(item, end)[0]
            # One at either end of the time may have fallen outside it.
            for times in range(count, max(count - 3, 0), -1):
                yield times * self.price(item, end).amount, cause

    def _renewals(self, item: str, began: Instant, until: Instant) -> int:
        if plan := self.indexed.rules.prices.at(until).plans.get(item):
            return int((until - began) // (plan.get("days", default=30) * DAY_SECONDS))
        months = months_between(day_of(began), day_of(until))
        return months - (item == MTON and months_later(began, months) > until)

"""Mtel's Dopuna plans (prepaid). Brackets cite its clauses and its price list's parts."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from attrs import define

from domain.calendar import DAY_SECONDS, Instant, days_later, start_of
from domain.events import facts
from domain.events.enums import Basis, Event, Free, Kind, Origin
from domain.line.allowances import Allowance, contents
from domain.line.terms_interface import Terms
from domain.prices.numbering import Destination
from domain.prices.price import Price
from domain.prices.tariff import Offer
from domain.terms.shared.prepaid import USUAL_DAYS, Prepaid, lacks_funds

if TYPE_CHECKING:
    from domain.line.aggregate import Line
    from domain.line.rating import Draws, Parts

_NOTICE_UNITS = {"seconds": "minutes", "sms": "sms", "kb": "data"}


@define(getstate_setstate=False, repr=False)
class Plan:
    name: str
    until: Instant
    cause: int
    lapsed: bool = False
    reminded: bool = False
    throttled: bool = False
    option_used_up: bool = False


@define(getstate_setstate=False, eq=False, repr=False)
class Dopuna(Prepaid):
    name: ClassVar[str] = "dopuna"
    clauses: ClassVar[dict[str, str]] = {
        "scope": "dopuna 5",
        "option": "dopuna 19",
        "forfeit": "dopuna 11",
        "unlimited": "dopuna 10",
        "barred": "dopuna 3",
    }
    minutes_to: ClassVar[tuple[str, ...]] = ("mtel", "mtel-fixed")  # [8]

    plan: Plan | None = None

    def order(self, line: Line, fact: facts.Fact) -> None:
        match fact:
            case facts.PlanOrdered():
                self._plan_on(line, fact, fact.item)
            case facts.PlanCancelled():
                self._plan_off(line, fact.item)
            case facts.FavouriteSet():
                line.favourite = fact.to
            case _:
                super().order(line, fact)

    def ussd(self, line: Line, fact: facts.UssdDialled, key: str, item: str) -> None:
        """[prices 3]"""
        if key == "ussd_on":
            self._plan_on(line, fact, item)
        elif key == "ussd_off":
            self._plan_off(line, item)
        else:
            super().ussd(line, fact, key, item)

    def opened(self, line: Line, fact: facts.Opened) -> None:
        if fact.item is None:
            return
        offer = _offer(line, fact.item)
        line.allowances = [each for each in line.allowances if each.origin != Origin.PLAN]
        self._begin(line, offer, fact.seq, fact.until)
        stated = {
            "seconds": fact.minutes and fact.minutes * 60,
            "sms": fact.sms,
            "kb": fact.volume and fact.volume // 1024,
        }
        for allowance in _plan_allowances(line):
            left = stated[allowance.unit]
            allowance.left = allowance.left if left is None else left
            if left is None or fact.until is None:
                line.assumptions.add("opening_plan")

    # [7, 12, 17] Taking a plan, and giving it up

    def _plan_on(self, line: Line, fact: facts.Order, name: str) -> None:
        offer = _offer(line, name)
        price = offer.price("price")
        if not offer.is_for(line.tariff):
            refused = line.refuses(Kind.NOT_ELIGIBLE, "dopuna 12", item=name)
        elif self.plan and not self.plan.lapsed:
            refused = line.refuses(
                Kind.PLAN_ACTIVE, "dopuna 17", item=name, causes=(self.plan.cause,)
            )
        else:
            refused = lacks_funds(line, price, "dopuna 7", name)
        if refused:
            return
        line.forfeit(_plan_allowances(line), "dopuna 17")
        self._begin(line, offer, fact.seq)
        line.charge_price(Kind.PLAN, price, _for_plan(name, 7, 13), fact.charged, item=name)
        line.note(Event.NOTIFIED, Kind.PLAN_ON, "dopuna 18", item=name)

    def _plan_off(self, line: Line, name: str | None) -> None:
        plan = self.plan
        if plan is None or name not in (None, plan.name):
            refused = line.refuses(Kind.NO_PLAN, "dopuna 17", item=name)
            if refused or plan is None:
                return
        self.plan = None
        line.forfeit(_plan_allowances(line), "dopuna 17", causes=(plan.cause,))
        line.note(Event.NOTIFIED, Kind.PLAN_OFF, "dopuna 18", item=plan.name)

    def _begin(self, line: Line, offer: Offer, cause: int, until: Instant | None = None) -> None:
        if until is None:
            days = offer.get("days", default=USUAL_DAYS)
            whole_days = line.reads("plan_expiry", "end_of_day")
            until = start_of(line.today + days) if whole_days else days_later(line.now, days)
        self.plan = Plan(offer.name, until, cause, reminded=until - DAY_SECONDS < line.now)
        given = contents(offer, Origin.PLAN, until, minutes_to=self.minutes_to)
        for allowance in given:
            allowance.watched = allowance.size // 5
        line.give(given)

    # [11, 15, 16] Renewal and lapse

    def next_due(self, line: Line) -> Instant:
        due = super().next_due(line)
        if self.plan is None or self.plan.lapsed:
            return due
        return min(due, self.plan.until - (0 if self.plan.reminded else DAY_SECONDS))

    def time_passed(self, line: Line) -> None:
        super().time_passed(line)
        plan = self.plan
        if plan is None or plan.lapsed:
            return
        price = _offer(line, plan.name).price("price")
        if line.now >= plan.until:
            self._expire(line, plan, price)
        elif not plan.reminded and line.now >= plan.until - DAY_SECONDS:
            plan.reminded = True
            known = line.balance_known and price.known
            needed = max(price.amount - line.balance, 0) if known else None
            line.note(
                Event.NOTIFIED, Kind.RENEWAL, "dopuna 18", needed,
                item=plan.name, causes=(plan.cause,), details={"due": plan.until},
            )  # fmt: skip

    def _expire(self, line: Line, plan: Plan, price: Price) -> None:
        clause, causes, readings = _for_plan(plan.name, 11, 15), (plan.cause,), ("plan_expiry",)
        line.forfeit(_plan_allowances(line), clause, causes=causes, readings=readings)
        if line.affords(price.amount):
            self._renew(line, plan, clause, "plan_expiry")
        else:
            plan.lapsed = True
            line.note(
                Event.LAPSED, Kind.PLAN, "dopuna 16", item=plan.name, causes=causes,
                readings=readings,
                details={"balance": line.balance, "price": price.amount},
            )  # fmt: skip

    def money_received(self, line: Line, fact: facts.MoneyIn) -> None:
        plan = self.plan
        if plan is None or not plan.lapsed or isinstance(fact, facts.Credited):
            return
        price = _offer(line, plan.name).price("price").amount
        if line.affords(price) and (
            fact.amount >= price or line.reads("renewing_topup", "balance")
        ):
            self._renew(line, plan, "dopuna 16", "renewing_topup")

    def _renew(self, line: Line, plan: Plan, clause: str, reading: str) -> None:
        offer, causes, readings = _offer(line, plan.name), (plan.cause,), (reading,)
        self._begin(line, offer, plan.cause)
        line.charge_price(
            Kind.PLAN, offer.price("price"), clause, line.claimed_for_renewal(plan.name),
            item=plan.name, causes=causes, own=False, readings=readings,
            assumes=() if line.balance_known else ("opening_unknown",),
        )  # fmt: skip
        line.note(
            Event.RENEWED,
            Kind.PLAN,
            clause,
            item=plan.name,
            causes=causes,
            own=False,
            readings=readings,
        )

    # [18] Notices at 80 % and 100 %

    def running_low(self, line: Line, allowance: Allowance, taken: int) -> None:
        if allowance.origin == Origin.OPTION:
            if self.plan:
                self.plan.option_used_up = True
            return
        unit = _NOTICE_UNITS[allowance.unit]
        if allowance.left + taken > allowance.watched:
            line.note(Event.NOTIFIED, Kind.AT_80_PERCENT, "dopuna 18", item=unit)
        if not allowance.left:
            line.note(Event.NOTIFIED, Kind.AT_100_PERCENT, "dopuna 18", item=unit)

    # [19] Internet options are in `prepaid`. This is data beyond them

    def beyond_options(self, line: Line, price: Price) -> tuple[Free | None, Price]:
        if (plan := self._plan_that_slows(line)) and line.reads("after_plan_data", "throttled"):
            if not plan.throttled:
                plan.throttled = True
                line.note(
                    Event.THROTTLE, None, "dopuna prices 2", item=plan.name,
                    details={"speed": "128 kb/s"}, readings=("after_plan_data",),
                )  # fmt: skip
            return Free.THROTTLED, price
        if not price.known and not line.tariff.get("has_data", default=True):
            if not line.suspensions:
                line.find(Kind.BARRED_USAGE, "dopuna 19", item="data")
            return Free.BARRED, price
        return None, price

    def _plan_that_slows(self, line: Line) -> Plan | None:
        has_data = any(each.unit == "kb" for each in _plan_allowances(line))
        return self.plan if has_data and self.plan and not self.plan.option_used_up else None

    # [8, 9, 10, prices 2] What usage costs

    def is_unlimited(self, line: Line, app: str) -> bool:
        if self.plan is None or self.plan.lapsed:
            return False
        return app in _offer(line, self.plan.name).get("unlimited", default=())

    def favourite_price(self, line: Line, destination: Destination, usual: Price) -> Price:
        return usual if destination.network == "premium" else line.tariff.favourite()

    def grounds(
        self,
        line: Line,
        record: facts.Usage,
        price: Price,
        draws: Draws,
        parts: Parts,
        free: Free | None,
    ) -> tuple[str | None, Basis, tuple[str, ...]]:
        clause, basis, assumes = Terms.grounds(self, line, record, price, draws, parts, free)
        if parts and basis == Basis.PUBLISHED and (self.plan is None or self.plan.lapsed):
            return clause, Basis.ASSUMED, (*assumes, "no_plan_prices")
        return clause, basis, assumes

    def usage_clause(
        self, line: Line, record: facts.Usage, draws: Draws, parts: Parts, free: Free | None
    ) -> str | None:
        if parts or free == Free.THROTTLED:
            return "dopuna prices 2"
        return "dopuna 19" if free or draws[-1][0].origin == Origin.OPTION else "dopuna 8"

    def usage_readings(self, line: Line, record: facts.Usage, uncovered: int) -> tuple[str, ...]:
        beyond = uncovered and isinstance(record, facts.DataUsed) and not record.roaming
        return ("after_plan_data",) if beyond and self._plan_that_slows(line) else ()


def _offer(line: Line, name: str) -> Offer:
    return line.edition.plans.get(name) or Offer(("plans", name), {})


def _plan_allowances(line: Line) -> list[Allowance]:
    return [each for each in line.allowances if each.origin == Origin.PLAN]


def _for_plan(name: str, usual: int, xy_plan: int) -> str:
    """The XY plan has clauses of its own."""
    return f"dopuna {xy_plan if name == 'xy-plan' else usual}"

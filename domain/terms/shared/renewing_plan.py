"""A prepaid plan: it is bought from the balance, and renews by itself while that covers it."""

from typing import ClassVar

from attrs import define
from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, Instant, days_later
from domain.events import facts
from domain.events.enums import Event, Free, Kind, Origin, Topic
from domain.events.price import Price
from domain.line.account import Account, Why
from domain.line.allowances import Allowance, contents, set_what_is_left
from domain.line.standing import Plan
from domain.line.terms_interface import Draws, Parts
from domain.money import Money
from domain.prices.tariff import Offer
from domain.terms.shared.prepaid import USUAL_DAYS, Prepaid, ends_alike, lacks_funds

_NOTICE_UNITS = {"seconds": "minutes", "sms": "sms", "kb": "data"}


@define(getstate_setstate=False, eq=False, repr=False)
class PrepaidWithPlans(Prepaid):
    """Notices are owed only under terms that have a clause on `Topic.PLAN_NOTICE`."""

    has_plans: ClassVar[bool] = True
    presumes: ClassVar[tuple[str, ...]] = ("shared.presuming.running_plan", *Prepaid.presumes)
    # The readings that a plan's end, and its renewal by a top-up, turn on.
    expiry_readings: ClassVar[tuple[str, ...]] = ()
    topup_readings: ClassVar[tuple[str, ...]] = ()

    plan: Plan | None = None
    given_up: Plan | None = None  # the last that an order ended, until another is taken
    listed_start: Instant | None = None  # of the latest period whose order or renewal is listed

    # What a set of terms may say differently

    def plan_end(self, line: Account, days: int) -> Instant:
        return days_later(line.now, days)

    def topup_renews(self, line: Account, amount: Money, price: Money) -> bool:
        """Whether a top-up that has brought the balance up to the price renews a lapsed plan."""
        return True

    def plan_began(self, line: Account) -> None: ...

    # Taking a plan, and giving it up

    def running_plan(self) -> Plan | None:
        return self.plan

    def renews(self, line: Account, item: str | None) -> bool:
        # The operator may list a renewal some hours before the top-up that allows it.
        return self.plan is not None and item in (None, self.plan.name)

    def order(self, line: Account, fact: facts.Fact) -> None:
        match fact:
            case facts.PlanOrdered():
                self._plan_on(line, fact, fact.item)
            case facts.PlanCancelled():
                self._plan_off(line, fact.item)
            case _:
                super().order(line, fact)

    def ussd(self, line: Account, fact: facts.UssdDialled, key: str, item: str) -> None:
        if key == "ussd_on":
            self._plan_on(line, fact, item)
        elif key == "ussd_off":
            self._plan_off(line, item)
        else:
            super().ussd(line, fact, key, item)

    def brought_up_to_date(self, line: Account, fact: facts.Opened) -> facts.Opened:
        """A plan whose order has only a date renews at midnight, hours before its stated end."""
        plan = self.plan
        if plan is None or plan.lapsed or plan.name != fact.item or fact.until is None:
            return fact
        offer = _offer(line, plan.name)
        is_new = plan.end_known and plan.until == days_later(line.now, _days(offer))
        has_just_renewed = is_new and not line.has_just_begun
        if not (has_just_renewed and line.now < fact.until < days_later(line.now, 1)):
            return fact
        amount = None if fact.amount is None else fact.amount - offer.price("price").amount
        return replace(fact, amount=amount, item=None, until=None)

    def already_running(self, line: Account, fact: facts.Opened, item: str) -> None:
        """What the records already show of a plan stands. The rest is taken as stated."""
        if item not in line.rules.prices.names("plans"):
            super().already_running(line, fact, item)
            return
        offer, plan = _offer(line, item), self.plan
        if self._was_given_up(offer, fact.until):
            return
        if plan and plan.name == item and _goes_on(line, plan, fact.until):
            is_moved = self._take_end(line, plan, offer, fact.until)
            set_what_is_left(plan_allowances(line), fact, is_news=is_moved or line.has_just_begun)
            return
        self._take_over(line, fact, offer)
        if not set_what_is_left(plan_allowances(line), fact, is_news=True):
            line.assume("opening_plan")

    def _was_given_up(self, offer: Offer, until: Instant | None) -> bool:
        """A plan that was switched off has been taken again only if its dates are new."""
        if self.given_up is None or self.given_up.name != offer.name:
            return False
        days, ended = _days(offer), self.given_up.until
        periods = round(((until or ended) - ended) / DAY_SECONDS / days)
        return until is None or ends_alike(days_later(ended, periods * days), until)

    def _take_end(self, line: Account, plan: Plan, offer: Offer, until: Instant | None) -> bool:
        """Move a running plan's end to the stated one, unless the records show it."""
        if until is None or (plan.end_known and ends_alike(plan.until, until)):
            return False
        if self.listed_start is not None:
            shown = days_later(self.listed_start, _days(offer))
            is_that_period = abs(until - shown) < _days(offer) * DAY_SECONDS // 2
            if is_that_period and not ends_alike(shown, until):
                return False
        plan.until, plan.end_known, plan.reminded = until, True, until - DAY_SECONDS < line.now
        for allowance in plan_allowances(line):
            allowance.until = until
        return True

    def _take_over(self, line: Account, fact: facts.Opened, offer: Offer) -> None:
        """A plan whose end is past has lapsed."""
        line.allowances = [each for each in line.allowances if each.origin != Origin.PLAN]
        if fact.until is not None and fact.until < line.now:
            self.plan = Plan(offer.name, fact.until, fact.seq, lapsed=True)
            return
        plan = self._begin(line, offer, fact.seq, fact.until)
        if fact.until is None:
            # Nobody can say when its reminder was owed.
            plan.end_known, plan.reminded = False, True
            line.assume("opening_end")

    def renewal_listed(self, line: Account, claim: facts.RenewalClaimed) -> None:
        plan = self.plan
        if plan and not plan.end_known and not plan.lapsed and claim.item in (None, plan.name):
            plan.until, plan.end_known = line.now, True
        if self.renews(line, claim.item):
            self.listed_start = line.now
        super().renewal_listed(line, claim)

    def _plan_on(self, line: Account, fact: facts.Order, name: str) -> None:
        offer = _offer(line, name)
        if self._refuses_plan(line, offer):
            return
        line.forfeit(plan_allowances(line), self.clause(Topic.PLAN_OFF))
        self._begin(line, offer, fact.seq)
        self.listed_start = line.now
        clause = self.clause(Topic.PLAN, name)
        line.charge_price(Kind.PLAN, offer.price("price"), clause, fact.charged, item=name)
        self._notify(line, Kind.PLAN_ON, Why(item=name))

    def _refuses_plan(self, line: Account, offer: Offer) -> bool:
        name = offer.name
        if not offer.is_for(line.tariff):
            return line.refuses(
                Kind.NOT_ELIGIBLE, self.clause(Topic.PLAN_ELIGIBILITY, name), item=name
            )
        if self.plan and not self.plan.lapsed:
            clause = self.clause(Topic.PLAN_OFF)
            return line.refuses(Kind.PLAN_ACTIVE, clause, item=name, causes=(self.plan.cause,))
        return lacks_funds(line, offer.price("price"), self.clause(Topic.PLAN), name)

    def _plan_off(self, line: Account, name: str | None) -> None:
        plan, clause = self.plan, self.clause(Topic.PLAN_OFF)
        if plan is None or name not in (None, plan.name):
            refused = line.refuses(Kind.NO_PLAN, clause, item=name)
            if refused or plan is None:
                return
        self.plan, self.given_up = None, plan if line.fact and line.fact.seq > 0 else None
        line.forfeit(plan_allowances(line), clause, causes=(plan.cause,))
        self._notify(line, Kind.PLAN_OFF, Why(item=plan.name))

    def _begin(self, line: Account, offer: Offer, cause: int, until: Instant | None = None) -> Plan:
        if until is None:
            until = self.plan_end(line, _days(offer))
        self.given_up = None
        plan = self.plan = Plan(offer.name, until, cause, reminded=until - DAY_SECONDS < line.now)
        given = contents(offer, Origin.PLAN, until, minutes_to=self.minutes_to)
        for allowance in given:
            allowance.watched = allowance.size // 5
        line.give(given)
        self.plan_began(line)
        return plan

    # Renewal and lapse

    def next_due(self, line: Account) -> Instant:
        due = super().next_due(line)
        if self.plan is None or self.plan.lapsed:
            return due
        return min(due, self.plan.until - (0 if self.plan.reminded else DAY_SECONDS))

    def time_passed(self, line: Account) -> None:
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
            why = Why(item=plan.name, causes=(plan.cause,), details={"due": plan.until})
            self._notify(line, Kind.RENEWAL, why, needed)

    def _expire(self, line: Account, plan: Plan, price: Price) -> None:
        clause = self.clause(Topic.RENEWAL, plan.name)
        why = Why(item=plan.name, causes=(plan.cause,), readings=self.expiry_readings)
        if not plan.end_known:
            why["assumes"] = ("opening_end",)
        line.forfeit(plan_allowances(line), clause, **why)
        if line.affords(price.amount):
            self._renew(line, plan, clause, self.expiry_readings)
        else:
            plan.lapsed = True
            why["details"] = {"balance": line.balance, "price": price.amount}
            line.note(Event.LAPSED, Kind.PLAN, self.clause(Topic.LAPSE), **why)

    def money_received(self, line: Account, fact: facts.MoneyIn) -> None:
        plan = self.plan
        if plan is None or not plan.lapsed or isinstance(fact, facts.Credited):
            return
        price = _offer(line, plan.name).price("price").amount
        if line.affords(price) and self.topup_renews(line, fact.amount, price):
            self._renew(line, plan, self.clause(Topic.LAPSE), self.topup_readings)

    def _renew(
        self, line: Account, plan: Plan, clause: str | None, readings: tuple[str, ...]
    ) -> None:
        offer = _offer(line, plan.name)
        self._begin(line, offer, plan.cause)
        why = Why(item=plan.name, causes=(plan.cause,), own=False, readings=readings)
        if not plan.end_known and not plan.lapsed:
            why["assumes"] = ("opening_end",)
        unknown = () if line.balance_known else ("opening_unknown",)
        funds = Why(assumes=(*why.get("assumes", ()), *unknown))
        claimed = line.claimed_for_renewal(plan.name)
        line.charge_price(Kind.PLAN, offer.price("price"), clause, claimed, **(why | funds))
        line.note(Event.RENEWED, Kind.PLAN, clause, **why)

    # Usage

    def is_unlimited(self, line: Account, app: str) -> bool:
        if self.plan is None or self.plan.lapsed:
            return False
        return app in _offer(line, self.plan.name).get("unlimited", default=())

    def usage_clause(
        self, line: Account, record: facts.Usage, draws: Draws, parts: Parts, free: Free | None
    ) -> str | None:
        if parts or not draws:
            return self.clause(Topic.USAGE)
        return self.clause(Topic.OPTION if draws[-1][0].origin == Origin.OPTION else Topic.PLAN)

    def running_low(self, line: Account, allowance: Allowance, taken: int) -> None:
        if allowance.origin != Origin.PLAN:
            return
        unit = _NOTICE_UNITS[allowance.unit]
        if allowance.left + taken > allowance.watched:
            self._notify(line, Kind.AT_80_PERCENT, Why(item=unit))
        if not allowance.left:
            self._notify(line, Kind.AT_100_PERCENT, Why(item=unit))

    def _notify(self, line: Account, kind: Kind, why: Why, amount: Money | None = None) -> None:
        if clause := self.clause(Topic.PLAN_NOTICE):
            line.note(Event.NOTIFIED, kind, clause, amount, **why)


def plan_allowances(line: Account) -> list[Allowance]:
    return [each for each in line.allowances if each.origin == Origin.PLAN]


def _goes_on(line: Account, plan: Plan, until: Instant | None) -> bool:
    """Return whether an `open` that names this plan speaks of the period that it is in."""
    if until is None:
        return True
    is_over = until < line.now and not ends_alike(plan.until, until)
    return not (plan.lapsed or is_over or line.has_just_begun)


def _days(offer: Offer) -> int:
    days: int = offer.get("days", default=USUAL_DAYS)
    return days


def _offer(line: Account, name: str) -> Offer:
    return line.edition.plans.get(name) or Offer(("plans", name), {})

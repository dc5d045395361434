"""Mtel's Dopuna plans (prepaid). Brackets cite its clauses and its price list's parts."""

from typing import ClassVar

from attrs import define

from domain.calendar import DAY_SECONDS, Instant, days_later, start_of
from domain.events import facts
from domain.events.enums import Basis, Event, Free, Kind, Origin, Topic
from domain.events.price import Price
from domain.line.account import Account
from domain.line.allowances import Allowance
from domain.line.terms_interface import Draws, Parts, Terms
from domain.money import Money
from domain.prices.numbering import Destination
from domain.terms.shared.renewing_plan import PrepaidWithPlans, plan_allowances

_OF_THE_XY_PLAN = {
    Topic.PLAN: "dopuna 13",
    Topic.RENEWAL: "dopuna 15",
    Topic.LAST_RENEWAL: "dopuna 15",
}


@define(getstate_setstate=False, eq=False, repr=False)
class Dopuna(PrepaidWithPlans):
    name: ClassVar[str] = "dopuna"
    clauses: ClassVar[dict[Topic, str]] = {
        Topic.BARRED: "dopuna 3",
        Topic.SCOPE: "dopuna 5",
        Topic.PLAN: "dopuna 7",
        Topic.UNLIMITED: "dopuna 10",
        Topic.FORFEIT: "dopuna 11",
        Topic.RENEWAL: "dopuna 11",
        Topic.LAST_RENEWAL: "dopuna 11",
        Topic.PLAN_ELIGIBILITY: "dopuna 12",
        Topic.LAPSE: "dopuna 16",
        Topic.PLAN_OFF: "dopuna 17",
        Topic.PLAN_NOTICE: "dopuna 18",
        Topic.OPTION: "dopuna 19",
    }
    presumes: ClassVar[tuple[str, ...]] = (*PrepaidWithPlans.presumes, "shared.presuming.favourite")
    minutes_to: ClassVar[tuple[str, ...]] = ("mtel", "mtel-fixed")  # [8]
    expiry_readings: ClassVar[tuple[str, ...]] = ("plan_expiry",)
    topup_readings: ClassVar[tuple[str, ...]] = ("renewing_topup",)

    # In this period of the plan
    throttled: bool = False
    option_used_up: bool = False

    @classmethod
    def clause(cls, topic: Topic, item: str | None = None) -> str | None:
        """[13, 15] The XY plan has clauses of its own."""
        own = _OF_THE_XY_PLAN.get(topic) if item == "xy-plan" else None
        return own or super().clause(topic)

    def order(self, line: Account, fact: facts.Fact) -> None:
        if isinstance(fact, facts.FavouriteSet):
            line.favourite = fact.to
        else:
            super().order(line, fact)

    # [11, 15] A plan lasts its days from the day of activation

    def plan_end(self, line: Account, days: int) -> Instant:
        earliest = start_of(line.today + days)
        expiry = line.consult("plan_expiry", bears_from=earliest - DAY_SECONDS)  # its reminder
        if expiry == "end_of_day":
            return earliest
        if expiry == "day_after":
            return start_of(line.today + days + 1)
        return days_later(line.now, days)

    def plan_began(self, line: Account) -> None:
        self.throttled = self.option_used_up = False

    # [16] A top-up that is enough for a lapsed plan renews it

    def topup_renews(self, line: Account, amount: Money, price: Money) -> bool:
        return amount >= price or line.reads("renewing_topup", "balance")

    # [19, prices 2] Data beyond the plan and the Internet options

    def running_low(self, line: Account, allowance: Allowance, taken: int) -> None:
        self.option_used_up |= allowance.origin == Origin.OPTION
        super().running_low(line, allowance, taken)

    def beyond_options(self, line: Account, price: Price) -> tuple[Free | None, Price]:
        reading = self._reading_on_data(line)
        if self.plan and reading and line.reads(reading, "throttled"):
            if not self.throttled:
                self.throttled = True
                line.note(
                    Event.THROTTLE, None, "dopuna prices 2", item=self.plan.name,
                    details={"speed": "128 kb/s"}, readings=(reading,),
                )  # fmt: skip
            return Free.THROTTLED, price
        if not price.known and not line.tariff.get("has_data", default=True):
            if not line.suspensions:
                line.find(Kind.BARRED_USAGE, "dopuna 19", item="data")
            return Free.BARRED, price
        return None, price

    def _reading_on_data(self, line: Account) -> str | None:
        """Return the reading that says whether a plan with data now slows it, if one runs."""
        if not any(each.unit == "kb" for each in plan_allowances(line)):
            return None
        return "after_option_data" if self.option_used_up else "after_plan_data"

    # [8, 9, prices 2] What usage costs

    def favourite_price(self, line: Account, destination: Destination, usual: Price) -> Price:
        network = destination.network
        return usual if network == "premium" else line.tariff.favourite(network)

    def grounds(
        self, line: Account, price: Price, draws: Draws, parts: Parts
    ) -> tuple[Basis, tuple[str, ...]]:
        basis, assumes = Terms.grounds(self, line, price, draws, parts)
        has_no_plan = self.plan is None or self.plan.lapsed
        if has_no_plan and parts and basis == Basis.PUBLISHED and not price.borne_out:
            return Basis.ASSUMED, (*assumes, "no_plan_prices")
        return basis, assumes

    def usage_clause(
        self, line: Account, record: facts.Usage, draws: Draws, parts: Parts, free: Free | None
    ) -> str | None:
        if parts or free == Free.THROTTLED:
            return "dopuna prices 2"
        return "dopuna 19" if free or draws[-1][0].origin == Origin.OPTION else "dopuna 8"

    def usage_readings(self, line: Account, record: facts.Usage, uncovered: int) -> tuple[str, ...]:
        beyond = uncovered and isinstance(record, facts.DataUsed) and not record.roaming
        return (reading,) if beyond and (reading := self._reading_on_data(line)) else ()

"""HT Eronet's Optimum 25: what it adds to the rules in `eronet`.

[1-3, 5, 6, 10-13, 15-17] are there.
"""

from datetime import date
from functools import cache
from typing import ClassVar

from attrs import define

from domain.calendar import Day, day_of, months_on
from domain.events import facts
from domain.events.enums import Basis, Event, Free, Kind, Origin, Topic
from domain.events.price import COST_PER_MONEY, Price, weakest
from domain.line.account import Account
from domain.line.allowances import Allowance
from domain.line.standing import Limit
from domain.line.state import LateCharge
from domain.line.terms_interface import Draws, Parts
from domain.money import Money, divide, rounded
from domain.prices.numbering import Destination
from domain.terms.eronet.common_rules import Eronet
from domain.terms.eronet.optimum_record import NewLineLimit
from domain.terms.shared.postpaid import month_end

_SATURDAY = 5
_FREE_ENTRIES = 2  # [8] the first number, and one change
_BILLS_UNDER_LIMIT = 2  # [9]


@define(getstate_setstate=False, eq=False, repr=False)
class Optimum(Eronet):
    name: ClassVar[str] = "optimum"
    clauses: ClassVar[dict[Topic, str]] = {
        Topic.SCOPE: "optimum 2",
        Topic.USAGE: "optimum 4",
        Topic.BILL: "optimum 4",
        Topic.FEE: "optimum 10",
        Topic.MINIMUM: "optimum 13",
        Topic.COUNTED: "optimum 5",
        Topic.PRORATION: "optimum 11",
        Topic.PRORATION_ON_SWITCH: "optimum 10",
        Topic.FAVOURITE: "optimum 8",
        Topic.OTHER: "optimum 6",
        Topic.OPTION: "optimum 4",
        Topic.FORFEIT: "optimum 14",
        Topic.ONE_SWITCH: "optimum 3",
        Topic.COMMIT: "optimum 2",
        Topic.DOWNGRADE: "optimum 2",
        Topic.PENALTY: "optimum 17",
        Topic.REQUEST: "optimum 16",
        Topic.BARRED: "optimum 18",
        Topic.LIMIT: "optimum 9",
    }

    presumes: ClassVar[tuple[str, ...]] = (*Eronet.presumes, "shared.presuming.favourite")

    def order(self, line: Account, fact: facts.Fact) -> None:
        if isinstance(fact, facts.FavouriteSet):
            self._set_favourite(line, fact)
        else:
            super().order(line, fact)

    # [7, 14] Weekend minutes are spent first, then the Super broj's

    def give_tariff_allowances(self, line: Account) -> None:
        super().give_tariff_allowances(line)
        for origin, covers in ((Origin.WEEKEND, "eronet"), (Origin.FAVOURITE, "bih")):
            if figure := line.tariff.figures.get((origin, "minutes")):
                seconds = figure.value * 60
                allowance = Allowance(
                    "seconds", seconds, seconds, month_end(line), origin, line.tariff.name,
                    figure.basis, frozenset({covers}), conditional=True,
                )  # fmt: skip
                line.give([allowance])

    def admits(self, line: Account, allowance: Allowance, record: facts.Usage) -> bool:
        if record.roaming or not isinstance(record, facts.Called):
            return False
        if allowance.origin == Origin.FAVOURITE:
            return line.favourite is not None and record.to == line.favourite
        today = line.today
        if day_of(record.at + record.duration) != today:
            line.assume("weekend_start")
        is_day_off = _is_weekend(today) or _is_holiday(line, today)
        if is_day_off and line.favourite is not None and record.to == line.favourite:
            line.assume("weekend_first")
        return is_day_off

    def price_inside(self, line: Account, allowance: Allowance, taken: int) -> tuple[Price, int]:
        if allowance.origin == Origin.WEEKEND:
            return line.tariff.price("weekend", "setup"), 1
        return line.tariff.favourite(), taken

    def grounds(
        self, line: Account, price: Price, draws: Draws, parts: Parts
    ) -> tuple[Basis, tuple[str, ...]]:
        basis, assumes = super().grounds(line, price, draws, parts)
        is_holiday = draws and draws[0][0].origin == Origin.WEEKEND and not _is_weekend(line.today)
        if is_holiday and line.edition.calendar.figures["holidays",].basis == Basis.PUBLISHED:
            return weakest(basis, Basis.ASSUMED), (*assumes, "holidays")
        return basis, assumes

    def usage_clause(
        self, line: Account, record: facts.Usage, draws: Draws, parts: Parts, free: Free | None
    ) -> str | None:
        if not draws or not draws[0][0].conditional:
            return super().usage_clause(line, record, draws, parts, free)
        return "optimum 7" if draws[0][0].origin == Origin.FAVOURITE else "optimum 14"

    # [5] Calls inside the Super broj's minutes come on top of the minimum

    def counted(
        self, line: Account, amount: Money, parts: Parts, destination: Destination | None
    ) -> Money:
        amount = super().counted(line, amount, parts, destination)
        if line.favourite is None:
            return amount
        cheaper = line.tariff.favourite()
        inside = sum(units for price, units in parts if price is cheaper)
        if not inside:
            return amount
        if all(price.known for price, _ in parts):
            return amount - divide((cheaper.unit_cost or 0) * inside, COST_PER_MONEY)
        # The operator's one figure for the call is shared out by its seconds.
        seconds = sum(units for price, units in parts if price.per == cheaper.per)
        return amount - divide(amount * inside, seconds)

    # [8] Entering and changing the Super broj

    def _set_favourite(self, line: Account, fact: facts.FavouriteSet) -> None:
        if fact.to is not None:
            network = line.edition.destination(fact.to, fact.network).network
            if network != "eronet" and line.refuses(Kind.NOT_ELIGIBLE, "optimum 7", item=fact.to):
                return
            self._count_entry(line, fact)
            self.optimum.last_favourite = fact.to
        line.favourite = fact.to

    def _count_entry(self, line: Account, fact: facts.FavouriteSet) -> None:
        if self.optimum.owes_free_entry:
            self.optimum.owes_free_entry = False
            line.assume("favourite_after_renumber")
        elif fact.to != self.optimum.last_favourite:
            self.optimum.entries += 1
            if self.optimum.entries > _FREE_ENTRIES:
                price = line.tariff.price("favourite", "change")
                cost = line.charge_price(
                    Kind.FAVOURITE, price, "optimum 8", fact.charged, item=fact.to
                )
                self.spent(line, cost)
            elif self.optimum.new_line is None:  # its activation is not in the records
                line.assume("opening_favourite")

    # [9] A new line's limit

    def activated(self, line: Account, fact: facts.Activated) -> None:
        super().activated(line, fact)
        usual = line.tariff.price("new_line_limit")
        if fact.limit is not None:
            self.optimum.new_line = NewLineLimit(
                rounded(fact.limit * (1 + line.edition.vat_percent / 100)),
                line.today,
                len(line.bills),
            )
        elif usual.known:
            self.optimum.new_line = NewLineLimit(usual.amount, line.today, len(line.bills))

    def limit(self, line: Account) -> Limit | None:
        limit = self.optimum.new_line
        if limit is None or line.period is None:
            return None
        if line.rules.readings["new_line_limit"] == "two_months":
            holds = line.today < months_on(limit.activated, _BILLS_UNDER_LIMIT)
        else:
            holds = line.bills_settled < limit.first_bill + _BILLS_UNDER_LIMIT
        return Limit("new_line", limit.amount, line.period.total) if holds else None

    def spent(self, line: Account, amount: Money, late: LateCharge | None = None) -> None:
        new_line = self.optimum.new_line
        if new_line is None or line.period is None or new_line.reached_in == line.period.first:
            return
        if line.period.total <= new_line.amount:
            return
        line.consult("new_line_limit")
        if self.limit(line):
            new_line.reached_in = line.period.first
            line.note(
                Event.LIMIT_REACHED, None, "optimum 9", item="new_line",
                causes=(late.cause,) if late else (), readings=("new_line_limit",),
                details={"spend": line.period.total, "limit": new_line.amount},
            )  # fmt: skip


@cache
def _is_weekend(day: Day) -> bool:
    return date.fromordinal(day).weekday() >= _SATURDAY


def _is_holiday(line: Account, day: Day) -> bool:
    return _is_among(day, line.edition.calendar.get("holidays", default=()))


@cache
def _is_among(day: Day, dates: tuple[str, ...]) -> bool:
    return date.fromordinal(day).isoformat().endswith(dates)

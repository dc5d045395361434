"""What prepaid tariffs share: options that are paid for at once and last their own days."""

from typing import ClassVar

from attrs import define

from domain.calendar import NEVER, Instant, day_of, days_later
from domain.events import facts
from domain.events.enums import Free, Kind, Origin, Topic
from domain.events.price import Price
from domain.line.account import Account
from domain.line.allowances import contents, given_by, set_what_is_left
from domain.line.terms_interface import Terms
from domain.prices.tariff import Offer

USUAL_DAYS = 30  # for a plan or an option that no price list describes


@define(getstate_setstate=False, eq=False, repr=False)
class Prepaid(Terms):
    presumes: ClassVar[tuple[str, ...]] = ("shared.presuming.network_fee", *Terms.presumes)
    minutes_to: ClassVar[tuple[str, ...]] = ("bih",)

    # An option that no price list describes may be covering data until then.
    unknown_option: tuple[str, Instant] | None = None

    def order(self, line: Account, fact: facts.Fact) -> None:
        if isinstance(fact, facts.OptionOrdered):
            self._buy_option(line, fact, fact.item)
        else:
            super().order(line, fact)

    def ussd(self, line: Account, fact: facts.UssdDialled, key: str, item: str) -> None:
        if key == "ussd":
            self._buy_option(line, fact, item)
        else:
            super().ussd(line, fact, key, item)

    def _buy_option(self, line: Account, fact: facts.Order, name: str) -> None:
        option, clause = self.option_on_offer(line, name), self.clause(Topic.OPTION)
        if option is None or lacks_funds(line, option.price("price"), clause, name):
            return
        assumes = self._provide(line, option, _end_if_bought_now(line, option))
        price = option.price("price")
        line.charge_price(Kind.OPTION, price, clause, fact.charged, item=name, assumes=assumes)

    def _provide(self, line: Account, option: Offer, until: Instant) -> tuple[str, ...]:
        """Give what the option holds, and return the assumptions that this rests on."""
        if not option.has_contents or not option.get("days"):
            self.unknown_option = option.name, until
            return ("option_contents",)
        given = contents(option, Origin.OPTION, until, minutes_to=self.minutes_to)
        for allowance in given:
            allowance.watched = 0 if allowance.unit == "kb" else -1
        line.give(given)
        return ("option_days",)

    def already_running(self, line: Account, fact: facts.Opened, item: str) -> None:
        option = self.option_already_on(line, item)
        if option is None:
            return
        until = _end_if_bought_now(line, option) if fact.until is None else fact.until
        given = given_by(line.allowances, item)
        is_another = fact.until is not None and not any(ends_alike(e.until, until) for e in given)
        if is_news := not given or is_another or (line.has_just_begun and fact.until is not None):
            line.allowances = [each for each in line.allowances if each.source != item]
            line.assumptions.update(self._provide(line, option, until))
        is_stated = set_what_is_left(given_by(line.allowances, item), fact, is_news=is_news)
        if not is_stated or (is_news and fact.until is None):
            line.assume("opening_option")

    def next_due(self, line: Account) -> Instant:
        return min((each.until for each in line.allowances), default=NEVER)

    def time_passed(self, line: Account) -> None:
        expired = [e for e in line.allowances if e.origin == Origin.OPTION and e.until <= line.now]
        line.forfeit(expired, self.clause(Topic.OPTION), assumes=("option_days",))

    def uncovered_data(self, line: Account, price: Price) -> tuple[Free | None, Price]:
        if self.unknown_option and line.now < self.unknown_option[1]:
            return None, Price(f"options.{self.unknown_option[0]}.data", per=price.per)
        return self.beyond_options(line, price)

    def beyond_options(self, line: Account, price: Price) -> tuple[Free | None, Price]:
        return None, price


def _end_if_bought_now(line: Account, option: Offer) -> Instant:
    return days_later(line.now, option.get("days", default=USUAL_DAYS))


def ends_alike(ours: Instant, stated: Instant) -> bool:
    """An operator may give an end as a date, or as the day after."""
    return abs(day_of(ours) - day_of(stated)) <= 1


def lacks_funds(line: Account, price: Price, clause: str | None, item: str) -> bool:
    if not price.known or line.affords(price.amount):
        return False
    details = {"balance": line.balance, "price": price.amount}
    return line.refuses(Kind.INSUFFICIENT_FUNDS, clause, item=item, details=details)

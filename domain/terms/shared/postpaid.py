"""What postpaid tariffs share: a month's allowances, and options that last to the month's end."""

from typing import ClassVar

from attrs import Factory, define

from domain.calendar import Instant, start_of
from domain.events import facts
from domain.events.enums import Basis, Event, Kind, Origin, Topic
from domain.line.account import Account, Why
from domain.line.allowances import contents, given_by, set_what_is_left
from domain.line.terms_interface import Terms
from domain.money import Money
from domain.prices.tariff import Offer


@define(getstate_setstate=False, eq=False, repr=False)
class Postpaid(Terms):
    postpaid: ClassVar[bool] = True

    # Options that are switched on, each with the fact that did it. One that no list describes is
    # here too, so that it can be switched off.
    options: dict[str, int] = Factory(dict)

    def order(self, line: Account, fact: facts.Fact) -> None:
        match fact:
            case facts.OptionOrdered():
                self._option_on(line, fact, fact.item)
            case facts.OptionCancelled():
                self._option_off(line, fact.item)
            case _:
                super().order(line, fact)

    def ussd(self, line: Account, fact: facts.UssdDialled, key: str, item: str) -> None:
        if key != "ussd":
            super().ussd(line, fact, key, item)
        elif item in self.options:
            self._option_off(line, item)
        else:
            self._option_on(line, fact, item)

    def renews(self, line: Account, item: str | None) -> bool:
        return item in self.options if item else bool(self.options)

    def switches_off(self, line: Account, code: str) -> bool:
        key, item = line.edition.ussd.get(code, (None, None))
        return key == "ussd" and item in self.options

    def give_tariff_allowances(self, line: Account) -> None:
        given = contents(line.tariff, Origin.TARIFF, month_end(line), "included")
        line.give(given)
        if given and line.period and line.period.tariffs[-1][0] != line.period.first:
            line.assume("whole_allowances")

    def month_began(self, line: Account) -> None:
        for name, cause in list(self.options.items()):
            option = line.edition.options.get(name)
            if option and option.get("monthly") and option.is_for(line.tariff):
                self._renew(line, option, Why(item=name, causes=(cause,)))
            elif option and option.is_described:
                del self.options[name]

    def _renew(self, line: Account, option: Offer, why: Why) -> None:
        self._provide(line, option, line.claimed_for_renewal(option.name), why)
        line.note(Event.RENEWED, Kind.OPTION, self.option_clause(option), **why)

    def already_running(self, line: Account, fact: facts.Opened, item: str) -> None:
        """Where the records hold the whole month, its bill has a monthly option's fee on it."""
        option = self.option_already_on(line, item)
        if option is None:
            return
        is_news = item not in self.options and not given_by(line.allowances, item)
        if is_news:
            if option.get("monthly") and line.period and line.today == line.period.first:
                self._renew(line, option, Why(item=item, own=False))
            else:
                line.give(contents(option, Origin.OPTION, month_end(line)))
            if option.get("monthly") or not option.is_described:
                self.options[item] = fact.seq
        given = given_by(line.allowances, item)
        if not set_what_is_left(given, fact, is_news=is_news or line.has_just_begun):
            line.assume("opening_option")
        if not option.has_contents:
            line.assume("option_contents")

    def _option_on(self, line: Account, fact: facts.Order, name: str) -> None:
        option = self.option_on_offer(line, name)
        if option is None:
            return
        monthly = option.get("monthly")
        running = monthly and name in self.options
        if running and line.refuses(Kind.OPTION_ACTIVE, self.clause(Topic.OPTION), item=name):
            return
        if monthly or not option.is_described:
            self.options[name] = fact.seq
        assumes = ("option_in_full",) if monthly else ()
        self._provide(line, option, fact.charged, Why(item=name, assumes=assumes))

    def _option_off(self, line: Account, name: str) -> None:
        if self.options.pop(name, None) is None:
            option = line.edition.options.get(name)
            kind = (
                Kind.NOT_ELIGIBLE if option and not option.is_for(line.tariff) else Kind.NO_OPTION
            )
            line.refuses(kind, self.clause(Topic.OPTION), item=name)

    def _provide(self, line: Account, option: Offer, charged: Money | None, why: Why) -> None:
        line.give(contents(option, Origin.OPTION, month_end(line)))
        why = why | self.option_bought(line, option)
        if not option.has_contents:
            why["assumes"] = (*why.get("assumes", ()), "option_contents")
        clause, counts = self.option_clause(option), self.option_counts(line, option)
        price = option.price("price")
        self.spent(
            line, line.charge_price(Kind.OPTION, price, clause, charged, counts=counts, **why)
        )

    def option_bought(self, line: Account, option: Offer) -> Why:
        """A chance to act on a purchase, and to add to its reasons."""
        return Why()

    def option_clause(self, option: Offer) -> str | None:
        return self.clause(Topic.OPTION)

    def option_counts(self, line: Account, option: Offer) -> bool:
        return False


def doubts_on_spend(line: Account, *, lacks_fee: bool = False) -> tuple[str, ...]:
    lacks_price = line.period is not None and Basis.UNKNOWN in line.period.bases
    return ("spend_unknown",) if lacks_price or lacks_fee else ()


def month_end(line: Account) -> Instant:
    assert line.period is not None
    return start_of(line.period.end)

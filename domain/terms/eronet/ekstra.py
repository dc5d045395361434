"""HT Eronet's Ekstra Plan 11, 15 and 25: what they add to the rules in `eronet`.

[2, 3, 5, 6, 9-13, 15-17] are there, and the options of [7] are in `postpaid`.
"""

from typing import ClassVar

from attrs import define

from domain.events import facts
from domain.events.enums import Event, Free
from domain.events.price import Price
from domain.line.account import Account, Why
from domain.line.terms_interface import Draws, Parts
from domain.prices.tariff import Offer
from domain.terms.eronet.common_rules import Eronet


@define(getstate_setstate=False, eq=False, repr=False)
class Ekstra(Eronet):
    name: ClassVar[str] = "ekstra"

    throttled: bool = False

    # [4] Included data, then options, then free and slow

    def give_tariff_allowances(self, line: Account) -> None:
        super().give_tariff_allowances(line)
        self.throttled = False

    def option_bought(self, line: Account, option: Offer) -> Why:
        if option.get("data"):
            self.throttled = False
        return super().option_bought(line, option)

    def option_clause(self, option: Offer) -> str | None:
        """[7] speaks of Ekstra Plan Net alone."""
        if option.name == "ekstra-plan-net":
            return "ekstra 7"
        return "ekstra 4" if option.get("data") else "ekstra 8"

    def uncovered_data(self, line: Account, price: Price) -> tuple[Free | None, Price]:
        # With no price list the data still costs nothing, but when it was slowed is unknown.
        if not self.throttled and line.tariff.get("included", "data") is not None:
            self.throttled = True
            details = {"speed": "64 kbit/s"}
            line.note(Event.THROTTLE, None, "ekstra 4", item=line.tariff.name, details=details)
        return Free.THROTTLED, price

    # [8, 14] The rest is at the price list's prices

    def usage_clause(
        self, line: Account, record: facts.Usage, draws: Draws, parts: Parts, free: Free | None
    ) -> str | None:
        if not parts:
            return "ekstra 4" if isinstance(record, facts.DataUsed) else "ekstra 9"
        abroad = record.roaming or parts[0][0].name.endswith(".abroad")
        return "ekstra 14" if abroad else "ekstra 8"

"""A BH Mobile line, prepaid or postpaid: usage at the price list's prices, and mTON."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from attrs import Factory, define
from msgspec.structs import replace

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Kind
from domain.line import rating
from domain.line.terms_interface import Terms
from domain.terms.bh.mton import Mton
from domain.terms.shared.postpaid import Postpaid
from domain.terms.shared.prepaid import Prepaid

if TYPE_CHECKING:
    from domain.line.aggregate import Line


@define(getstate_setstate=False, eq=False, repr=False, slots=False)
class BhMobile(Terms):
    clauses: ClassVar[dict[str, str]] = dict.fromkeys(
        ("scope", "usage", "bill", "fee", "other", "option", "forfeit", "barred"), "mton 1"
    )

    mton: Mton = Factory(Mton)

    def order(self, line: Line, fact: facts.Fact) -> None:
        match fact:
            case facts.MtonCommanded():
                self.mton.command(line, fact.text, fact.charged)
            case facts.GiftAccepted():
                self.mton.accept(line, fact)
            case _:
                super().order(line, fact)

    def opened(self, line: Line, fact: facts.Opened) -> None:
        if self.mton == Mton():
            line.assumptions.add("opening_album")

    def took_command(self, line: Line, sms: facts.SmsSent) -> bool:
        """The record's `charged` is for the message and the command together."""
        price, _ = rating.message_price(line, sms, Kind.SMS)
        if price.known:
            rating.rate_message(line, sms, Kind.SMS)
            rest = sms.charged and max(sms.charged - price.amount * sms.count, 0)
            self.mton.command(line, sms.text or "", rest)
        else:
            rest = self.mton.command(line, sms.text or "", sms.charged)
            rating.rate_message(line, replace(sms, charged=rest), Kind.SMS)
        return True

    def money_received(self, line: Line, fact: facts.MoneyIn) -> None:
        self.mton.collect(line)

    def switched(self, line: Line) -> None:
        self.mton.collect(line)

    def next_due(self, line: Line) -> Instant:
        return min(self.mton.next_due(), super().next_due(line))

    def time_passed(self, line: Line) -> None:
        super().time_passed(line)
        self.mton.time_passed(line)


@define(getstate_setstate=False, eq=False, repr=False, slots=False)
class BhPrepaid(BhMobile, Prepaid):
    name: ClassVar[str] = "bh-prepaid"


@define(getstate_setstate=False, eq=False, repr=False, slots=False)
class BhPostpaid(BhMobile, Postpaid):
    name: ClassVar[str] = "bh-postpaid"

"""A BH Mobile line, prepaid or postpaid: usage at the price list's prices, and mTON."""

from typing import ClassVar

from attrs import Factory, define

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Topic
from domain.line.account import Account
from domain.line.standing import Gift, Playing, RingbackService
from domain.line.terms_interface import Terms
from domain.money import Money
from domain.terms.bh.mton import Mton
from domain.terms.bh.mton_commands import understand
from domain.terms.bh.mton_playing import playing
from domain.terms.shared.postpaid import Postpaid
from domain.terms.shared.prepaid import Prepaid

_LEFT_TO_GENERAL_TERMS = (
    Topic.SCOPE, Topic.USAGE, Topic.BILL, Topic.FEE, Topic.OTHER, Topic.OPTION, Topic.FORFEIT,
    Topic.BARRED,
)  # fmt: skip
_OF_MTON = {Topic.PLAN_OFF: "mton 5", Topic.RENEWAL: "mton 4", Topic.LAST_RENEWAL: "mton 4"}
_FEES_BY_VERB = {
    "buy": ("download", "mton"),
    "renew": ("download", "mton"),
    "give": ("download",),
    "join": ("mton",),
}


@define(getstate_setstate=False, eq=False, repr=False, slots=False)
class BhMobile(Terms):
    clauses: ClassVar[dict[Topic, str]] = dict.fromkeys(_LEFT_TO_GENERAL_TERMS, "mton 1") | {
        Topic.GIFT: "mton 9",
        Topic.MISTYPED: "mton 16",
    }
    presumes: ClassVar[tuple[str, ...]] = ("bh.presumed_mton", *Terms.presumes)
    takes_commands: ClassVar[bool] = True

    mton: Mton = Factory(Mton)

    @classmethod
    def clause(cls, topic: Topic, item: str | None = None) -> str | None:
        return (_OF_MTON.get(topic) if item == "mton" else None) or super().clause(topic)

    @classmethod
    def service_ended_by(cls, command: str) -> str | None:
        understood = understand(command)
        return "mton" if understood and understood.verb == "leave" else None

    @classmethod
    def fees_of(cls, command: str) -> tuple[str, ...]:
        understood = understand(command)
        return _FEES_BY_VERB.get(understood.verb, ()) if understood else ()

    @classmethod
    def gift_ordered_by(cls, command: str) -> Gift | None:
        found = understand(command)
        return Gift(found.code, found.target or "") if found and found.verb == "give" else None

    def renews(self, line: Account, item: str | None) -> bool:
        return (item in (None, "mton") and self.mton.state != "off") or super().renews(line, item)

    def ringback(self, line: Account) -> RingbackService:
        return RingbackService(self.mton.state, self.mton.next_fee, self.mton.valid(line.now))

    def playing(self, line: Account, caller: str | None) -> Playing:
        return playing(self.mton, line, caller)

    def order(self, line: Account, fact: facts.Fact) -> None:
        match fact:
            case facts.MtonCommanded():
                self.mton.command(line, fact.text, fact.charged)
            case facts.GiftAccepted():
                self.mton.accept(line, fact)
            case _:
                super().order(line, fact)

    def opened(self, line: Account, fact: facts.Opened) -> None:
        if self.mton == Mton():
            line.assume("opening_album")

    def already_running(self, line: Account, fact: facts.Opened, item: str) -> None:
        if item == "mton":
            self.mton.already_on(line, fact)
        else:
            super().already_running(line, fact, item)

    def renewal_listed(self, line: Account, claim: facts.RenewalClaimed) -> None:
        if claim.item in (None, "mton"):
            self.mton.fee_listed(line)

    def command(self, line: Account, text: str, charged: Money | None) -> Money | None:
        return self.mton.command(line, text, charged)

    def money_received(self, line: Account, fact: facts.MoneyIn) -> None:
        self.mton.collect(line)

    def switched(self, line: Account) -> None:
        self.mton.collect(line)

    def next_due(self, line: Account) -> Instant:
        return min(self.mton.next_due(line), super().next_due(line))

    def time_passed(self, line: Account) -> None:
        super().time_passed(line)
        self.mton.time_passed(line)


@define(getstate_setstate=False, eq=False, repr=False, slots=False)
class BhPrepaid(BhMobile, Prepaid):
    name: ClassVar[str] = "bh-prepaid"
    presumes: ClassVar[tuple[str, ...]] = ("bh.presumed_mton", *Prepaid.presumes)


@define(getstate_setstate=False, eq=False, repr=False, slots=False)
class BhPostpaid(BhMobile, Postpaid):
    name: ClassVar[str] = "bh-postpaid"

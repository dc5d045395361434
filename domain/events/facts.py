"""Facts: what happened on a line, one class for each `event` of a history.

A field is named as its column. Stored ledgers hold these names, the tags and the defaults (a
default is left out when stored), so none may change; a new field goes last and needs a default.
They are msgspec structs and not attrs classes because a replay decodes millions of them.
"""

from collections.abc import Callable
from functools import cache, reduce
from operator import attrgetter, or_
from typing import TYPE_CHECKING, ClassVar, TypeGuard

from msgspec import Struct, field
from msgspec.structs import replace

from domain.calendar import Instant
from domain.money import Money

# Facts of one instant apply in this order.
START, MONEY_IN, STOP, ORDER, USAGE, END, CLAIM = range(7)

NETWORKS = (
    "mtel", "mtel-fixed", "eronet", "bh", "novotel", "fixed", "voicemail", "group", "premium",
)  # fmt: skip
MOBILE_NETWORKS = ("mtel", "eronet", "bh", "novotel")
LEVELS = ("base", "1_ZL", "2_ZL", "3_ZL")
CREDIT_ITEMS = ("refund", "bonus", "goodwill", "transfer")
INVOICE_ITEMS = (
    "call", "sms", "mms", "data", "roaming", "international", "premium", "option", "fee", "minimum",
    "included", "discount", "instalment", "penalty", "interest", "usage", "other",
)  # fmt: skip
INVOICED_USAGE = ("call", "sms", "mms", "data", "roaming", "international", "usage")
# What else an item's label says: that a fee is the tariff's own; that a minimum is only the
# shortfall; or that usage is to a favourite number, is only what exceeded the minimum, is of an
# earlier month, or has an unfamiliar name.
ITEM_QUALIFIERS = ("tariff", "shortfall", "favourite", "excess", "late", "unfamiliar")
NETWORK_FEE = "network_fee"  # the item of the charge that prepaid lines pay for the network
MTON_NUMBER = "+387611134"
PRESUMED = "presumed"  # stands for the file of a fact that is in none, and is only presumed

# How exactly the source gave a record. A record is the same one with or without these.
PRECISION = ("to_minute", "vat_added", "volume_step", "daily_sum", "forwarded", "doubt")
# Why a record's figures accuse nobody: a scanner guessed them and no printed total bears them out,
# or the file has a formula in place of the charge.
SCANNED, UNSAVED = "scanned", "unsaved"
MISREAD = "misread"  # the same, where an invoice's own sums show that it was not read whole


class Fact(Struct, frozen=True, kw_only=True, omit_defaults=True, gc=False, tag_field="event"):
    rank: ClassVar[int] = ORDER

    # Where it came from and what was said about it: no part of its content.
    file: str = ""
    row: int = 0
    recorded: int = 0  # microseconds since 1970, when the ledger took it
    seq: int = 0  # its place on the line, in the order recorded
    id: str | None = None
    note: str | None = None
    places: int = 2  # decimals that the operator's figure was written with, from 2 to 4
    same_as: int = 0  # the `seq` at which another file first gave this record

    at: Instant
    line: str
    date_only: bool = False
    charged: Money | None = None
    to_minute: bool = False  # the time had no seconds
    vat_added: bool = False  # the operator's figure was rounded without VAT, which was then added
    doubt: str | None = None  # SCANNED, UNSAVED or MISREAD
    # The operator whose message to the phone states it. A phone may have lost messages, so these
    # are never a whole list. On the incoming SMS itself it marks one that was not understood.
    stated_by: str | None = None

    @property
    def event(self) -> str:
        return str(self.__struct_config__.tag)

    @property
    def source(self) -> str:
        return f"{self.file}:{self.row}" if self.row else self.file

    def content(self) -> tuple[object, ...]:
        """What makes it the same fact as another, wherever it was read and however spelled."""
        return type(self), _content_getter(type(self))(self)


@cache
def _content_getter(kind: type[Fact]) -> Callable[[Fact], tuple[object, ...]]:
    names = kind.__struct_fields__
    return attrgetter(*(name for name in names[names.index("at") :] if name not in PRECISION))


class Started(Fact, frozen=True, kw_only=True):
    rank = START
    tariff: str
    holder: str | None = None
    customer: str = "private"
    amount: Money | None = None


class Activated(Started, frozen=True, kw_only=True, tag="activate"):
    limit: Money | None = None


class Opened(Started, frozen=True, kw_only=True, tag="open"):
    """Records begin on a line that already runs."""

    level: str | None = None
    item: str | None = None
    until: Instant | None = None
    minutes: int | None = None
    sms: int | None = None
    volume: int | None = None
    implied: bool = False  # made from --tariff, for records that have no start of their own


class MoneyIn(Fact, frozen=True, kw_only=True):
    rank = MONEY_IN
    amount: Money

    @property
    def change(self) -> Money:
        """What it adds to the balance."""
        return self.amount


class ToppedUp(MoneyIn, frozen=True, kw_only=True, tag="topup"):
    bonus: Money | None = None  # what the operator added to the amount paid

    @property
    def change(self) -> Money:
        return self.amount + (self.bonus or 0)


class Paid(MoneyIn, frozen=True, tag="payment"): ...


class Credited(MoneyIn, frozen=True, kw_only=True, tag="credit"):
    item: str | None = None  # one of CREDIT_ITEMS
    ref: str | None = None  # what it refunds: a record, a complaint, or a row of a refund list


class TakenBack(MoneyIn, frozen=True, tag="reversal"):
    """A top-up or a payment that is undone from this time on, as when a bank returns it."""

    @property
    def change(self) -> Money:
        return -self.amount


class Usage(Fact, frozen=True, kw_only=True):
    rank = USAGE
    roaming: str | None = None  # a country code in capitals, or "yes"
    received: Instant | None = None
    evidence: str | None = None  # "phone" when it comes from the phone's own log


class Dialled(Usage, frozen=True, kw_only=True):
    to: str | None = None
    direction: str = "out"
    network: str | None = None


class Called(Dialled, frozen=True, kw_only=True, tag="call"):
    duration: int  # seconds
    forwarded: bool = False  # the network made it: it is in no phone's log, and may overlap


class Messaged(Dialled, frozen=True, kw_only=True):
    count: int = 1


class SmsSent(Messaged, frozen=True, kw_only=True, tag="sms"):
    text: str | None = None  # kept only for a service number
    granted: bool = False


class MmsSent(Messaged, frozen=True, tag="mms"): ...


class DataUsed(Usage, frozen=True, kw_only=True, tag="data"):
    volume: int  # bytes
    app: str | None = None
    volume_step: int = 0  # bytes: it was rounded for printing, and is within half of this
    daily_sum: bool = False  # it sums a day's data, which may have been used at any time of it


class Order(Fact, frozen=True, kw_only=True):
    granted: bool = False  # the operator carried it out, whatever the terms say


class PlanOrdered(Order, frozen=True, kw_only=True, tag="plan_on"):
    item: str


class PlanCancelled(Order, frozen=True, kw_only=True, tag="plan_off"):
    rank = STOP
    item: str | None = None


class OptionOrdered(Order, frozen=True, kw_only=True, tag="option_on"):
    item: str


class OptionCancelled(Order, frozen=True, kw_only=True, tag="option_off"):
    rank = STOP
    item: str


class UssdDialled(Order, frozen=True, kw_only=True, tag="ussd"):
    text: str


class MtonCommanded(Order, frozen=True, kw_only=True, tag="mton"):
    text: str


class GiftAccepted(Order, frozen=True, kw_only=True, tag="mton_gift"):
    item: str
    giver: str | None = field(default=None, name="from")


class FavouriteSet(Order, frozen=True, kw_only=True, tag="favourite"):
    to: str | None = None
    network: str | None = None


class Switched(Order, frozen=True, kw_only=True, tag="switch"):
    tariff: str


class Committed(Order, frozen=True, kw_only=True, tag="commit"):
    months: int
    subsidy: Money | None = None
    discount: Money | None = None
    instalments: int | None = None
    instalment: Money | None = None
    since: Instant | None = None

    def content(self) -> tuple[object, ...]:
        """A subsidy of 0 was once stored as a blank, and the same row must not be taken twice."""
        return Fact.content(replace(self, subsidy=self.subsidy or None))


class Suspended(Order, frozen=True, kw_only=True, tag="suspend"):
    reason: str  # request, limit or debt


class Resumed(Order, frozen=True, tag="resume"):
    rank = STOP


class Transferred(Order, frozen=True, kw_only=True, tag="transfer"):
    holder: str
    customer: str | None = None


class Renumbered(Order, frozen=True, kw_only=True, tag="renumber"):
    to: str


class Terminated(Order, frozen=True, tag="terminate"):
    rank = END


class Superseded(Terminated, frozen=True, tag="Superseded"):
    """Ends a subscription whose number was activated again. A replay makes it; none is stored."""

    @property
    def event(self) -> str:
        return "terminate"


class BroughtForward(Activated, frozen=True, kw_only=True, tag="BroughtForward"):
    """Starts a line as a snapshot left it, and is dated as its last record. None is stored."""

    state: bytes  # the line's, packed


class Charged(Order, frozen=True, kw_only=True, tag="charge"):
    amount: Money
    item: str | None = None


def claims_penalty(fact: object) -> TypeGuard[Charged]:
    """A bill's own row for the penalty is the operator's claim on it, and no further charge."""
    return type(fact) is Charged and fact.item == "penalty"


class LimitLifted(Order, frozen=True, tag="limit_off"): ...


class LimitRequested(Order, frozen=True, tag="limit_request"): ...


class LimitGranted(Order, frozen=True, kw_only=True, tag="limit_grant"):
    limit: Money | None = None


class LimitDenied(Order, frozen=True, tag="limit_deny"): ...


class Exempted(Order, frozen=True, kw_only=True, tag="exempt"):
    limit: Money | None = None


class Claim(Fact, frozen=True):
    """The operator's own figure. It is compared with the replay."""

    rank = CLAIM


class RenewalClaimed(Claim, frozen=True, kw_only=True, tag="renewal"):
    item: str | None = None


class BalanceClaimed(Claim, frozen=True, kw_only=True, tag="balance"):
    amount: Money
    opening: bool = False  # the balance before the rows of its time, not after them


class BillClaimed(Claim, frozen=True, kw_only=True, tag="billed"):
    """A bill's total or, with an `item`, one item of its invoice. Amounts are with VAT."""

    period: str  # 2026-03
    amount: Money
    item: str | None = None  # one of INVOICE_ITEMS
    label: str | None = None  # the item in the invoice's own words
    invoice: str | None = None  # the invoice's number
    due: Instant | None = None  # the day by which it is to be paid
    tariff: str | None = None  # as the invoice names it
    qualifier: str | None = None  # one of ITEM_QUALIFIERS
    # Beside a total: the sum without VAT and the VAT as printed, and the days of a part month.
    invoice_net: Money | None = None
    invoice_vat: Money | None = None
    invoice_days: int | None = None


class NoticeClaimed(Claim, frozen=True, kw_only=True, tag="notice"):
    item: str | None = None
    spend: Money | None = None  # what a warning says has been spent


class Upheld(Fact, frozen=True, kw_only=True, tag="upheld"):
    """The operator's answer to a complaint has granted a point. It is dated as that point begins.

    It changes no replay. What could only be contested or asked is owed from then on.
    """

    rank = CLAIM
    item: str  # the kind of difference, contestable point or question
    amount: Money
    ref: str | None = None  # the complaint's id
    until: Instant | None = None  # the point's last instant, if it is of several records
    label: str | None = None  # a question's key, since several of one kind may begin together

    def covers(self, kind: str, at: Instant) -> bool:
        return kind == self.item and self.at <= at <= (self.until or self.at)


class Voided(Fact, frozen=True, kw_only=True, tag="void"):
    rank = CLAIM
    ref: str  # the source's id, or the ledger's own reference


def _tagged(kind: type[Fact]) -> dict[str, type[Fact]]:
    tag = kind.__struct_config__.tag
    found = {tag: kind} if isinstance(tag, str) and tag.islower() else {}
    for subclass in kind.__subclasses__():
        found |= _tagged(subclass)
    return found


EVENTS = _tagged(Fact)
if TYPE_CHECKING:
    AnyFact = Fact
else:
    AnyFact = reduce(or_, EVENTS.values())  # as a decoder needs it

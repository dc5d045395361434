"""What a line asks of its terms, and the answers of terms that say nothing."""

from __future__ import annotations

from collections.abc import Container
from functools import cache
from typing import ClassVar

from attrs import define, fields

from domain.calendar import NEVER, Day, Instant
from domain.events import facts
from domain.events.enums import Basis, Free, Kind, Topic
from domain.events.outcomes import LEDGER_RULE, Contested
from domain.events.price import Price, weakest
from domain.line.account import Account
from domain.line.allowances import Allowance
from domain.line.standing import (
    Gift,
    Instalments,
    Limit,
    Plan,
    Playing,
    RingbackService,
    RunningCommitment,
)
from domain.line.state import LateCharge, Period
from domain.money import Money
from domain.prices.numbering import Destination
from domain.prices.tariff import Offer, Tariff
from domain.registry.operators import OPERATOR_OF_TERMS, SERVICE_CLAUSES, TERMS, module_of

Draws = list[tuple[Allowance, int]]  # each allowance that a record drew on, with the units taken
Parts = list[tuple[Price, int]]  # each price that it paid, with the units

_FREE_BY = {
    "switch": Topic.DOWNGRADE,
    "terminate": Topic.PENALTY,
    "favourite": Topic.FAVOURITE,
    "mton_gift": Topic.GIFT,
}
_SUSPENSIONS = {"request": Topic.REQUEST, "limit": Topic.LIMIT}


@define(getstate_setstate=False, eq=False, repr=False)
class Terms:
    """A subclass's fields are its state on one line: plain data, so that a snapshot can hold it."""

    name: ClassVar[str] = "unknown"
    postpaid: ClassVar[bool] = False
    clauses: ClassVar[dict[Topic, str]] = {}

    has_plans: ClassVar[bool] = False
    # The modules under `domain.terms` that say what these terms' partial records may leave out.
    presumes: ClassVar[tuple[str, ...]] = (
        "shared.presuming.running_option",
        "shared.presuming.missing_topup",
        "shared.presuming.unlisted_usage",
        "shared.presuming.ported_number",
    )
    # Those of `presumes` that another presumption may need, and is judged together with. A plan
    # needs money to renew, and a listing may leave out the usage that spent it.
    completes_with: ClassVar[tuple[str, ...]] = (
        "shared.presuming.missing_topup",
        "shared.presuming.unlisted_usage",
    )
    takes_commands: ClassVar[bool] = False  # by SMS to the ringback service's number

    # What reports ask

    @classmethod
    def clause(cls, topic: Topic, item: str | None = None) -> str | None:
        """The clause on a topic. A plan or an option, as `item`, may have one of its own."""
        return cls.clauses.get(topic, LEDGER_RULE)

    @classmethod
    def suspension_clause(cls, reason: str) -> str | None:
        return cls.clause(_SUSPENSIONS[reason]) if reason in _SUSPENSIONS else LEDGER_RULE

    @classmethod
    def free_by(cls, order: str) -> str | None:
        """The clause by which an order costs nothing, where the replay did not charge it."""
        topic = _FREE_BY.get(order)
        return cls.clause(topic) if topic else None

    @classmethod
    def service_ended_by(cls, command: str) -> str | None:
        """The service that this text of an SMS gives up, if it gives one up."""
        return None

    @classmethod
    def fees_of(cls, command: str) -> tuple[str, ...]:
        """The items under which a listing may give what this text of an SMS costs."""
        return ()

    @classmethod
    def gift_ordered_by(cls, command: str) -> Gift | None:
        """The gift to another line that this text of an SMS orders, if it orders one."""
        return None

    def running_plan(self) -> Plan | None:
        """The line's plan, a lapsed one too."""
        return None

    def renews(self, line: Account, item: str | None) -> bool:
        """Whether this plan, option or service is on. With None, whether any is."""
        return False

    def commitment(self, line: Account) -> RunningCommitment | None:
        return None

    def instalments(self) -> list[Instalments]:
        return []

    def limit(self, line: Account) -> Limit | None:
        return None

    def ringback(self, line: Account) -> RingbackService | None:
        return None

    def playing(self, line: Account, caller: str | None) -> Playing | None:
        return None

    def open_points(self, line: Account) -> list[Contested]:
        """What can be contested because it is still waiting for the operator."""
        return []

    # The subscription

    def activated(self, line: Account, fact: facts.Activated) -> None: ...

    def brought_up_to_date(self, line: Account, fact: facts.Opened) -> facts.Opened:
        """Return a later `open` with what fell due at its instant, if it cannot yet show that."""
        return fact

    def opened(self, line: Account, fact: facts.Opened) -> None: ...

    def already_running(self, line: Account, fact: facts.Opened, item: str) -> None:
        """An opening record names a plan, an option or a service that the line already has."""
        line.find(Kind.NOT_ELIGIBLE, self.clause(Topic.SCOPE), item=item)

    def renewal_listed(self, line: Account, claim: facts.RenewalClaimed) -> None:
        """The operator lists a renewal. It dates one that an opening record left undated."""

    def give_tariff_allowances(self, line: Account) -> None: ...

    def money_received(self, line: Account, fact: facts.MoneyIn) -> None: ...

    def switching(self, line: Account, fact: facts.Switched, target: Tariff) -> bool:
        """Whether a switch to another of the operator's tariffs goes ahead."""
        return True

    def continued_as(self, successor: type[Terms]) -> Terms:
        """The same operator's other terms take over the state that both have."""
        mine = {field.name for field in fields(type(self))}
        shared = [field.name for field in fields(successor) if field.name in mine]
        return successor(**{name: getattr(self, name) for name in shared})

    def switched(self, line: Account) -> None: ...

    def suspending(self, line: Account, fact: facts.Suspended) -> None: ...

    def resuming(self, line: Account) -> None: ...

    def resumed_though_active(self, line: Account, fact: facts.Resumed) -> None: ...

    def transferred(self, line: Account, fact: facts.Transferred) -> None: ...

    def renumbered(self, line: Account) -> None: ...

    def terminating(self, line: Account, fact: facts.Terminated) -> None: ...

    # Orders

    def order(self, line: Account, fact: facts.Fact) -> None:
        """Subclasses take the orders that they know and pass the rest here."""
        if isinstance(fact, facts.UssdDialled):
            if meaning := line.edition.ussd.get(fact.text):
                self.ussd(line, fact, *meaning)
        else:
            line.refuses(
                Kind.NOT_ELIGIBLE, self.clause(Topic.SCOPE), item=getattr(fact, "item", None)
            )

    def ussd(self, line: Account, fact: facts.UssdDialled, key: str, item: str) -> None:
        line.refuses(Kind.NOT_ELIGIBLE, self.clause(Topic.SCOPE), item=item)

    def switches_off(self, line: Account, code: str) -> bool:
        """Whether this USSD code, dialled now, would switch an option off."""
        return False

    def option_on_offer(self, line: Account, name: str) -> Offer | None:
        """The option, or None if it is refused. One that no list names is taken too."""
        option = line.edition.options.get(name) or Offer(("options", name), {})
        if not option.is_for(line.tariff):
            refusal = Kind.NOT_ELIGIBLE, self.clause(Topic.OPTION)
        elif line.suspensions:
            refusal = Kind.SUSPENDED, self._barring_clause(line)
        else:
            return option
        return None if line.refuses(*refusal, item=name) else option

    def option_already_on(self, line: Account, name: str) -> Offer | None:
        """The option that an opening record names, or None if the line cannot have it."""
        option = line.edition.options.get(name) or Offer(("options", name), {})
        is_foreign = name in SERVICE_CLAUSES or name in line.edition.plans
        if option.is_for(line.tariff) and not is_foreign:
            return option
        line.find(Kind.NOT_ELIGIBLE, self.clause(Topic.SCOPE), item=name)
        return None

    def command(self, line: Account, text: str, charged: Money | None) -> Money | None:
        """Carry out a command, and return what is left of `charged` after its own costs."""
        raise NotImplementedError

    # Time

    def next_due(self, line: Account) -> Instant:
        return NEVER

    def time_passed(self, line: Account) -> None: ...

    # Usage

    def favourite_price(self, line: Account, destination: Destination, usual: Price) -> Price:
        return usual

    def is_unlimited(self, line: Account, app: str) -> bool:
        return False

    def admits(self, line: Account, allowance: Allowance, record: facts.Usage) -> bool:
        """Whether a conditional allowance takes this record."""
        return False

    def price_inside(self, line: Account, allowance: Allowance, taken: int) -> tuple[Price, int]:
        """What a draw on a conditional allowance costs: a price and its units."""
        raise NotImplementedError

    def running_low(self, line: Account, allowance: Allowance, taken: int) -> None: ...

    def uncovered_data(self, line: Account, price: Price) -> tuple[Free | None, Price]:
        """Why data at home beyond the allowances is free, if it is, and else its price."""
        return None, price

    def used_while_suspended(self, line: Account, record: facts.Usage, *, uncovered: bool) -> None:
        if not isinstance(record, facts.Dialled) or record.direction == "out":
            reason = "limit" if "limit" in line.suspensions else next(iter(line.suspensions))
            line.find(Kind.BARRED_USAGE, self._barring_clause(line), item=reason)

    def _barring_clause(self, line: Account) -> str | None:
        return ("limit" in line.suspensions and self.clause(Topic.LIMIT)) or self.clause(
            Topic.BARRED
        )

    def grounds(
        self, line: Account, price: Price, draws: Draws, parts: Parts
    ) -> tuple[Basis, tuple[str, ...]]:
        """The basis and assumptions behind a record's cost, even a cost of nothing."""
        if len(parts) == 1 and not draws:
            basis = price.basis
        else:
            basis = weakest(*[each.basis for each, _ in draws], *[each.basis for each, _ in parts])
        # With no price, the interval matters only to an allowance.
        assumes = price.assumes if draws or price.fine is not None else ()
        return basis, assumes

    def usage_clause(
        self, line: Account, record: facts.Usage, draws: Draws, parts: Parts, free: Free | None
    ) -> str | None:
        return self.clause(Topic.USAGE)

    def usage_readings(self, line: Account, record: facts.Usage, uncovered: int) -> tuple[str, ...]:
        return ()

    def counted(
        self, line: Account, amount: Money, parts: Parts, destination: Destination | None
    ) -> Money:
        """How much of a usage charge goes toward a minimum spend."""
        return 0

    def spent(self, line: Account, amount: Money, late: LateCharge | None = None) -> None:
        """A charge was made in the course of a month, where a limit may be watching."""

    # Billing

    def month_began(self, line: Account) -> None: ...

    def days_not_due(self, line: Account, period: Period) -> Container[Day]:
        return ()

    def minimums_stand_apart(self, line: Account) -> bool:
        """Whether each tariff's part of a month's minimum is held against its own days' charges."""
        return False

    def late_roaming_counts_when_used(self, line: Account) -> bool:
        """Whether it goes toward the minimum of the month of use, and not that of its bill."""
        return False

    def proration_readings(self, line: Account, period: Period) -> tuple[str, ...]:
        return ()

    def bill_closing(self, line: Account, period: Period, last_day: Day) -> None: ...


@cache
def terms_named(name: str) -> type[Terms]:
    """Return the rules of a set of terms. A tariff that no list names is under none."""
    if name not in TERMS:
        return Terms
    module, class_name = TERMS[name].rules.split(".")
    found: type[Terms] = getattr(module_of(OPERATOR_OF_TERMS[name], module), class_name)
    return found

"""What a line asks of its terms, and the answers of terms that say nothing."""

from __future__ import annotations

from collections.abc import Container
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from attrs import define, fields

from domain.calendar import NEVER, Day, Instant
from domain.events import facts
from domain.events.enums import Basis, Free, Kind
from domain.events.outcomes import LEDGER_RULE
from domain.line.allowances import Allowance
from domain.line.state import LateCharge, Period
from domain.money import Money
from domain.prices.numbering import Destination
from domain.prices.price import Price, weakest
from domain.prices.tariff import Offer, Tariff

if TYPE_CHECKING:
    from domain.line.aggregate import Line
    from domain.line.rating import Draws, Parts


class Limit(NamedTuple):
    level: str
    amount: Money | None
    spend: Money


@define(getstate_setstate=False, eq=False, repr=False)
class Terms:
    """A subclass's fields are its state on one line: plain data, so that a snapshot can hold it."""

    name: ClassVar[str] = "unknown"
    postpaid: ClassVar[bool] = False
    clauses: ClassVar[dict[str, str]] = {}  # for outcomes that the shared code produces

    def clause(self, topic: str) -> str | None:
        return self.clauses.get(topic, LEDGER_RULE)

    # The subscription

    def activated(self, line: Line, fact: facts.Activated) -> None: ...

    def opened(self, line: Line, fact: facts.Opened) -> None: ...

    def give_tariff_allowances(self, line: Line) -> None: ...

    def money_received(self, line: Line, fact: facts.MoneyIn) -> None: ...

    def switching(self, line: Line, fact: facts.Switched, target: Tariff) -> bool:
        """Whether a switch to another of the operator's tariffs goes ahead."""
        return True

    def continued_as(self, successor: type[Terms]) -> Terms:
        """The same operator's other terms take over the state that both have."""
        mine = {field.name for field in fields(type(self))}
        shared = [field.name for field in fields(successor) if field.name in mine]
        return successor(**{name: getattr(self, name) for name in shared})

    def switched(self, line: Line) -> None: ...

    def suspending(self, line: Line, fact: facts.Suspended) -> None: ...

    def resuming(self, line: Line) -> None: ...

    def renumbered(self, line: Line) -> None: ...

    def terminating(self, line: Line, fact: facts.Terminated) -> None: ...

    def limit(self, line: Line) -> Limit | None:
        return None

    # Orders

    def order(self, line: Line, fact: facts.Fact) -> None:
        """Subclasses take the orders that they know and pass the rest here."""
        if isinstance(fact, facts.UssdDialled):
            if meaning := line.edition.ussd.get(fact.text):
                self.ussd(line, fact, *meaning)
        else:
            line.refuses(Kind.NOT_ELIGIBLE, self.clause("scope"), item=getattr(fact, "item", None))

    def ussd(self, line: Line, fact: facts.UssdDialled, key: str, item: str) -> None:
        line.refuses(Kind.NOT_ELIGIBLE, self.clause("scope"), item=item)

    def switches_off(self, line: Line, code: str) -> bool:
        """Whether this USSD code, dialled now, would switch an option off."""
        return False

    def option_on_offer(self, line: Line, name: str) -> Offer | None:
        """The option, or None if it is refused. One that no list names is taken too."""
        option = line.edition.options.get(name) or Offer(("options", name), {})
        if not option.is_for(line.tariff):
            refusal = Kind.NOT_ELIGIBLE, self.clause("option")
        elif line.suspensions:
            refusal = Kind.SUSPENDED, self._barring_clause(line)
        else:
            return option
        return None if line.refuses(*refusal, item=name) else option

    def took_command(self, line: Line, sms: facts.SmsSent) -> bool:
        """Rate an SMS to a service number and do what it says, if these terms know the service."""
        return False

    # Time

    def next_due(self, line: Line) -> Instant:
        return NEVER

    def time_passed(self, line: Line) -> None: ...

    # Usage

    def favourite_price(self, line: Line, destination: Destination, usual: Price) -> Price:
        return usual

    def is_unlimited(self, line: Line, app: str) -> bool:
        return False

    def admits(self, line: Line, allowance: Allowance, record: facts.Usage) -> bool:
        """Whether a conditional allowance takes this record."""
        return False

    def price_inside(self, line: Line, allowance: Allowance, taken: int) -> tuple[Price, int]:
        """What a draw on a conditional allowance costs: a price and its units."""
        raise NotImplementedError

    def running_low(self, line: Line, allowance: Allowance, taken: int) -> None: ...

    def uncovered_data(self, line: Line, price: Price) -> tuple[Free | None, Price]:
        """Why data at home beyond the allowances is free, if it is, and else its price."""
        return None, price

    def used_while_suspended(self, line: Line, record: facts.Usage, *, uncovered: bool) -> None:
        if getattr(record, "direction", "out") == "out":
            reason = "limit" if "limit" in line.suspensions else next(iter(line.suspensions))
            line.find(Kind.BARRED_USAGE, self._barring_clause(line), item=reason)

    def _barring_clause(self, line: Line) -> str | None:
        return ("limit" in line.suspensions and self.clause("limit")) or self.clause("barred")

    def grounds(
        self,
        line: Line,
        record: facts.Usage,
        price: Price,
        draws: Draws,
        parts: Parts,
        free: Free | None,
    ) -> tuple[str | None, Basis, tuple[str, ...]]:
        """The clause, basis and assumptions behind a record's cost, even a cost of nothing."""
        if len(parts) == 1 and not draws:
            basis = price.basis
        else:
            basis = weakest(*(each.basis for each, _ in draws), *(each.basis for each, _ in parts))
        # With no price, the interval matters only to an allowance.
        assumes = price.assumes if draws or price.fine is not None else ()
        return self.usage_clause(line, record, draws, parts, free), basis, assumes

    def usage_clause(
        self, line: Line, record: facts.Usage, draws: Draws, parts: Parts, free: Free | None
    ) -> str | None:
        return self.clauses.get("usage")

    def usage_readings(self, line: Line, record: facts.Usage, uncovered: int) -> tuple[str, ...]:
        return ()

    def counted(
        self, line: Line, amount: Money, parts: Parts, destination: Destination | None
    ) -> Money:
        """How much of a usage charge goes toward a minimum spend."""
        return 0

    def spent(self, line: Line, amount: Money, late: LateCharge | None = None) -> None:
        """A charge was made in the course of a month, where a limit may be watching."""

    # Billing

    def month_began(self, line: Line) -> None: ...

    def days_not_due(self, line: Line, period: Period) -> Container[Day]:
        return ()

    def proration_readings(self, line: Line, period: Period) -> tuple[str, ...]:
        return ()

    def bill_closing(self, line: Line, period: Period, last_day: Day) -> None: ...

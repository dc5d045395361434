"""How a line's terms act on it: charge, give, take away, refuse, and note what they found."""

from collections.abc import Iterable, Mapping
from typing import TypedDict, Unpack

from msgspec.structs import asdict

from domain.calendar import DAY_SECONDS, NEVER, Day, Instant, day_of
from domain.events.enums import Basis, Event, Kind
from domain.events.facts import Fact, Order, SmsSent
from domain.events.outcomes import Contested, Outcome, Working
from domain.events.price import Price
from domain.events.trace import Entry, Trace
from domain.line.allowances import ORIGINS, Allowance, left_of
from domain.line.state import LineState
from domain.money import Money
from domain.prices.book import Edition
from domain.prices.tariff import Tariff
from domain.rules import Rules


class Why(TypedDict, total=False):
    """An outcome's reasons. `causes` are facts besides the one being applied."""

    item: str | None
    causes: tuple[int, ...]
    own: bool
    working: Working | None
    details: Mapping[str, int | str]
    assumes: tuple[str, ...]
    readings: tuple[str, ...]


class Account(LineState):
    """A line's state, with the prices in force and the means of changing it."""

    __slots__ = ("edition", "fact", "rules", "tariff", "trace")
    rules: Rules
    edition: Edition
    tariff: Tariff
    trace: Trace | None  # kept only when someone will ask for the outcomes one by one
    fact: Fact | None  # the one being applied; None while time passes

    @property
    def today(self) -> Day:
        return day_of(self.now)

    @property
    def has_just_begun(self) -> bool:
        """Whether this is the first instant of the records, at which nothing is yet shown."""
        return self.now == min(self.first_under.values())

    def reads(self, reading: str, value: str) -> bool:
        """Whether the reading has this value. Ask only where another could change an outcome."""
        return self.consult(reading) == value

    def consult(self, reading: str, bears_from: Instant | None = None) -> str:
        """Return its value. No other value changes an outcome before `bears_from`, or else now."""
        at = self.now if bears_from is None else bears_from
        if at < self.consulted.get(reading, NEVER):
            self.consulted[reading] = at
        return self.rules.readings[reading]

    def assume(self, assumption: str) -> None:
        self.assumptions.add(assumption)

    def affords(self, amount: Money) -> bool:
        return self.period is not None or not self.balance_known or self.balance >= amount

    def note(
        self,
        event: Event,
        kind: Kind | None,
        clause: str | None,
        amount: Money | None = None,
        basis: Basis | None = None,
        counted: Money = 0,
        **why: Unpack[Why],
    ) -> None:
        if "assumes" in why:
            self.assumptions.update(why["assumes"])
        if self.trace is None:
            return
        if self.fact is not None:
            own, others = self.fact.seq, why.get("causes")
            why["causes"] = tuple(dict.fromkeys((own, *others))) if others else (own,)
            why.setdefault("own", True)
        outcome = Outcome(
            self.now, event, kind, amount, clause, basis=basis, counted=counted, **why
        )
        self.trace.entries.append(Entry(self.now, outcome, self.balance, left_of(self.allowances)))

    def find(
        self, kind: Kind, clause: str | None, amount: Money | None = None, **why: Unpack[Why]
    ) -> None:
        self.findings[kind] = self.findings.get(kind, 0) + 1
        self.note(Event.FINDING, kind, clause, amount, **why)

    def contest(self, point: Contested) -> None:
        if self.trace is not None:
            self.trace.contested.append(point)

    def refuses(self, kind: Kind, clause: str | None, **why: Unpack[Why]) -> bool:
        """The terms forbid the order being applied. False if the operator carried it out."""
        if isinstance(self.fact, Order | SmsSent) and self.fact.granted:
            self.find(kind, clause, **why)
            return False
        self.refusals[kind] = self.refusals.get(kind, 0) + 1
        self.note(Event.REFUSAL, kind, clause, **why)
        return True

    def rest_on(self, basis: Basis) -> None:
        self.bases.add(basis)
        if self.period is not None:
            self.period.bases.add(basis)

    def lack(self, price_name: str, clause: str | None, **why: Unpack[Why]) -> None:
        """A price is unknown, so nothing is charged and the line is no longer complete."""
        self.missing[price_name] = self.missing.get(price_name, 0) + 1
        self.rest_on(Basis.UNKNOWN)
        why["item"] = price_name
        self.find(Kind.UNPRICED, clause, **why)

    def charge(
        self,
        kind: Kind,
        amount: Money,
        clause: str | None,
        basis: Basis,
        counted: Money = 0,
        **why: Unpack[Why],
    ) -> None:
        self.take(kind, amount, basis, counted)
        if amount:
            self.note(Event.CHARGE, kind, clause, amount, basis, counted, **why)

    def take(self, kind: Kind, amount: Money, basis: Basis, counted: Money) -> None:
        """Move the money of a charge. The caller notes it."""
        if basis not in (self.period or self).bases:
            self.rest_on(basis)
        if not amount:
            return
        self.balance -= amount
        self.totals[kind] = self.totals.get(kind, 0) + amount
        if (period := self.period) is not None:
            period.charges[kind] = period.charges.get(kind, 0) + amount
            period.total += amount
            period.counted += counted

    def charge_price(
        self,
        kind: Kind,
        price: Price,
        clause: str | None,
        charged: Money | None,
        *,
        counts: bool = False,
        **why: Unpack[Why],
    ) -> Money:
        """Charge the list's price; failing that the operator's figure; failing that, nothing."""
        amount, basis = (price.amount, price.basis) if price.known else (charged, Basis.CHARGED)
        if basis is Basis.INFERRED and charged is not None and charged < price.amount:
            amount, basis = charged, Basis.CHARGED  # a usual price binds only from above
        why["working"] = price
        if amount is None:
            self.lack(price.name, clause, **why)
            return 0
        self.charge(kind, amount, clause, basis, amount if counts else 0, **why)
        return amount

    def claimed_for_renewal(self, *names: str) -> Money | None:
        """What the operator says that it took for this renewal, for when no price is known."""
        for place, (at, item, charged) in enumerate(self.claimed_renewals):
            if abs(at - self.now) <= DAY_SECONDS and (item is None or item in names):
                del self.claimed_renewals[place]
                return charged
        return None

    def give(self, allowances: Iterable[Allowance]) -> None:
        for allowance in allowances:
            self.allowances.append(allowance)
            self.rest_on(allowance.basis)
        self.allowances.sort(key=lambda each: (ORIGINS.index(each.origin), each.until))

    def forfeit(self, gone: list[Allowance], clause: str | None, **why: Unpack[Why]) -> None:
        """Take allowances away: one outcome for each plan, option or tariff with any left."""
        if not gone:
            return
        identities = set(map(id, gone))
        self.allowances = [each for each in self.allowances if id(each) not in identities]
        for source in dict.fromkeys(each.source for each in gone):
            left = asdict(left_of([each for each in gone if each.source == source]))
            if any(left.values()):
                why["item"], why["details"] = source, left
                self.note(Event.FORFEITED, None, clause, **why)

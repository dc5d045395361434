"""The `Line` aggregate: one subscriber's number, folded from its facts and the passing of time."""

from collections.abc import Callable, Iterable
from typing import Any

from domain.calendar import NEVER, Instant, start_of
from domain.events import facts
from domain.events.enums import Stage
from domain.events.facts import Fact
from domain.events.trace import Trace
from domain.line import billing, rating, subscription
from domain.line.account import Journal
from domain.line.allowances import left_of
from domain.line.terms_interface import Terms
from domain.prices.book import Edition
from domain.prices.tariff import Tariff
from domain.rules import Rules


class Line(Journal):
    __slots__ = ("due", "edition", "tariff", "terms")
    terms: Terms
    edition: Edition
    tariff: Tariff
    due: Instant  # when something next happens by itself

    @classmethod
    def new(cls, number: str, rules: Rules, trace: Trace | None = None) -> "Line":
        return cls(number).attach(rules, Terms(), trace)

    def attach(self, rules: Rules, terms: Terms, trace: Trace | None = None) -> "Line":
        """Give a line's plain state what it needs to go on."""
        self.rules, self.terms, self.trace, self.fact = rules, terms, trace, None
        self.look_up_prices()
        self.schedule()
        return self

    @property
    def status(self) -> str | None:
        if self.stage == Stage.RUNNING:
            return "suspended" if self.suspensions else "active"
        return "terminated" if self.stage == Stage.TERMINATED else None

    def apply(self, ordered_facts: Iterable[Fact]) -> None:
        """Fold facts that are in the order of a timeline, none before the line's `now`."""
        trace, running = self.trace, Stage.RUNNING
        for fact in ordered_facts:
            if fact.at >= self.due:
                self.advance(fact.at)
            self.now, self.fact = fact.at, fact
            place = len(trace.entries) if trace else 0
            if self.stage is running:
                _HANDLERS[type(fact)](self, fact)
            else:
                subscription.outside_service(self, fact)
            if fact.rank != facts.USAGE:
                self.schedule()
            if trace:
                trace.add_fact(place, fact, self.balance, left_of(self.allowances))
        self.fact = None

    def advance(self, to: Instant) -> None:
        """Let time pass. What falls due at an instant happens before that instant's facts."""
        self.fact = None
        while self.due <= to:
            self.now = max(self.now, self.due)
            if self.now >= self.edition.end:
                self.look_up_prices()
            if self.period is not None and self.now >= start_of(self.period.end):
                billing.turn_month(self)
            self.terms.time_passed(self)
            rating.post_late_charges(self, self.now)
            self.schedule()
        self.now = max(self.now, to)

    def look_up_prices(self) -> None:
        self.edition = self.rules.prices.at(self.now)
        self.tariff = self.edition.tariff(self.tariff_name or "unknown")

    def schedule(self) -> None:
        self.due = min(
            self.edition.end,
            self.terms.next_due(self),
            NEVER if self.period is None else start_of(self.period.end),
            self.late[0].due if self.late else NEVER,
        )


def _order(line: Line, order: Fact) -> None:
    line.terms.order(line, order)


def _compared_later(line: Line, claim: Fact) -> None:
    """A claim changes nothing: a reconciliation holds it against the replay."""


_HANDLERS: dict[type[Fact], Callable[[Line, Any], None]] = {
    **{kind: _order for kind in facts.EVENTS.values() if issubclass(kind, facts.Order)},
    **{kind: _compared_later for kind in facts.EVENTS.values() if kind.rank == facts.CLAIM},
    facts.Called: rating.rate_call,
    facts.SmsSent: rating.rate_sms,
    facts.MmsSent: rating.rate_mms,
    facts.DataUsed: rating.rate_data,
    facts.Activated: subscription.activate,
    facts.Opened: subscription.restate,
    facts.ToppedUp: subscription.receive,
    facts.Paid: subscription.receive,
    facts.Credited: subscription.receive,
    facts.Charged: subscription.charge_other,
    facts.Switched: subscription.switch,
    facts.Suspended: subscription.suspend,
    facts.Resumed: subscription.resume,
    facts.Transferred: subscription.transfer,
    facts.Renumbered: subscription.renumber,
    facts.Terminated: subscription.terminate,
}

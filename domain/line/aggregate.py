"""The `Line` aggregate: one subscription, folded from its facts and the passing of time."""

from collections.abc import Callable, Iterable
from typing import Any, Self, TypeVar

from domain.calendar import Instant, start_of
from domain.events import facts
from domain.events.enums import Kind, Stage
from domain.events.facts import Fact
from domain.events.trace import Trace
from domain.line import billing, lifecycle, rating, usage_charges
from domain.line.allowances import left_of
from domain.line.contract import Contract
from domain.line.terms_interface import Terms
from domain.rules import Rules


class Line(Contract):
    __slots__ = ()

    @classmethod
    def new(cls, number: str, rules: Rules, trace: Trace | None = None) -> Self:
        return cls(number).attach(rules, Terms(), trace)

    def attach(self, rules: Rules, terms: Terms, trace: Trace | None = None) -> Self:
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
        trace, running, usage = self.trace, Stage.RUNNING, facts.USAGE
        for fact in ordered_facts:
            if fact.at >= self.due:
                self.advance(fact.at)
            self.now, self.fact = fact.at, fact
            place = len(trace.entries) if trace else 0
            if self.stage is running:
                _HANDLERS[type(fact)](self, fact)
                if fact.rank == usage and not (trace and fact.seq in trace.ratings):
                    continue
            else:
                lifecycle.outside_service(self, fact)
            if fact.rank != usage:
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
            usage_charges.post_late_charges(self, self.now)
            self.schedule()
        self.now = max(self.now, to)


L = TypeVar("L", bound=Line)


def _order(line: Line, order: Fact) -> None:
    line.terms.order(line, order)


def _renewal_listed(line: Line, claim: facts.RenewalClaimed) -> None:
    line.terms.renewal_listed(line, claim)
    if not line.terms.renews(line, claim.item) and Kind.PLAN not in line.totals:
        line.signs_of_gaps += 2


def _compared_later(line: Line, claim: Fact) -> None:
    """A claim changes nothing: a reconciliation holds it against the replay."""


_HANDLERS: dict[type[Fact], Callable[[Line, Any], None]] = {
    **{kind: _order for kind in facts.EVENTS.values() if issubclass(kind, facts.Order)},
    **{kind: _compared_later for kind in facts.EVENTS.values() if kind.rank == facts.CLAIM},
    facts.RenewalClaimed: _renewal_listed,
    facts.Called: rating.rate_call,
    facts.SmsSent: rating.rate_sms,
    facts.MmsSent: rating.rate_mms,
    facts.DataUsed: rating.rate_data,
    facts.Activated: lifecycle.activate,
    facts.Opened: lifecycle.restate,
    facts.ToppedUp: lifecycle.receive,
    facts.Paid: lifecycle.receive,
    facts.Credited: lifecycle.receive,
    facts.TakenBack: lifecycle.receive,
    facts.Charged: lifecycle.charge_other,
    facts.Switched: lifecycle.switch,
    facts.Suspended: lifecycle.suspend,
    facts.Resumed: lifecycle.resume,
    facts.Transferred: lifecycle.transfer,
    facts.Renumbered: lifecycle.renumber,
    facts.Terminated: lifecycle.terminate,
    facts.Superseded: lifecycle.stop,
}

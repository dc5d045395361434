"""A line's money as double entries, from the subscriber's side.

The line is an asset. Each entry moves an amount between it and one other account, so it balances.
"""

from collections.abc import Iterator

from attrs import frozen

from domain.calendar import Instant
from domain.events.enums import Event, Kind
from domain.events.facts import Activated, Fact, MoneyIn, Opened, Started, Terminated
from domain.events.outcomes import Outcome
from domain.money import Money
from domain.replay import Run
from projections.audit.trace_lookup import cause_of, without_effect

_OPENING = "Equity:Opening"
_MONEY_IN = {
    "topup": "Equity:Topups",
    "payment": "Equity:Payments",
    "credit": "Income:Credits",
    "reversal": "Equity:Reversals",
}
_DOUBTFUL = ("inferred", "example", "charged", "unknown")


@frozen
class Transfer:
    at: Instant
    title: str
    account: str  # the other side
    amount: Money  # into the line; a charge is negative
    clause: str | None
    source: str | None
    basis: str

    @property
    def is_doubtful(self) -> bool:
        """Its price is made up, or is only the operator's own word."""
        return self.basis in _DOUBTFUL


def transfers(run: Run) -> Iterator[Transfer]:
    """Taken from the facts and outcomes and not from the balance, which can then check them."""
    idle, running = without_effect(run), False
    for _, item, _, _ in run.trace.entries:
        if isinstance(item, Outcome):
            if item.kind == Kind.UNPRICED or (
                item.event in (Event.CHARGE, Event.RESTATED) and item.amount
            ):
                yield _of_outcome(item, run)
        elif isinstance(item, MoneyIn):
            if item.amount and item.seq not in idle:
                yield _of_fact(item, item.event, _MONEY_IN[item.event], item.change)
        elif isinstance(item, Started):
            # A further `open` of a running line moves money only through its outcome.
            if item.amount and not (running and isinstance(item, Opened)):
                title = "first credit" if isinstance(item, Activated) else "opening balance"
                yield _of_fact(item, title, _OPENING, item.amount)
            running = True
        elif isinstance(item, Terminated):
            running = False


def _of_fact(fact: Fact, title: str, account: str, amount: Money) -> Transfer:
    return Transfer(fact.at, title, account, amount, None, fact.source or None, "stated")


def _of_outcome(outcome: Outcome, run: Run) -> Transfer:
    """What has no price is entered at zero, so that the gap shows where it is."""
    amount, kind, cause = outcome.amount or 0, outcome.kind or "", cause_of(outcome, run)
    if outcome.event == Event.RESTATED:
        title, account = "balance restated", "Equity:Restated"
    else:
        subject = outcome.item or (outcome.own and getattr(cause, "to", None))
        title = f"{kind} {subject}" if subject else kind
        account, amount = "Expenses:" + kind.title().replace("_", ""), -amount
    source = cause.source if cause else None
    basis = "unknown" if kind == Kind.UNPRICED else outcome.basis or "stated"
    return Transfer(outcome.at, title, account, amount, outcome.clause, source or None, basis)

"""What has been given back of each overcharge."""

from collections.abc import Iterable

from domain.events import facts
from domain.money import FENING, Money, rounded
from projections.reconcile.comparison import Fault
from projections.reconcile.replay.replay_index import ReplayIndex


def note_refunds(indexed: ReplayIndex, faults: list[Fault]) -> None:
    """A credit refunds an earlier fault of its own amount, and then the oldest ones."""
    against = [fault for fault in faults if fault.amount > 0]
    for fault in against:
        fault.refunded = fault.amount - fault.absorbed if fault.put_right else 0
    for credit in standing_credits(indexed.facts) if against else ():
        left = credit.amount
        earlier = [fault for fault in against if fault.at <= credit.at and _owed(fault)]
        for fault in sorted(earlier, key=lambda e: rounded(_owed(e), FENING) != credit.amount):
            share = min(_owed(fault), left)
            fault.refunded, left = fault.refunded + share, left - share
            if share and not rounded(_owed(fault), FENING):
                fault.put_right = credit.at


def standing_credits(ordered: Iterable[facts.Fact]) -> list[facts.Credited]:
    """A reversal takes back the latest money in of its own amount, which may be a credit."""
    standing: list[facts.MoneyIn] = []
    for fact in ordered:
        if isinstance(fact, facts.TakenBack):
            alike = [place for place, each in enumerate(standing) if each.amount == fact.amount]
            if alike:
                del standing[alike[-1]]
        elif isinstance(fact, facts.MoneyIn):
            standing.append(fact)
    return [each for each in standing if isinstance(each, facts.Credited)]


def _owed(fault: Fault) -> Money:
    return fault.amount - fault.absorbed - fault.refunded

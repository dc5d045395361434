"""What has been given back of each overcharge."""

from domain.events import facts
from domain.money import FENING, Money, rounded
from projections.reconcile.comparison import Comparison, Fault
from projections.reconcile.memory import NeedsWholeHistory
from projections.reconcile.replay_index import ReplayIndex


def note_refunds(indexed: ReplayIndex, comparison: Comparison, faults: list[Fault]) -> None:
    """A credit refunds an earlier fault of its own amount, and then the oldest ones."""
    if comparison.earlier.number and facts.Credited in indexed.run.timeline.kinds:
        raise NeedsWholeHistory("a credit")
    against = [fault for fault in faults if fault.amount > 0]
    for fault in against:
        fault.refunded = fault.amount - fault.absorbed if fault.put_right else 0
    for credit in indexed.facts if against else ():
        if isinstance(credit, facts.Credited):
            left = credit.amount
            earlier = [fault for fault in against if fault.at <= credit.at and _owed(fault)]
            for fault in sorted(
                earlier, key=lambda each: rounded(_owed(each), FENING) != credit.amount
            ):
                share = min(_owed(fault), left)
                fault.refunded, left = fault.refunded + share, left - share
                if share and not rounded(_owed(fault), FENING):
                    fault.put_right = credit.at


def _owed(fault: Fault) -> Money:
    return fault.amount - fault.absorbed - fault.refunded

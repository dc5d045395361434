"""An `open`'s balance as a claim, and how far it may be from the operator's own at that instant."""

from bisect import bisect_left
from operator import attrgetter

from domain.calendar import Day, day_of, month_of, start_of
from domain.events.enums import Event
from domain.events.facts import BalanceClaimed, Fact, Opened, Started, Usage
from domain.events.trace import Entry
from domain.line.timeline import is_implied
from domain.money import FENING, Money
from projections.reconcile.replay.replay_index import ReplayIndex

_AT = attrgetter("at")


def as_claim(opening: Started, amount: Money) -> BalanceClaimed:
    return BalanceClaimed(
        at=opening.at, line=opening.line, amount=amount, seq=opening.seq, file=opening.file,
        row=opening.row, places=4 if amount % FENING else 2,
    )  # fmt: skip


def days_on_record(entries: list[Entry]) -> list[Day]:
    """A phone's log does not stand in for the operator's records."""
    listed = (each.item for each in entries if isinstance(each.item, Fact))
    return [day_of(fact.at) for fact in listed if not getattr(fact, "evidence", None)]


def rounding_of(start: Started, indexed: ReplayIndex) -> Money:
    """One that was worked back from a row's balance and its charge was rounded twice."""
    if not isinstance(start, Opened) or start.amount is None or start.amount % FENING:
        return 0
    others = indexed.run.timeline.beside_usage
    later = others[bisect_left(others, start.at, key=_AT) :]
    told = next((fact for fact in later if type(fact) is BalanceClaimed), None)
    return FENING - 1 if told and told.at - start.at <= 1 else FENING // 2


def contradicts_the_given_balance(claim: BalanceClaimed, indexed: ReplayIndex) -> bool:
    """No money can have gone between --balance and the listing's own balance of that moment."""
    start = indexed.first_start
    return start is not None and is_implied(start) and 0 <= claim.at - start.at <= 1


def charged_ahead_of(start: Started, indexed: ReplayIndex) -> list[Money]:
    """Return the amounts that the replay takes before it, and that its balance may still hold.

    A table of subscribers has no time. Its balance was put before the first record known then, and
    so after a renewal of that instant, and after records of its month that came later.
    """
    if not isinstance(start, Opened) or start.implied or start.amount is None:
        return []
    timeline, first = indexed.run.timeline, start_of(month_of(day_of(start.at))[0])
    low, high = (bisect_left(timeline.facts, at, key=_AT) for at in (first, start.at))
    late = [e for e in timeline.facts[low:high] if isinstance(e, Usage) and e.seq > start.seq]
    total = sum(indexed.cost(each) if each.charged is None else each.charged for each in late)
    charges = (charge for _, charge in indexed.outcomes[Event.CHARGE] if charge.at == start.at)
    renewals = (each.amount for each in charges if not each.own and indexed.is_prepaid)
    return list(filter(None, (total, *renewals)))

"""A listing's opening balance: it opens a line whose balance is not known, and else is a claim."""

from msgspec.structs import replace

from domain.calendar import day_of, month_of
from domain.events.facts import CLAIM, START, BalanceClaimed, Fact, Opened


def with_opening_balances(live: list[Fact]) -> list[Fact]:
    """Give each such balance to the line's start, or put it a second before the rows it opens."""
    openings = [fact for fact in live if type(fact) is BalanceClaimed and fact.opening]
    if not openings:
        return live
    rest = [fact for fact in live if not (type(fact) is BalanceClaimed and fact.opening)]
    for claim in sorted(openings, key=lambda claim: claim.at):
        _place(claim, rest)
    return rest


def _place(claim: BalanceClaimed, facts: list[Fact]) -> None:
    earlier = [fact for fact in facts if fact.rank == START and fact.at <= claim.at]
    if not earlier:
        return
    begins = max(start.at for start in earlier)
    starts = [start for start in earlier if start.at == begins]
    if _lacks_only_this(starts, claim, facts):
        facts[facts.index(starts[0])] = replace(starts[0], amount=claim.amount)
    elif begins < claim.at:
        facts.append(replace(claim, at=claim.at - 1, date_only=False))


def _lacks_only_this(starts: list[Fact], claim: BalanceClaimed, facts: list[Fact]) -> bool:
    """Say whether a start gives no balance, and nothing can have moved it before the claim."""
    opens = [start for start in starts if isinstance(start, Opened) and start.amount is None]
    begins = starts[0].at
    if len(opens) < len(starts):
        return False
    may_fall_due = any(start.item for start in opens) and claim.at - begins > 1
    if may_fall_due or month_of(day_of(begins)) != month_of(day_of(claim.at)):
        return False
    return not any(begins <= fact.at < claim.at and START < fact.rank < CLAIM for fact in facts)

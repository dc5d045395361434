"""The fee that prepaid lines pay for the network, in records that do not list it."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, NEVER, Instant, days_later
from domain.events import facts
from domain.events.enums import Event, Presumed
from domain.money import FENING, Money
from domain.terms.regulation import NETWORK_FEE, NETWORK_FEE_DAYS, NETWORK_FEE_FROM
from domain.terms.shared.presuming.clues import Clues, Presumption

_FIRST_FEE_DAYS = (0, 7, 14, 21, 29)  # after the records begin, where no balance dates it


class Gap(NamedTuple):
    """Money that left the balance between two of the operator's figures."""

    after: Instant
    by: Instant
    amount: Money

    @property
    def fees(self) -> int:
        """How many fees it is, if it is only fees. Both balances may be rounded."""
        count = round(self.amount / NETWORK_FEE)
        return count if abs(self.amount - count * NETWORK_FEE) <= 2 * FENING else 0

    @property
    def has_room_for_its_fees(self) -> bool:
        days = (self.by - max(self.after, NETWORK_FEE_FROM)) // DAY_SECONDS
        return 0 < self.fees <= days // NETWORK_FEE_DAYS + 1


def propose(clues: Clues) -> Iterator[Presumption]:
    is_listed = any(each.item == facts.NETWORK_FEE for each in clues.of(facts.Charged))
    if is_listed or not clues.mismatches or clues.has_presumed(Presumed.NETWORK_FEE):
        return
    gaps = _gaps(clues)
    if times := _earliest_times(gaps):
        is_itemised = any(each.charged for each in clues.of(facts.Usage))
        needs = 2 if is_itemised and len(times) < 2 else 1
        yield _fees_at(clues, times, needs)
    yield from _schedules(clues, _first_days(clues, gaps))


def _first_days(clues: Clues, gaps: list[Gap]) -> Iterable[int]:
    """Return the days to try for the first fee, beside the times that the gaps give."""
    if _may_hide_in_dates(clues):
        return range(NETWORK_FEE_DAYS)
    has_balances = bool(clues.of(facts.BalanceClaimed))
    if has_balances and clues.lists_money_in and not gaps:
        return ()  # any fee would have left one
    if not (_may_have_made_it_short(clues) if clues.line.balance_known else len(gaps) > 1):
        return ()
    return range(NETWORK_FEE_DAYS) if gaps or has_balances else _FIRST_FEE_DAYS


def _schedules(clues: Clues, first_days: Iterable[int]) -> Iterator[Presumption]:
    """Yield a fee every 30 days, for each day on which the first may have been taken."""
    start, end = max(clues.start.at + 1, NETWORK_FEE_FROM), clues.listed[-1].at
    for days in first_days:
        if every := range(days, (end - start) // DAY_SECONDS + 1, NETWORK_FEE_DAYS):
            yield _fees_at(clues, [days_later(start, each) for each in every], 2)


def _may_hide_in_dates(clues: Clues) -> bool:
    """Where a balance or a charge has only a date, it may come anywhere in its day.

    No gap is then exact, and a fee may first show in a later one.
    """
    wrong = clues.wrong(facts.BalanceClaimed)
    has_sums = any(each.date_only and each.charged for each in clues.of(facts.Usage))
    gaps = [due - claimed for claim, claimed, due in wrong if claim.date_only or has_sums]
    return len(gaps) > 1 and any(0 < gap <= 2 * NETWORK_FEE for gap in gaps)


def _gaps(clues: Clues) -> list[Gap]:
    opens = (each for each in clues.of(facts.Opened) if each.amount is not None)
    told = sorted(each.at for each in (clues.start, *opens, *clues.of(facts.BalanceClaimed)))
    return [
        Gap(_first_moment(told, claim.at), claim.at, due - claimed)
        for claim, claimed, due in clues.wrong(facts.BalanceClaimed)
        if claim.at > max(told[0], NETWORK_FEE_FROM) and due - claimed >= NETWORK_FEE - 2 * FENING
    ]


def _first_moment(told: list[Instant], at: Instant) -> Instant:
    return max(told[bisect_left(told, at) - 1] + 1, NETWORK_FEE_FROM)


def _earliest_times(gaps: list[Gap]) -> list[Instant]:
    """Put each fee as early in its gap as the one before allows, which leaves room for the most.

    If a gap of fees has no room for them, none is explained: money goes faster than the fee.
    """
    times: list[Instant] = []
    latest = NEVER  # by when the next must have been taken
    for gap in gaps:
        for _ in range(gap.fees or int(latest <= gap.by)):
            due = days_later(times[-1], NETWORK_FEE_DAYS) if times else gap.after
            if due > gap.by + DAY_SECONDS:  # a balance may have only a date
                return []
            times.append(min(max(due, gap.after), gap.by - 1))
            latest = days_later(gap.by, NETWORK_FEE_DAYS)
    return times


def _may_have_made_it_short(clues: Clues) -> bool:
    """A fee that leaves no gap of its own may show where a plan lapses that we would renew."""
    renewed = [each.at for each in clues.outcomes(Event.RENEWED) if each.at > NETWORK_FEE_FROM]
    if not any(each.claim.at >= renewed[0] for each in clues.mismatches if renewed):
        return False
    balances = {entry.at: entry.balance for entry in clues.trace.entries}
    period = NETWORK_FEE_DAYS * DAY_SECONDS
    return any(balances[at] < ((at - clues.start.at) // period + 1) * NETWORK_FEE for at in renewed)


def _fees_at(clues: Clues, times: list[Instant], needs: int) -> Presumption:
    fees = (
        clues.fact(facts.Charged, at, amount=NETWORK_FEE, item=facts.NETWORK_FEE) for at in times
    )
    return Presumption(Presumed.NETWORK_FEE, "", tuple(fees), needs=needs)

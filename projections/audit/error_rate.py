"""How much of what the operator took could be checked, and what share of that was wrong."""

from collections import Counter
from collections.abc import Iterable

from domain.calendar import day_of, period_of
from domain.events import facts
from domain.events.facts import Fact
from domain.money import Money, to_km
from projections.audit.audit_result import ErrorRate, Share
from projections.audit.line_flags import Flag
from projections.reconcile.comparison import Comparison
from projections.reconcile.reconciliation import Difference
from projections.reconcile.window import ALWAYS, Window

_DECIMALS = 6  # a regulator's limit may be 0.002 %


def revenue(comparison: Comparison, window: Window) -> dict[str, Money]:
    """Return what one line's checked and unchecked figures come to.

    A bill adds only what it asks beyond its month's own records, so that nothing counts twice.
    """
    unchecked = [each.claim for each in comparison.skipped]
    claims = [*comparison.checked, *unchecked]
    itemised: Counter[str] = Counter()
    for claim in _charged(claims) if _totals(claims) else ():
        itemised[period_of(day_of(claim.at))] += claim.charged or 0
    return {
        "revenue_checked": _taken(_within(comparison.checked, window), itemised),
        "revenue_unchecked": _taken(_within(unchecked, window), itemised),
    }


def _taken(claims: list[Fact], itemised: Counter[str]) -> Money:
    beyond = (max(each.amount - itemised[each.period], 0) for each in _totals(claims))
    return sum(each.charged or 0 for each in _charged(claims)) + sum(beyond)


def _totals(claims: list[Fact]) -> list[facts.BillClaimed]:
    return [each for each in claims if type(each) is facts.BillClaimed and each.item is None]


def _charged(claims: list[Fact]) -> list[Fact]:
    return [each for each in claims if each.charged and each.rank != facts.MONEY_IN]


def _within(claims: list[Fact], window: Window) -> list[Fact]:
    return claims if window == ALWAYS else [e for e in claims if window.holds(e.at, e)]


def wrong_records(found: Iterable[Flag]) -> dict[str, int]:
    """A record counts once, however many causes it has."""
    records = {
        (flag.difference > 0, flag.row.at, flag.row.source)
        for flag in found
        if flag.difference and isinstance(flag.row, Difference)
    }
    over = sum(is_over for is_over, *_ in records)
    return {"records_over": over, "records_under": len(records) - over}


def error_rate(counts: Counter[str], overcharged: Money, undercharged: Money) -> ErrorRate:
    checked, unchecked = counts["revenue_checked"], counts["revenue_unchecked"]

    def share(records: int, value: Money) -> Share:
        return Share(records=_part(records, counts["checked"]), value=_part(value, checked))

    return ErrorRate(
        overcharged=share(counts["records_over"], overcharged),
        undercharged=share(counts["records_under"], undercharged),
        revenue_checked=to_km(checked, 2),
        revenue_unchecked=to_km(unchecked, 2),
        unchecked=Share(
            records=_part(counts["claims"] - counts["checked"], counts["claims"]),
            value=_part(unchecked, checked + unchecked),
        ),
    )


def _part(part: int, whole: int) -> float | None:
    """A share of nothing is unknown, and not zero."""
    return round(part / whole, _DECIMALS) if whole > 0 else None

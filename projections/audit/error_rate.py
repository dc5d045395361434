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
    groups = {"revenue_checked": comparison.checked}
    groups["revenue_unchecked"] = [each.claim for each in comparison.skipped]
    totals = {name: [e for e in own if _is_a_total(e)] for name, own in groups.items()}
    itemised: Counter[str] = Counter()
    for own in groups.values() if any(totals.values()) else ():
        for claim in _charged(own):
            itemised[period_of(day_of(claim.at))] += claim.charged or 0
    return {
        name: sum(each.charged or 0 for each in _within(_charged(own), window))
        + sum(
            max(each.amount - itemised[each.period], 0)
            for each in _within(totals[name], window)
            if isinstance(each, facts.BillClaimed)
        )
        for name, own in groups.items()
    }


def _is_a_total(claim: Fact) -> bool:
    return type(claim) is facts.BillClaimed and claim.item is None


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

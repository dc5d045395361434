"""Two rights and a fee that hold on every line, and that none of the operators' texts mentions.

We know them from summaries, and not from their texts, so they give contestable points only.
"""

from collections.abc import Iterable, Iterator
from datetime import date

from domain.calendar import Instant, day_of, days_later, start_of
from domain.events import facts
from domain.events.enums import Event, Kind, Point
from domain.events.facts import MOBILE_NETWORKS
from domain.events.outcomes import Contested, Outcome, Penalty
from domain.events.price import COST_PER_MONEY, Price, rounded_up
from domain.money import KM, Money, divide
from domain.prices.book import Edition, PriceBook
from domain.prices.tariff import Tariff

# The Western Balkans roaming agreement, as Mtel's published questions and answers give it.
_ROAM_LIKE_AT_HOME = start_of(date(2021, 7, 1).toordinal())
WESTERN_BALKANS = {"RS": "+381", "ME": "+382", "MK": "+389", "AL": "+355"}
# The regulator's Pravilo 97/2024 (Službeni glasnik BiH 3/25), as it summed that up for the press.
_FREE_EXIT = start_of(date(2026, 1, 25).toordinal())
_EXIT_DAYS = 30
# What the three operators take from a prepaid line, as the press printed BH Telecom's notice of it.
NETWORK_FEE, NETWORK_FEE_DAYS = KM, 30
NETWORK_FEE_FROM = start_of(date(2022, 7, 1).toordinal())


def network_fees_too_soon(ordered: Iterable[facts.Fact]) -> Iterator[Contested]:
    """Yield each network fee that follows a rightful one within its days."""
    last: Instant | None = None
    for fee in ordered:
        if not isinstance(fee, facts.Charged) or fee.item != facts.NETWORK_FEE or fee.seq < 0:
            continue
        if last is None or day_of(fee.at) - day_of(last) >= NETWORK_FEE_DAYS:
            last = fee.at
        elif fee.amount:
            point = Point.NETWORK_FEE_TWICE
            yield Contested(fee.at, point, None, fee.seq, fee.amount, {"since": last})


def above_home_price(
    record: facts.Usage, charge: Money, tariff: Tariff, edition: Edition
) -> Iterator[Contested]:
    if record.roaming not in WESTERN_BALKANS or record.at < _ROAM_LIKE_AT_HOME:
        return
    at_home = _cost_at_home(record, tariff, edition)
    half_a_step = 10 ** (4 - record.places) // 2  # the operator's figure may be rounded up
    if at_home is not None and charge - at_home > half_a_step:
        details = {"price": charge, "at_home": at_home}
        point = Point.ABOVE_HOME_PRICE
        yield Contested(record.at, point, None, record.seq, charge - at_home, details)


def _cost_at_home(record: facts.Usage, tariff: Tariff, edition: Edition) -> Money | None:
    """Return None where the agreement sets no price, or the price at home is not known."""
    if isinstance(record, facts.DataUsed):
        return _cost(tariff.data, -(-(record.volume + record.volume_step // 2) // 1024))
    if not isinstance(record, facts.Called | facts.SmsSent):
        return None
    if record.direction == "in":
        return 0
    in_region = (record.to or "").startswith(tuple(WESTERN_BALKANS.values()))
    if not in_region and "bih" not in edition.destination(record.to, record.network).keys:
        return None
    size = record.duration if isinstance(record, facts.Called) else record.count
    others = (edition.destination(None, n) for n in MOBILE_NETWORKS if n != tariff.operator)
    costs = (_cost(tariff.at_home(record.event, other), size) for other in others)
    return max((cost for cost in costs if cost is not None), default=None)


def _cost(price: Price, size: int) -> Money | None:
    if price.unit_cost is None:
        return None
    setup = price.setup.amount if price.setup else 0
    return (
        divide(price.unit_cost * rounded_up(size, price.first, price.step), COST_PER_MONEY) + setup
    )


def exit_after_rise(
    charge: Outcome, tariff: str, signed: Instant, prices: PriceBook
) -> Iterator[Contested]:
    """`charge` is any outcome of a `terminate`, and `signed` is when the commitment was."""
    is_penalty = charge.event == Event.CHARGE or charge.kind == Kind.UNPRICED
    if not is_penalty or not isinstance(charge.working, Penalty) or charge.at < _FREE_EXIT:
        return
    first = max(days_later(charge.at, -_EXIT_DAYS), signed + 1)
    for change in reversed(prices.changes_between(first, charge.at)):
        if _is_dearer(prices.at(change).tariff(tariff), prices.at(change - 1).tariff(tariff)):
            point, details = Point.EXIT_AFTER_RISE, {"rose": change}
            yield Contested(charge.at, point, None, charge.causes[0], charge.amount, details)
            return


def _is_dearer(new: Tariff, old: Tariff) -> bool:
    return any(
        figure.is_price
        and path != ("new_line_limit",)
        and figure.value > old.get(*path, default=figure.value)
        for path, figure in new.figures.items()
    )

"""What a price list gives, what it leaves unknown, and what in it looks like a slip."""

from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen

from domain.events.enums import Basis
from domain.events.facts import MOBILE_NETWORKS, NETWORKS
from domain.events.price import Price
from domain.prices.book import Edition, PriceBook
from domain.prices.needed_prices import unknown_prices
from domain.prices.numbering import HOME
from domain.prices.pricelist import Layer, PriceList
from domain.prices.tariff import Tariff
from domain.translation import tr
from projections.prices import PriceFigure, figures_of

_AT_HOME = tuple(each for each in NETWORKS if each in MOBILE_NETWORKS or "fixed" in each)
_SERVICES = ("call", "sms", "mms")
# No minute or message within BiH costs this much, but a price typed in fenings does.
_IMPLAUSIBLE_KM = Decimal(3)


@frozen
class PriceCheck:
    file: str
    name: str
    figures: tuple[PriceFigure, ...]  # with VAT added, if the list is without it
    blanks: int
    unknown: tuple[str, ...]  # what the tariffs that it prices may need and no list gives
    warnings: tuple[str, ...]


def check(price_list: PriceList, book: PriceBook) -> PriceCheck:
    """`book` holds the list, on top of the others."""
    unknown: list[str] = []
    warnings: list[str] = []
    for layer in price_list.layers:
        edition = book.at(layer.start)
        named = {path[1] for path in layer.figures if path[0] == "tariffs"}
        for tariff in map(edition.tariff, book.terms):
            if not named.isdisjoint(("all", tariff.operator, tariff.name)):
                unknown += unknown_prices(edition, tariff)
                if price_list.basis is not Basis.INFERRED:  # that one only fills gaps
                    warnings += _warnings(edition, tariff, layer)
    figures = tuple(figures_of(price_list))
    if not figures:
        warnings.append(tr("It gives no figure yet."))
    if price_list.basis is Basis.INFERRED:
        warnings.append(
            tr("Its prices count as inferred. Once you have checked them, write checked = true.")
        )
    if any(each.source == price_list.file for each in figures):
        warnings.append(tr('It names no source. Add source = "..." so that a reader can check it.'))
    return PriceCheck(
        price_list.file,
        price_list.name,
        figures,
        price_list.blanks,
        tuple(dict.fromkeys(unknown)),
        tuple(dict.fromkeys(warnings)),
    )


def _warnings(edition: Edition, tariff: Tariff, layer: Layer) -> Iterator[str]:
    own = {
        path[2:]
        for path in layer.figures
        if path[0] == "tariffs" and path[1] in ("all", tariff.operator, tariff.name)
    }
    for service in _SERVICES:
        for network in _AT_HOME:
            destination = edition.destination(HOME, network)
            price = tariff.at_home(service, destination)
            given = [key for key in destination.keys if (service, key) in own]
            if given and not price.name.endswith(f".{given[0]}"):
                yield (
                    tr(
                        "{name} ({source}) is narrower than {service}.{given}, so it still holds. "
                        "Give that key too to replace it.",
                        name=price.name,
                        source=price.source,
                        service=service,
                        given=given[0],
                    )
                )
            elif given:
                yield from _slips(price)


def _slips(price: Price) -> Iterator[str]:
    if price.km is not None and price.km >= _IMPLAUSIBLE_KM:
        yield tr(
            "{name} is {price} KM. If that is fenings, write {meant}.",
            name=price.name,
            price=price.km,
            meant=f"{price.km / 100:f}",
        )
    if "interval" in price.assumes:
        yield tr(
            'A price of calls has no interval, so 60+60 is assumed. Add interval = "60+1", say.'
        )

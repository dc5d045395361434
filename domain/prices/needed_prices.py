"""The prices that an ordinary line may need, so that what is lacking can be named in advance."""

from domain.events.price import Price
from domain.prices.book import Edition
from domain.prices.tariff import Tariff

_MOBILE = ("mtel", "eronet", "bh", "novotel")
_CALLED = (*_MOBILE, "mtel-fixed", "fixed", "voicemail", "premium", "abroad")
_REACHED = {"call": _CALLED, "sms": (*_MOBILE, "premium", "abroad"), "mms": _MOBILE}
_IN_ROAMING = ("call_out", "call_in", "sms", "data")


def unknown_prices(edition: Edition, tariff: Tariff) -> list[str]:
    """By the names that an `unpriced` finding gives them."""
    prices = [
        *_own_prices(edition, tariff),
        *(
            tariff.at_home(service, edition.destination(None, network))
            for service, networks in _REACHED.items()
            for network in networks
        ),
        *(tariff.roaming(service, "yes") for service in _IN_ROAMING),
    ]
    return list(dict.fromkeys(price.name for price in prices if not price.known))


def _own_prices(edition: Edition, tariff: Tariff) -> list[Price]:
    prices = [tariff.monthly] if tariff.entry.monthly else []
    for name in tariff.entry.needs:
        path = name.split(".")
        if path[0] == "mton":
            prices.append(edition.mton.price(*path[1:]))
        elif name != "data" or tariff.get("has_data", default=True):
            prices.append(tariff.price(*path))
    return prices + [
        each.price("price") for each in edition.options.values() if each.is_for(tariff)
    ]

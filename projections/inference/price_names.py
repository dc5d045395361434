"""Where a price's dotted name puts it in a price list."""

from domain.prices.book import PriceBook
from domain.prices.pricelist import Path


def place_of(name: str, book: PriceBook) -> tuple[Path, Path]:
    """Part a price's name into its heading and its key. A tariff's name may have a dot in it."""
    section, _, rest = name.partition(".")
    if section in ("options", "plans"):
        own, _, key = rest.rpartition(".")
    elif section == "tariffs":
        own, _, key = rest.partition(".")
        while own not in book.terms and "." in key:
            more, _, key = key.partition(".")
            own = f"{own}.{more}"
    else:
        return (section,), tuple(rest.split("."))
    return (section, own), tuple(key.split("."))

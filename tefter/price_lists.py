"""Finding price lists: the built-in ones, the ledger's, and a user's files."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import domain.prices
from domain.errors import InputError
from domain.prices.book import PriceBook
from domain.prices.pricelist import PriceList, parse

BUILT_IN = ("published", "example")
_LARGEST = 2 * 1024 * 1024


@cache
def built_in(name: str) -> PriceList:
    text = Path(domain.prices.__file__).with_name(f"{name}.toml").read_text(encoding="utf-8")
    return parse(text, name, basis=name)


def load(source: str | Path) -> PriceList:
    """A built-in list by its name, or a file."""
    if source in BUILT_IN:
        return built_in(str(source))
    from tefter.reading.text import decode_text

    path = Path(source)
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise InputError(
            f'Cannot read the price list "{source}": {error.strerror}. '
            'Give a TOML file, or "example" for the made-up prices.'
        ) from None
    if len(data) > _LARGEST:
        raise InputError(
            f"{source} is over 2 MB, too large for a price list. Is it the right file?"
        )
    return parse(decode_text(data, path.name), path.name)


def book_of(stored: Sequence[PriceList] = (), for_this_run: Sequence[PriceList] = ()) -> PriceBook:
    """Made-up prices only ever fill gaps, and a run's own lists win over the ledger's."""
    examples = [each for each in (*stored, *for_this_run) if each.basis == "example"]
    return PriceBook(
        [built_in("published")],
        examples[-1:],
        [each for each in stored if each.basis == "price_list"],
        [each for each in for_this_run if each.basis == "price_list"],
    )

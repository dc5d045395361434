"""Whose network a number is on. A number is `+` and digits, or a short code's bare digits."""

from collections.abc import Mapping
from functools import lru_cache

from attrs import frozen

from domain.events.facts import MTON_NUMBER

HOME = "+387"
_WIDER = {
    "mtel": ("mobile", "bih"),
    "eronet": ("mobile", "bih"),
    "bh": ("mobile", "bih"),
    "novotel": ("mobile", "bih"),
    "group": ("mobile", "bih"),
    "mtel-fixed": ("fixed", "bih"),
    "fixed": ("bih",),
}
AT_HOME = tuple(_WIDER)  # the networks that "bih" stands for
DESTINATIONS = (*_WIDER, "mobile", "bih", "voicemail", "premium", "abroad", "mton", "unknown")


@frozen(eq=False)
class Destination:
    network: str
    keys: tuple[str, ...]  # what a price list may call it, the narrowest first


@lru_cache(maxsize=4096)
def _destination(network: str, *narrower: str) -> Destination:
    return Destination(network, (*narrower, network, *_WIDER.get(network, ())))


class Numbering:
    """The table of prefixes. An entry such as +38765 is a prefix, and 122 is a short code."""

    def __init__(self, networks: Mapping[str, str], priced_prefixes: frozenset[str]) -> None:
        self._networks, self._priced = networks, priced_prefixes
        # Digits beyond this tell no two numbers apart, so a few stems serve a whole customer base.
        self._stem = max(map(len, (HOME, *networks, *priced_prefixes))) + 1
        self._of_stem = lru_cache(maxsize=65_536)(self._look_up)
        self.destination = lru_cache(maxsize=4_096)(self._of_number)

    def _of_number(self, number: str | None, network: str | None) -> Destination:
        """`network` is the record's own word, which wins over the prefix: numbers are ported."""
        stem = number if number == MTON_NUMBER else (number or "")[: self._stem]
        return self._of_stem(stem, network)

    def _look_up(self, number: str, network: str | None) -> Destination:
        shortest = 2 if number.startswith("+") else len(number)  # a short code is matched whole
        prefixes = [number[:length] for length in range(len(number), shortest - 1, -1)]
        narrower = ["mton"] if number == MTON_NUMBER else []
        narrower += [prefix for prefix in prefixes if prefix in self._priced]
        return _destination(network or self._network(number, prefixes), *narrower)

    def _network(self, number: str, prefixes: list[str]) -> str:
        for prefix in prefixes:
            if prefix in self._networks:
                return self._networks[prefix]
        return "abroad" if number.startswith("+") and not number.startswith(HOME) else "unknown"


def international(prefix: str) -> str:
    if prefix.startswith("00"):
        return "+" + prefix[2:]
    return HOME + prefix[1:] if prefix.startswith("0") else prefix

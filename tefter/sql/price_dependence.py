"""Which lines a change of prices can touch.

A line depends on some topics, such as a tariff or a plan. Each topic has a fingerprint for every
dated layer of the price lists that says anything about it. When in doubt, a line depends on more.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from hashlib import sha256

from domain.calendar import Instant
from domain.events import facts as kinds
from domain.events.facts import Fact
from domain.prices.book import PriceBook
from domain.prices.pricelist import ALWAYS, Path
from domain.prices.schema import OPERATORS

Fingerprints = dict[str, list[tuple[Instant, str]]]  # by topic: each layer's start and digest

ANY_PRICE = "any price"
_EVERY_LINE, _CODES = "every line", "codes"
_SECTIONS_OF_OPERATORS = {"mton": ("bh",), "limits": ("eronet", "novotel")}
_HOLD_AT_ANY_DATE = ("terms", "ussd_off")


def topics_of(facts: Iterable[Fact]) -> set[str]:
    topics = {_EVERY_LINE}
    for fact in facts:
        if isinstance(fact, kinds.UssdDialled):
            topics.add(_CODES)
        elif fact.rank != kinds.USAGE:
            if tariff := getattr(fact, "tariff", None):
                topics.add(f"tariff {tariff}")
            if item := getattr(fact, "item", None):
                topics.add(f"item {item}")
    return topics


def fingerprints(book: PriceBook) -> Fingerprints:
    found: Fingerprints = defaultdict(list)
    for price_list in book.lists:
        for layer in price_list.layers:
            figures = defaultdict(list)
            for path, figure in layer.figures.items():
                start = ALWAYS if path[-1] in _HOLD_AT_ANY_DATE else layer.start
                for topic in (ANY_PRICE, *_topics_under(path, book)):
                    figures[topic, start].append((path, figure))
            for (topic, start), own in figures.items():
                text = ascii((layer.start, layer.end, own))
                found[topic].append((start, sha256(text.encode()).hexdigest()[:24]))
    return dict(found)


def _topics_under(path: Path, book: PriceBook) -> Iterator[str]:
    section = path[0]
    if section in ("plans", "options"):
        yield from (f"item {path[1]}", _CODES)
    elif section == "tariffs" or section in _SECTIONS_OF_OPERATORS:
        named = _SECTIONS_OF_OPERATORS.get(section) or path[1:2]
        if "all" in named:
            yield _EVERY_LINE
        for tariff, terms in book.terms.items():
            if tariff in named or OPERATORS.get(terms) in named:
                yield f"tariff {tariff}"
    else:
        yield _EVERY_LINE


def changes(old: Fingerprints, new: Fingerprints) -> dict[str, Instant]:
    """Each topic that differs, with the instant from which it does."""
    found = {}
    for topic in old.keys() | new.keys():
        before, after = old.get(topic, []), new.get(topic, [])
        if before != after:
            moved = set(before) ^ set(after)
            kept = [[each for each in side if each not in moved] for side in (before, after)]
            found[topic] = min(moved if kept[0] == kept[1] else before + after)[0]
    return found

"""The ledger's own reference to a fact. It is made from the content, so it survives an export."""

from collections import Counter
from collections.abc import Iterable
from hashlib import sha256

import msgspec
from msgspec.structs import replace

from domain.events.facts import DataUsed, Fact

_DIGITS = 10


def references(facts: Iterable[Fact]) -> dict[int, str]:
    """By `seq`, for one line's facts in the order recorded. A twin's ends in -2, -3 and so on."""
    found: dict[int, str] = {}
    seen: Counter[str] = Counter()
    for fact in facts:
        bare = replace(
            fact, file="", row=0, recorded=0, seq=0, note=None, places=2, to_minute=False
        )
        if isinstance(bare, DataUsed):
            bare = replace(bare, volume_step=0, daily_sum=False)
        # The letter keeps a spreadsheet from taking it for a number.
        stem = "f" + sha256(msgspec.json.encode(bare)).hexdigest()[:_DIGITS]
        seen[stem] += 1
        found[fact.seq] = stem if seen[stem] == 1 else f"{stem}-{seen[stem]}"
    return found

"""The ledger's own reference to a fact. It is made from the content, so it survives an export."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

import msgspec
from msgspec.structs import fields, replace

from domain.events.facts import PRECISION, Fact, Voided

_DIGITS = 10
_NOT_HASHED = ("file", "row", "recorded", "seq", "note", "places", "same_as", *PRECISION)


@cache
def _left_out(kind: type[Fact]) -> dict[str, object]:
    return {field.name: field.default for field in fields(kind) if field.name in _NOT_HASHED}


def references(facts: Iterable[Fact]) -> dict[int, str]:
    """By `seq`, for one line's facts in the order recorded. A twin's ends in -2, -3 and so on."""
    from hashlib import sha256  # it loads OpenSSL, which a line's state does not need

    found: dict[int, str] = {}
    seen: Counter[str] = Counter()
    for fact in facts:
        bare = replace(fact, **_left_out(type(fact)))
        # The letter keeps a spreadsheet from taking it for a number.
        stem = "f" + sha256(msgspec.json.encode(bare)).hexdigest()[:_DIGITS]
        seen[stem] += 1
        found[fact.seq] = stem if seen[stem] == 1 else f"{stem}-{seen[stem]}"
    return found


def named_by_voids(recorded: Sequence[Fact]) -> list[tuple[Voided, int | None]]:
    """Return each void with the `seq` of the fact that it names, or None if there is none."""
    voids = [fact for fact in recorded if isinstance(fact, Voided)]
    others = [fact for fact in recorded if not isinstance(fact, Voided)]
    by_id = {(fact.line, fact.id): fact.seq for fact in others if fact.id}
    by_name = {name: seq for (_, name), seq in by_id.items()}
    if any(void.ref not in by_name for void in voids):
        by_name = {name: seq for seq, name in references(others).items()} | by_name
    return [(void, by_id.get((void.line, void.ref), by_name.get(void.ref))) for void in voids]

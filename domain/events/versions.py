"""One record as several files give it: when two rows are the same record, and which counts."""

from collections.abc import Sequence
from functools import cache

from msgspec.structs import fields, replace

from domain.calendar import day_of
from domain.events.facts import PRECISION, BillClaimed, DataUsed, Fact, Usage

_APART = ("at", "date_only", "volume", *PRECISION)  # compared within their precision, or not at all
_IDENTIFYING = ("to", "evidence")  # a phone's own log is matched with the operator's elsewhere
_SECOND, _MINUTE, _DAY = range(3)


@cache
def _names(kind: type[Fact]) -> tuple[list[str], list[str]]:
    """Return the fields that must be equal, and those that a file may leave out."""
    content = kind.__struct_fields__[kind.__struct_fields__.index("at") :]
    own = [each for each in fields(kind) if each.name in content and each.name not in _APART]
    identifying = ["item"] if kind is BillClaimed else [*_IDENTIFYING]  # a total has no item
    identifying += [] if issubclass(kind, Usage) else ["stated_by"]  # messages are matched apart
    optional = [each.name for each in own if each.default is None and each.name not in identifying]
    return [each.name for each in own if each.name not in optional], optional


def likeness(fact: Fact) -> tuple[object, ...]:
    """Return what all versions of a record share: its day, line, event, party and size."""
    kind = type(fact)
    return day_of(fact.at), kind, *(getattr(fact, name) for name in _names(kind)[0])


def are_one_record(one: Fact, other: Fact) -> bool:
    """Return whether two facts of one likeness, from different files, are the same record."""
    if one.id and other.id and one.id != other.id:
        return False
    if isinstance(one, DataUsed) and isinstance(other, DataUsed) and not _sizes_agree(one, other):
        return False
    if not isinstance(one, Usage) and set(disagreements(one, other)) - {"charged"}:
        return False
    coarser = max(_coarseness(one), _coarseness(other))
    return coarser == _DAY or one.at // 60**coarser == other.at // 60**coarser


def _sizes_agree(one: DataUsed, other: DataUsed) -> bool:
    return 2 * abs(one.volume - other.volume) <= max(one.volume_step, other.volume_step)


def disagreements(one: Fact, other: Fact) -> list[str]:
    """Return the fields that both give, with different values."""
    pairs = ((name, getattr(one, name), getattr(other, name)) for name in _names(type(one))[1])
    return [name for name, ours, theirs in pairs if None not in (ours, theirs) and ours != theirs]


def _coarseness(fact: Fact) -> int:
    """Format 1 did not store whether a time had seconds, so a whole minute is taken as a minute."""
    return _DAY if fact.date_only else _SECOND if fact.at % 60 else _MINUTE


def fullest(versions: Sequence[Fact]) -> Fact:
    """Return the record as it counts. Of two equally full versions, the later one is taken."""
    ranked = sorted(versions, key=_fullness, reverse=True)
    best, finest = ranked[0], min(ranked, key=_coarseness)
    filled: dict[str, object] = {
        name: next((v for each in ranked if (v := getattr(each, name)) is not None), None)
        for name in ("id", "note", *_names(type(best))[1])
    }
    filled |= {"at": finest.at, "date_only": finest.date_only, "to_minute": finest.to_minute}
    if isinstance(best, DataUsed):
        exact = min((e for e in ranked if isinstance(e, DataUsed)), key=lambda e: e.volume_step)
        filled |= {"volume": exact.volume, "volume_step": exact.volume_step}
    return replace(best, seq=versions[0].seq, same_as=0, **filled)


def _fullness(fact: Fact) -> tuple[bool, int, int, int]:
    given = sum(getattr(fact, name) is not None for name in ("id", *_names(type(fact))[1]))
    return fact.charged is not None, -_coarseness(fact), given, fact.seq

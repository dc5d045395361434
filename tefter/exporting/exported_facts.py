"""Which facts an export holds, and in what order."""

from collections.abc import Iterator

from msgspec.structs import replace

from domain.calendar import Instant
from domain.events.facts import Fact, Opened, Renumbered, Voided
from domain.events.references import references
from domain.line.timeline import Timeline
from tefter.exporting.history_rows import Row, row_of
from tefter.view import View


def rows_of(view: View, timelines: list[Timeline], at: Instant | None) -> Iterator[Row]:
    """In the order recorded, which settles ties in time and tells twins apart."""
    facts = _as_recorded(view, timelines)
    names = references(facts)
    if at is not None:
        facts = _up_to(at, facts, names)
    # A start made from --tariff was never recorded, and the line's state depends on it.
    opened = [each for each in timelines if view.opening and any(not f.seq for f in each.facts)]
    overruled = {fact.content() for timeline in opened for fact in _implied_starts(timeline)}
    for fact in facts:
        if not overruled or fact.content() not in overruled:
            yield row_of(fact, names[fact.seq])
    for timeline in opened if facts else ():
        yield from (row_of(fact, "") for fact in timeline.facts if not fact.seq)


def _implied_starts(timeline: Timeline) -> list[Fact]:
    """Those that an import's --tariff recorded, and that are not void."""
    live = (fact for fact in timeline.recorded if fact.seq not in timeline.voided)
    return [fact for fact in live if isinstance(fact, Opened) and fact.implied]


def _as_recorded(view: View, timelines: list[Timeline]) -> list[Fact]:
    """A renumbered line shows a record once, though both of its numbers may hold it."""
    if len(timelines) == 1 and Renumbered not in timelines[0].kinds:
        return list(timelines[0].recorded)
    own = [fact for timeline in timelines for fact in timeline.recorded]
    numbers = {fact.line for fact in own} | {f.to for f in own if isinstance(f, Renumbered)}
    wanted = set(map(_identity, own))
    held = [
        f for number in sorted(numbers) for f in view.facts_on(number) if _identity(f) in wanted
    ]
    held.sort(key=lambda fact: (fact.recorded, fact.file, fact.row, fact.seq))
    return [replace(fact, seq=seq) for seq, fact in enumerate(held, 1)]


def _identity(fact: Fact) -> object:
    return fact.id, replace(fact, line="").content()


def _up_to(at: Instant, facts: list[Fact], names: dict[int, str]) -> list[Fact]:
    """A voided fact is gone at every moment, so its void goes along whatever its own date."""
    kept = {name for fact in facts if fact.at <= at for name in (fact.id, names[fact.seq])}
    return [f for f in facts if f.at <= at or (isinstance(f, Voided) and f.ref in kept)]

"""Sorting the facts of numbers that a `renumber` has tied together into their lines."""

from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from domain.calendar import day_of, end_of
from domain.events import facts as kinds
from domain.events.facts import Fact, Opened, Renumbered, Voided
from domain.line.timeline import Timeline
from domain.prices.book import PriceBook


def untangle(recorded: Sequence[Fact], prices: PriceBook) -> list[tuple[str, list[Fact]]]:
    """Each line's first number and its facts, in the order recorded and numbered afresh.

    A row may name a line by any number that it has had, until that number is activated again.
    """
    ordered = sorted(recorded, key=lambda fact: (fact.recorded, fact.file, fact.row, fact.seq))
    facts = [replace(fact, seq=seq) for seq, fact in enumerate(ordered, 1)]
    whole = Timeline("", facts, prices)
    lines: list[tuple[str, list[Fact]]] = []
    holder: dict[str, int] = {}  # the line that each number names
    current: dict[int, str] = {}  # the number that each line has
    placed: dict[int, int] = {}
    for fact in sorted(facts, key=_routing_order):
        if isinstance(fact, Voided) and fact not in whole.idle_voids:
            continue
        live = fact.seq not in whole.voided
        index = holder.get(fact.line)
        if index is None or (live and _starts_anew(fact) and current[index] != fact.line):
            index = holder[fact.line] = len(lines)
            lines.append((fact.line, []))
            current[index] = fact.line
        if live and isinstance(fact, Renumbered):
            holder[fact.to], current[index] = index, fact.to
        lines[index][1].append(fact)
        placed[fact.seq] = index
    for seq, void in whole.voided.items():
        lines[placed[seq]][1].append(void)
    return [(number, _once_each(own)) for number, own in lines]


def _starts_anew(fact: Fact) -> bool:
    return fact.rank == kinds.START and not (isinstance(fact, Opened) and fact.implied)


def _routing_order(fact: Fact) -> tuple[int, int]:
    """A change of number comes before the facts that share its instant, or give only its day."""
    if isinstance(fact, Renumbered):
        return fact.at, 0
    whole_day = fact.date_only and fact.rank != kinds.START
    return end_of(day_of(fact.at)) if whole_day else fact.at, 1


def _once_each(facts: list[Fact]) -> list[Fact]:
    """A record that one file lists under the old number and another under the new is one fact."""
    kept: list[Fact] = []
    most: Counter[object] = Counter()
    under_number: Counter[object] = Counter()
    for fact in sorted(facts, key=lambda fact: fact.seq):
        same = fact.id, replace(fact, line="").content()
        under_number[same, fact.line] += 1
        if under_number[same, fact.line] > most[same]:
            most[same] += 1
            kept.append(fact)
    return kept

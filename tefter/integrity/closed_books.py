"""What `close` and `verify` share: a close's settings, a line's books, and why they are stale."""

from collections.abc import Iterator

from domain.calendar import Instant, local
from domain.events.facts import Fact, Voided
from domain.line.timeline import Opening, Timeline
from domain.terms.readings import choose, not_default
from projections.booking import LineClosed
from tefter.store.events import BOOKED, CloseBegun
from tefter.version import __version__
from tefter.view import Settings, View, booked_stream, restored, stored

_FACTS_NAMED = 5


def close_begun(view: View, through: Instant) -> CloseBegun:
    tariff, balance, plan = view.opening or (None, None, None)
    return CloseBegun(
        through=through,
        version=__version__,
        readings=not_default(view.rules.readings),
        prices=tuple(map(stored, view.settings.prices)),
        tariff=tariff,
        balance=balance,
        plan=plan,
    )


def settings_of(close: CloseBegun) -> Settings:
    opening = Opening(close.tariff, close.balance, close.plan) if close.tariff else None
    return Settings(tuple(map(restored, close.prices)), close.readings, opening)


def books_owned_by(view: View, stream: str) -> tuple[dict[str, Timeline], bool]:
    """Each booked stream with its line, and whether a change of number ties them to others."""
    numbers, timelines = view.group_owned_by(stream)
    found = {booked_stream(timeline): timeline for timeline in timelines}
    for number in numbers if len(numbers) > 1 else ():
        # A late `renumber` can join two lines that were closed apart. One then has no facts left.
        for name, _ in view.store.streams(f"{BOOKED}{number}", f"{BOOKED}{number}!"):
            found.setdefault(name, Timeline(number, [], view.rules.prices))
    return found, len(numbers) > 1


def reasons(view: View, timeline: Timeline, last: LineClosed) -> tuple[str, ...]:
    """What is different now from when the line was last closed."""
    found = list(_late_facts(timeline, last))
    if last.prices != view.rules.prices.digest:
        found.append("the price lists have changed")
    before, now = choose(last.readings), view.rules.readings
    found += [
        f"the reading {name} was {before[name]} and is now {value}"
        for name, value in now.items()
        if value != before[name]
    ]
    if last.version != __version__:
        found.append(f"tefter was {last.version} and is now {__version__}")
    return tuple(found) or ("the rules, a later fact, or --tariff and --balance differ from then",)


def _late_facts(timeline: Timeline, last: LineClosed) -> Iterator[str]:
    if not timeline.recorded:
        yield "a change of number has made it part of another line"
    by_void = {void.seq: timeline.by_seq[seq] for seq, void in timeline.voided.items()}
    newest = sorted(timeline.recorded, key=lambda fact: fact.recorded)[last.facts :]
    late = [fact for fact in newest if by_void.get(fact.seq, fact).at <= last.through + 1]
    for fact in late[:_FACTS_NAMED]:
        if not isinstance(fact, Voided):
            yield f"a late {described(fact)}"
        elif fact.seq in by_void:
            yield f"a void of the {described(by_void[fact.seq])}"
    if len(late) > _FACTS_NAMED:
        yield f"{len(late) - _FACTS_NAMED:,} more late facts or voids"


def described(fact: Fact) -> str:
    return f"{fact.event} of {local(fact.at):%Y-%m-%d %H:%M} ({fact.source})"

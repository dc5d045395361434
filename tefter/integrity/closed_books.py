"""What `close` and `verify` share: a close's settings, a line's books, and why they are stale."""

from domain.calendar import Instant, local
from domain.events.facts import Fact
from domain.line.timeline import Opening, Timeline
from domain.registry.readings import not_default
from domain.translation import tr
from projections.booking import LineClosed
from projections.corrections import reasons_between
from tefter.store.events import BOOKED, CloseBegun
from tefter.version import __version__
from tefter.view import Settings, View, booked_stream, restored, stored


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
    for number in numbers if len(numbers) > 1 or not timelines else ():
        # An undo, or a late `renumber` that joins two lines, can leave books with no facts.
        for name, _ in view.store.streams(f"{BOOKED}{number}", f"{BOOKED}{number}!"):
            found.setdefault(name, Timeline(number, [], view.rules.prices))
    return found, len(numbers) > 1


def reasons(view: View, timeline: Timeline, last: LineClosed) -> tuple[str, ...]:
    """What is different now from when the line was last closed."""
    found = reasons_between(timeline, view.rules, last, None, lambda f: f.at <= last.through + 1)
    return found or (tr("The rules, a later fact, or --tariff and --balance differ from then."),)


def described(fact: Fact) -> str:
    return tr(
        "{event} of {time} ({source})",
        event=fact.event,
        time=f"{local(fact.at):%Y-%m-%d %H:%M}",
        source=fact.source,
    )

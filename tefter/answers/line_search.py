"""Finding lines by a part of their number, or by their holder's name."""

import re
from collections.abc import Iterator
from itertools import islice

from domain.events.facts import Transferred
from domain.names import folded
from domain.replay import replay
from projections.summary import LineSummary, summarise
from tefter.access import LedgerAccess
from tefter.store.events import FORMAT, LINES_END
from tefter.view import View

_NUMBER = re.compile(r"[\d\s+/().-]*")
_TRANSFERS = "SELECT originator_id, topic, {state} FROM {events} WHERE topic IN (%s)"


def find_lines(access: LedgerAccess, text: str, after: str, most: int) -> list[LineSummary]:
    view = access.view_if_any()
    if view is None:
        return []
    if _NUMBER.fullmatch(text):
        found = _states(view, _streams_with_digits(view, text), after)
    else:
        # A name in an event may since have been voided, undone or replaced.
        candidates = _states(view, sorted(_streams_naming(view, text)), after)
        found = (each for each in candidates if _is_named(each.holder, text))
    return list(islice(found, most))


def _states(view: View, streams: Iterator[str] | list[str], after: str) -> Iterator[LineSummary]:
    seen: set[tuple[str, int]] = set()
    for stream in (each for each in streams if each > after):
        for timeline in view.timelines_tied_to(stream):
            if (timeline.number, timeline.generation) not in seen:
                seen.add((timeline.number, timeline.generation))
                yield summarise(replay(timeline, view.rules, None))


def _streams_with_digits(view: View, text: str) -> Iterator[str]:
    digits = re.sub(r"\D", "", text).removeprefix("00")
    for stream, _ in view.store.streams("", LINES_END, view.position):
        if digits in stream or digits in stream.replace("+387", "0", 1):
            yield stream


def _streams_naming(view: View, text: str) -> set[str]:
    store, tag = view.store, Transferred.__struct_config__.tag
    topics = [f"{tag}/{each}" for each in range(1, FORMAT + 1)]
    transfers = store.database.select(_TRANSFERS % ", ".join("?" * len(topics)), topics)
    facts = (*store.tariff_settings(view.position), *(store.decode(*row) for row in transfers))
    return {fact.line for fact in facts if _is_named(getattr(fact, "holder", None), text)}


def _is_named(holder: str | None, text: str) -> bool:
    """The words may come in any order and either alphabet, and đ may be typed as dj or d."""
    name = folded(holder or "").replace("dj", "d")
    return bool(name) and all(folded(word).replace("dj", "d") in name for word in text.split())

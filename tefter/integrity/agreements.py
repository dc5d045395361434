"""The agreements that a close keeps in its snapshots, and the audits that start from one."""

from collections.abc import Iterator

import msgspec

from domain.calendar import Instant
from domain.events.enums import Basis
from domain.events.facts import BroughtForward
from domain.line.timeline import Timeline
from domain.replay import last_moment, subscriptions
from domain.rules import Rules
from projections.agreement import Agreement, agreeing_story, agreement_through
from projections.reconcile.presume.story import Story
from tefter import resuming
from tefter.integrity.since_close import vouched_for
from tefter.resuming import Rest
from tefter.store.database import Row
from tefter.store.snapshots import Snapshot
from tefter.view import Streams, View


def first_agreement(timeline: Timeline, rules: Rules, through: Instant) -> bytes:
    """Return what a close keeps of a line that it read whole: nothing, unless it agrees."""
    if len(subscriptions(timeline, rules)) > 1:
        return b""
    return _packed(agreement_through(through, timeline, rules))


def next_agreement(rest: Rest, rules: Rules, through: Instant) -> bytes:
    """Do the same from the last close. A line that once disagreed is not tried again."""
    earlier = _agreement_in(rest.snapshot)
    return _packed(earlier and agreement_through(through, _going_on(rest, earlier), rules, earlier))


def lines_from(
    view: View, streams: Streams, first: Instant, at: Instant | None
) -> Iterator[Story | Timeline]:
    """Yield each line for an answer on the time from `first` on.

    It comes as the story of its newer records where those will do, and else as its whole timeline.
    """
    # A snapshot is found by the prices of its close, which lack the operator's usual ones.
    as_closed = view.with_settings(view.settings._replace(usual=())) if first else view
    may_resume = first and view.known_at is None and not view.rules.causes
    held = resuming.all_stored_in(as_closed, streams) if may_resume else {}
    has_other_prices = bool(held) and as_closed.rules.prices.digest != view.rules.prices.digest
    for stream, head in streams:
        found = _last_agreed(view, held.get(stream, []), head, first)
        if found and not (has_other_prices and Basis.ASSUMED in found[0].snapshot.line.state.bases):
            story = _story_of(*found, view.rules, at)
            if story:
                yield story
                continue
        yield from view.timelines_owned_by(stream)


def _last_agreed(
    view: View, rows: list[Row], head: int, before: Instant
) -> tuple[Rest, Agreement] | None:
    for row in reversed(rows):
        snapshot = vouched_for(view, row)
        agreement = _agreement_in(snapshot) if snapshot else None
        if agreement and agreement.through < before:
            rest = resuming.rest_after(view, row, head)
            return rest and (rest, agreement)
    return None


def _story_of(rest: Rest, earlier: Agreement, rules: Rules, at: Instant | None) -> Story | None:
    timeline = _going_on(rest, earlier)
    if not timeline.facts or (at is not None and at < timeline.facts[0].at):
        return None
    end = last_moment(timeline, rules) if at is None else at
    story = agreeing_story(timeline, rules, end, earlier)
    return None if story is None or story.found.comparison.skipped else story


def _going_on(rest: Rest, earlier: Agreement) -> Timeline:
    stored = rest.snapshot.line
    start = BroughtForward(
        at=earlier.last_record,
        line=stored.state.number,
        tariff=stored.state.tariff_name or "",
        state=msgspec.msgpack.encode(stored),
    )
    return rest.timeline.brought_from(start)


def _packed(agreement: Agreement | None) -> bytes:
    return msgspec.msgpack.encode(agreement) if agreement else b""


def _agreement_in(snapshot: Snapshot) -> Agreement | None:
    try:
        return msgspec.msgpack.decode(snapshot.agreement, type=Agreement)
    except msgspec.DecodeError:  # there is none
        return None

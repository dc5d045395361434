"""A line's history without some of its facts."""

from collections.abc import Sequence
from datetime import datetime

from attrs import frozen

from domain.calendar import Instant, local
from domain.errors import InputError
from domain.events.facts import Fact, Voided
from domain.line.timeline import Timeline
from domain.replay import replay, run
from domain.rules import Rules
from domain.translation import tr
from projections.caveats import caveats
from projections.whatif.effect import Effect, NamedFact, effect, named
from projections.whatif.scenario import run_until_billed, timeline_of


@frozen(kw_only=True)
class Without:
    line: str
    at: datetime
    facts: tuple[NamedFact, ...]
    effect: Effect
    caveats: tuple[str, ...]


def without(
    timeline: Timeline, rules: Rules, refs: Sequence[str], at: Instant | None = None
) -> Without:
    """Both histories are replayed to one moment: `at`, or the last fact and its month's bill."""
    gone = {fact.seq: fact for ref in refs for fact in _named(timeline, ref)}
    said = [tr("Assumed: every other fact stays as recorded, top-ups and payments too.")]
    if at is None:
        last = replay(timeline, rules).now
        at = run_until_billed(timeline, rules, last).line.now
        said += [tr("Both histories run on to the bill of the last month.")] * (at > last)
    other = timeline_of(timeline.number, (f for f in timeline.facts if f.seq not in gone), rules)
    before, after = run(timeline, rules, at), run(other, rules, at)
    return Without(
        line=before.line.number,
        at=local(at),
        facts=tuple(named(fact, timeline) for fact in gone.values()),
        effect=effect(before, after),
        caveats=tuple(dict.fromkeys([*said, *caveats(before.line), *caveats(after.line)])),
    )


def _named(timeline: Timeline, ref: str) -> list[Fact]:
    found = timeline.named(ref) or [
        fact for fact in timeline.recorded if fact.source == ref and not isinstance(fact, Voided)
    ]
    if not found:
        raise InputError(
            tr(
                'No fact on {number} has the id, reference or FILE:ROW "{ref}". `tefter '
                "history` shows them.",
                number=timeline.number,
                ref=ref,
            )
        )
    if all(fact.seq in timeline.voided for fact in found):
        raise InputError(
            tr('"{ref}" is already void. `tefter changes` shows what that did.', ref=ref)
        )
    return found

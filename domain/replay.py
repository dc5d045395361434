"""Replay: a pure function of one line's facts, the rules and a moment."""

from bisect import bisect_right
from operator import attrgetter
from typing import NamedTuple

from domain.calendar import Instant
from domain.facts import RenewalClaimed
from domain.line import Line
from domain.rules import Rules
from domain.timeline import Timeline
from domain.trace import Trace


class Run(NamedTuple):
    """A replay with its trace: what most projections fold."""

    timeline: Timeline
    line: Line
    trace: Trace


def replay(timeline: Timeline, rules: Rules, at: Instant | None = None) -> Line:
    """The line's state at `at`, by default at its last fact."""
    return carry_on(Line.new(timeline.number, rules), timeline, at)


def run(timeline: Timeline, rules: Rules, at: Instant | None = None) -> Run:
    trace = Trace()
    return Run(timeline, carry_on(Line.new(timeline.number, rules, trace), timeline, at), trace)


def carry_on(line: Line, timeline: Timeline, at: Instant | None = None) -> Line:
    """Fold a timeline, or the rest of one, into a line."""
    expect_renewals(line, timeline)
    facts = timeline.facts
    if at is not None:
        facts = facts[: bisect_right(facts, at, key=attrgetter("at"))]
    line.apply(facts)
    if at is None:
        # A late record's last moment is when it reached the operator.
        at = line.late[-1].due if line.late else line.now
    line.advance(at)
    return line


def expect_renewals(line: Line, timeline: Timeline) -> None:
    """The operator's record of a renewal may follow it by hours, and be the only price we have."""
    if RenewalClaimed in timeline.kinds:
        line.claimed_renewals += [
            (fact.at, fact.item, fact.charged)
            for fact in timeline.facts
            if isinstance(fact, RenewalClaimed) and fact.charged is not None
        ]

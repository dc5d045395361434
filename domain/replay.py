"""Replay: a pure function of one line's facts, the rules and a moment."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import groupby, repeat
from operator import attrgetter
from typing import NamedTuple

from domain.calendar import Instant
from domain.events.facts import ORDER, STOP, Fact, RenewalClaimed, UssdDialled
from domain.events.trace import Trace
from domain.line.aggregate import L, Line
from domain.line.allowances import left_of
from domain.line.timeline import Timeline
from domain.rules import Rules
from domain.subscriptions import split


class Run(NamedTuple):
    """A replay with its trace: what most projections fold."""

    timeline: Timeline
    line: Line
    trace: Trace


def replay(timeline: Timeline, rules: Rules, at: Instant | None = None) -> Line:
    """The state at `at` of the subscription that the number then had. By default, the last."""
    timeline = subscription_at(timeline, rules, at)
    return carry_on(new_line(Line, timeline, rules), timeline, at)


def run(
    timeline: Timeline, rules: Rules, at: Instant | None = None, trace: Trace | None = None
) -> Run:
    timeline, trace = subscription_at(timeline, rules, at), trace or Trace()
    return Run(timeline, carry_on(new_line(Line, timeline, rules, trace), timeline, at), trace)


def runs(timeline: Timeline, rules: Rules, at: Instant | None = None) -> list[Run]:
    """A run of each subscription that had begun by `at`."""
    return [run(each, rules, at) for each in subscriptions(timeline, rules, at)]


def last_moment(timeline: Timeline, rules: Rules) -> Instant:
    """Return when a replay of one subscription ends, if it is given no time."""
    if any(map(getattr, timeline.facts, repeat("received"), repeat(None))) or not timeline.facts:
        return replay(timeline, rules).now
    return timeline.facts[-1].at


def subscriptions(timeline: Timeline, rules: Rules, at: Instant | None = None) -> list[Timeline]:
    """The number's first subscription, and each later one that had begun by `at`."""
    if not timeline.may_have_several_subscriptions:
        return [timeline]
    first, *later = split(timeline, lambda own, to: replay(timeline.with_timeline(own), rules, to))
    return [first, *(each for each in later if at is None or each.facts[0].at <= at)]


def subscription_at(timeline: Timeline, rules: Rules, at: Instant | None = None) -> Timeline:
    return subscriptions(timeline, rules, at)[-1]


def new_line(kind: type[L], timeline: Timeline, rules: Rules, trace: Trace | None = None) -> L:
    """Return the line as it stands before a timeline's facts."""
    if start := timeline.brought_forward:
        from domain.line.stored_line import unpacked

        line = unpacked(start.state).as_line(kind, rules, trace)
        if trace:
            trace.add_fact(0, start, line.balance, left_of(line.allowances))
        return line
    line = kind.new(timeline.number, rules, trace)
    line.predecessor = timeline.predecessor
    return line


def carry_on(line: Line, timeline: Timeline, at: Instant | None = None) -> Line:
    """Fold one subscription's timeline, or the rest of one, into a line."""
    expect_renewals(line, timeline)
    line.apply(in_order(line, timeline, at))
    if at is None:
        # A late record's last moment is when it reached the operator.
        at = line.late[-1].due if line.late else line.now
    line.advance(at)
    return line


def in_order(line: Line, timeline: Timeline, through: Instant | None = None) -> Iterable[Fact]:
    """The facts up to `through`. Apply each to `line` before taking the next."""
    facts = timeline.facts
    if through is not None:
        facts = facts[: bisect_right(facts, through, key=attrgetter("at"))]
    return _with_toggles_placed(line, facts) if timeline.has_toggles else facts


def _with_toggles_placed(line: Line, facts: list[Fact]) -> Iterator[Fact]:
    """A code dialled while its option is on is an `option_off`, and sorts as one."""
    for _, group in groupby(facts, key=attrgetter("at")):
        together = list(group)
        if len(together) > 1:
            dialled = {e.text: e.seq for e in reversed(together) if isinstance(e, UssdDialled)}
            stops = {seq for code, seq in dialled.items() if line.terms.switches_off(line, code)}
            together.sort(
                key=lambda fact: (
                    (STOP, fact.seq)
                    if fact.rank == STOP or fact.seq in stops
                    else (min(fact.rank, ORDER), 0)
                )
            )
        yield from together


def expect_renewals(line: Line, timeline: Timeline) -> None:
    """The operator's record of a renewal may follow it by hours, and be the only price we have."""
    if RenewalClaimed in timeline.kinds:
        line.claimed_renewals += [
            (fact.at, fact.item, fact.charged)
            for fact in timeline.beside_usage
            if isinstance(fact, RenewalClaimed) and fact.charged is not None
        ]

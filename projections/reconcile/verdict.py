"""Reconciling one line. Here the five stages follow one another; docs/design.md has their map."""

from functools import cached_property

from attrs import frozen

from domain.calendar import Instant
from domain.line.timeline import Timeline
from domain.replay import Run, last_moment, run, subscriptions
from domain.rules import Rules
from projections.reconcile.compare.examination import Examination
from projections.reconcile.explain.explanation import Explanation, explained
from projections.reconcile.explain.other_readings import Alternative, alternatives
from projections.reconcile.explain.root_causes import as_operated
from projections.reconcile.presume.end_stamps import stories_as_stamped
from projections.reconcile.presume.story import Story
from projections.reconcile.reconciliation import LineReconciliation
from projections.reconcile.report import reported
from projections.reconcile.running_totals import as_one_line
from projections.reconcile.window import ALWAYS, Window


@frozen(slots=False)
class Examined:
    """One subscription, explained. The verdict on any part of its history follows from this."""

    found: Examination  # with the presumed facts, so that every report tells one story
    by_terms: Run  # of the records alone
    explanation: Explanation
    alternatives: list[Alternative]
    window: Window
    terms: Rules

    @cached_property
    def run(self) -> Run:
        """By the terms, where a root cause had the line examined under the operator's rules."""
        found = self.found.indexed.run
        return run(found.timeline, self.terms, found.line.now) if self.explanation.costs else found

    @cached_property
    def reconciled(self) -> LineReconciliation:
        return self.within(self.window)

    def within(self, window: Window, *, to_add_up: bool = False) -> LineReconciliation:
        """One that is only `to_add_up` has no words for causes, and references only for bills."""
        return reported(self.found, self.explanation, self.alternatives, window, to_add_up)


def reconcile_line(
    timeline: Timeline,
    rules: Rules,
    at: Instant | None = None,
    *,
    readings: bool = True,
    start: Instant | None = None,
    end: Instant | None = None,
) -> LineReconciliation:
    """Compare the claims up to `at`, on every subscription that the number has had.

    Those from `start` to `end` are reported. With `readings`, the other readings are tried too.
    """
    window = Window.between(start, end)
    found = [
        examine_subscription(each, rules, at, window, readings=readings).reconciled
        for each in subscriptions(timeline, rules, at)
    ]
    return found[0] if len(found) == 1 else as_one_line(found)


def examine_subscription(
    timeline: Timeline,
    rules: Rules,
    at: Instant | None = None,
    window: Window = ALWAYS,
    *,
    readings: bool = True,
    removals_from: Instant | None = None,
) -> Examined:
    """Do the same for one subscription.

    With `removals_from`, `by_reading` is not wanted. A reading then matters only if it may remove
    something that was found from that time on.
    """
    end = last_moment(timeline, rules) if at is None else at
    terms = _at_the_prices_answered(rules, timeline)
    plain = Story(*as_operated(timeline, terms), end)  # replay and compare
    return concluded(plain, terms, window, readings=readings, removals_from=removals_from)


def concluded(
    plain: Story,
    terms: Rules,
    window: Window,
    *,
    readings: bool = True,
    removals_from: Instant | None = None,
) -> Examined:
    """Presume and explain, given the story of the records alone."""
    plain, story, as_listed = stories_as_stamped(plain)
    explanation = explained(story, plain, terms)._replace(if_stamped_at_start=as_listed)
    others = alternatives(story, removals_from) if readings else []
    by_terms = plain.found.by_terms
    if by_terms.line.now > plain.end:  # it went on to meet a claim that was dated early
        by_terms = run(by_terms.timeline, plain.rules, plain.end)
    return Examined(story.found, by_terms, explanation, others, window, terms)


def _at_the_prices_answered(rules: Rules, timeline: Timeline) -> Rules:
    """A question on prices that is answered with no leaves the other prices in force."""
    denied = rules.denied | timeline.denied
    if rules.usual and "unusual_price" in denied:
        return rules._replace(prices=rules.usual, usual=None)
    if "assumed_price" in denied:
        return rules._replace(prices=rules.prices.without_inferred, usual=None)
    return rules

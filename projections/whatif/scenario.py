"""A line's facts, rewritten as they would have been on another tariff or plan."""

from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any, TypeVar

from msgspec.structs import replace

from domain.calendar import Instant, day_of, month_of, start_of
from domain.events import facts as kinds
from domain.events.enums import Event, Stage
from domain.events.facts import Fact
from domain.line.terms_interface import terms_named
from domain.line.timeline import Timeline
from domain.money import KM
from domain.replay import Run, run, runs
from domain.rules import Rules
from projections.whatif.choices import NO_PLAN, Choice, has_plans

F = TypeVar("F", bound=Fact)

SUPPOSED = "what-if"  # the source of a fact that never happened
_AMPLE = 10**9 * KM
_NO_RUNNING_PLAN: dict[str, Any] = dict.fromkeys(("item", "until", "minutes", "sms", "volume"))


def timeline_of(number: str, facts: Iterable[Fact], rules: Rules) -> Timeline:
    """Of facts that come from a timeline, so that the phone's log is not sifted a second time."""
    plain = [
        replace(fact, evidence=None) if getattr(fact, "evidence", None) else fact for fact in facts
    ]
    return Timeline(number, plain, rules.prices)


def run_until_billed(timeline: Timeline, rules: Rules, end: Instant) -> Run:
    """On to the bill of a postpaid line's month, since its fee or minimum is charged only then."""
    *earlier, replayed = runs(timeline, rules, end)
    for other in reversed(earlier):  # a change of operator ends one subscription and begins another
        replayed.trace.entries[:0] = other.trace.entries
        replayed.trace.ratings |= other.trace.ratings
    if replayed.line.period is not None:
        replayed.line.advance(start_of(month_of(day_of(end))[1]))
    return replayed._replace(timeline=timeline)


class Scenario:
    """The facts before `start` stay as they were, and those after `end` are left out."""

    def __init__(self, timeline: Timeline, rules: Rules, start: Instant, end: Instant) -> None:
        self.rules, self.start, self.end, self.number = rules, start, end, timeline.number
        self.edition = rules.prices.at(start)
        self._earlier = [fact for fact in timeline.facts if fact.at < start]
        self._within = [fact for fact in timeline.facts if start <= fact.at <= end]
        self._seqs = count(max(fact.seq for fact in timeline.recorded) + 1)
        _, self.before, trace = run(timeline_of(self.number, self._earlier, rules), rules, start)
        self.shared = len(trace.outcomes)  # how many outcomes every alternative begins with
        self.actual = self._run(self._within)
        own = [each for each in self.actual.trace.outcomes if each.own and each.causes]
        self._refused = {each.causes[0] for each in own if each.event == Event.REFUSAL}
        self._forced = {each.causes[0] for each in own if each.event == Event.FINDING}
        self._starts = [fact for fact in self._within if isinstance(fact, kinds.Started)]
        self.is_switch = self.before.stage == Stage.RUNNING

    @property
    def tariff(self) -> str | None:
        """The one that the line really had at the start."""
        if self.is_switch:
            return self.before.tariff_name
        return self._starts[0].tariff if self._starts else None

    @property
    def began_with_plan(self) -> bool:
        if not self.is_switch:
            return bool(getattr(self._starts[0], "item", None))
        plan = self.before.terms.running_plan()
        return plan is not None and not plan.lapsed

    def on(self, choice: Choice) -> Run:
        return self._run(self._rewritten(choice))

    def taking(self, choice: Choice, at: Instant) -> Run:
        """Only the taking of the tariff, since the terms never check an `open`."""
        customer = self.before.customer if self.is_switch else self._starts[0].customer
        facts: list[Fact] = [
            self._new(kinds.Activated, at, tariff=choice.tariff, customer=customer)
        ]
        if self.tariff and self._is_same_operator(choice):
            facts = [
                self._new(kinds.Opened, at, tariff=self.tariff, customer=customer),
                self._new(kinds.Switched, at, tariff=choice.tariff),
            ]
        return run(timeline_of(self.number, facts, self.rules), self.rules)

    def _run(self, facts: Iterable[Fact]) -> Run:
        timeline = timeline_of(self.number, [*self._earlier, *facts], self.rules)
        return run_until_billed(timeline, self.rules, max(self.end, self.start + 1))

    def _rewritten(self, choice: Choice) -> Iterator[Fact]:
        running, tariff, within = self.is_switch, self.tariff, self._within
        if running and self._is_same_operator(choice):
            yield from self._switching(choice)
        elif running:
            yield from self._changing_operator(choice)
            within = [replace(f, at=f.at + 1) if f.at == self.start else f for f in within]
        for fact in within:
            if isinstance(fact, kinds.Started):
                if not running or isinstance(fact, kinds.Activated):
                    yield from self._starting(fact, choice)
                running, tariff = True, fact.tariff
            elif isinstance(fact, kinds.Switched):
                tariff = tariff if fact.seq in self._refused else fact.tariff
            elif self._still_happens(fact, choice):
                running = running and not isinstance(fact, kinds.Terminated)
                yield self._without_operators_word(fact, same_tariff=tariff == choice.tariff)

    def _starting(self, fact: kinds.Started, choice: Choice) -> Iterator[Fact]:
        running = getattr(fact, "item", None)
        keeps_plan = self._keeps(running, choice)
        fact = replace(fact, tariff=choice.tariff)
        yield replace(fact, **_NO_RUNNING_PLAN) if running and not keeps_plan else fact
        yield from self._taking_plan(choice, fact.at, keeps_plan)

    def _changing_operator(self, choice: Choice) -> Iterator[Fact]:
        """The new contract begins the second after the old one ends."""
        at, customer = self.start + 1, self.before.customer
        yield self._new(kinds.Terminated, self.start)
        yield self._new(kinds.Activated, at, tariff=choice.tariff, customer=customer)
        yield from self._taking_plan(choice, at, keeps_plan=False)

    def _switching(self, choice: Choice) -> Iterator[Fact]:
        line, at = self.before, self.start
        plan = line.terms.running_plan()
        keeps_plan = self._keeps(plan.name if plan and not plan.lapsed else None, choice)
        if plan and choice.plan and not keeps_plan:
            yield self._new(kinds.PlanCancelled, at)
        yield self._new(kinds.Switched, at, tariff=choice.tariff)
        yield from self._taking_plan(choice, at, keeps_plan)

    def _keeps(self, running: str | None, choice: Choice) -> bool:
        offer = self.edition.plans.get(running or "")
        is_offered = offer is not None and offer.is_for(self.edition.tariff(choice.tariff))
        return is_offered and choice.plan in (None, running)

    def _taking_plan(self, choice: Choice, at: Instant, keeps_plan: bool) -> Iterator[Fact]:
        if self.tops_up(choice):
            yield self._new(kinds.Credited, at, amount=_AMPLE)
        if choice.plan not in (None, NO_PLAN) and not keeps_plan:
            yield self._new(kinds.PlanOrdered, at, item=choice.plan)

    def tops_up(self, choice: Choice) -> bool:
        """Whether a prepaid line is taken to be topped up as needed."""
        return self._is_prepaid(choice.tariff) and not self.keeps_topups(choice)

    def keeps_topups(self, choice: Choice) -> bool:
        """Top-ups that were made for another plan or operator say nothing about this one."""
        both_prepaid = self._is_prepaid(choice.tariff) and self._is_prepaid(self.tariff or "")
        return both_prepaid and not choice.plan and self._is_same_operator(choice)

    def _is_prepaid(self, tariff: str) -> bool:
        return not terms_named(self.edition.tariff(tariff).terms).postpaid

    def _is_same_operator(self, choice: Choice) -> bool:
        old, new = map(self.edition.tariff, (self.tariff or "", choice.tariff))
        return old.operator == new.operator

    def _still_happens(self, fact: Fact, choice: Choice) -> bool:
        if fact.rank == kinds.CLAIM or (
            isinstance(fact, kinds.Order) and fact.seq in self._refused
        ):
            return False
        if isinstance(fact, kinds.Suspended) and fact.reason == "limit":
            return False  # it followed from what was really spent
        if self._orders_plan(fact):
            return choice.plan is None and has_plans(choice.tariff, self.edition)
        return True

    def _orders_plan(self, fact: Fact) -> bool:
        if isinstance(fact, kinds.UssdDialled):
            return self.rules.prices.at(fact.at).ussd.get(fact.text, ("ussd",))[0] != "ussd"
        return isinstance(fact, kinds.PlanOrdered | kinds.PlanCancelled)

    def _without_operators_word(self, fact: Fact, *, same_tariff: bool) -> Fact:
        """A `charged` amount is a price only on its own tariff, and outside any allowance."""
        changes: dict[str, Any] = {}
        rating = self.actual.trace.ratings.get(fact.seq)
        is_price = same_tariff and not (rating and (rating.draws or rating.free))
        if fact.charged is not None and not is_price:
            changes["charged"] = None
        if getattr(fact, "granted", False) and not (same_tariff and fact.seq in self._forced):
            changes["granted"] = False
        if isinstance(fact, kinds.SmsSent) and fact.seq in self._refused:
            changes["text"] = None
        return replace(fact, **changes) if changes else fact

    def _new(self, kind: type[F], at: Instant, **columns: Any) -> F:
        return kind(at=at, line=self.number, seq=next(self._seqs), file=SUPPOSED, **columns)

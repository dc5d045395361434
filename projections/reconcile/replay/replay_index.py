"""One replay, indexed for holding claims against it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from itertools import chain
from operator import attrgetter, itemgetter

from domain.calendar import (
    NEVER,
    Day,
    Instant,
    start_of,
)
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Activated, Fact, Opened
from domain.events.outcomes import Outcome, Rating
from domain.events.trace import Trace
from domain.line.terms_interface import Terms, terms_named
from domain.money import FENING, Money
from domain.prices.tariff import Tariff
from domain.replay import Run
from domain.terms.shared.presuming.clues import Unsure
from projections.reconcile.replay.plan_doubts import Turn, after_gaps, after_guesses

_CHARGE = Event.CHARGE


class ReplayIndex:
    """With a brief trace, `entries`, `ratings` and `facts` lack the routine records."""

    def __init__(
        self,
        run: Run,
        replay: Callable[[Trace], Run],
        end: Instant,
        unsure: Sequence[Unsure] = (),
        guesses: Collection[Instant] = (),
    ) -> None:
        """The run may go on past `end`, where the claims that are compared stop.

        `replay` does it again. At each of the `guesses` it renewed something without knowing that
        the money was there.
        """
        self.run, self.rules, self.end, self.unsure = run, run.line.rules, end, unsure
        self._replay, self._guesses = replay, guesses
        self.entries, self.ratings = run.trace.entries, run.trace.ratings
        self.place: dict[int, int] = {}  # in the trace, by a fact's `seq`
        self.own: dict[int, list[Outcome]] = {}
        self._charges: dict[int, list[Outcome]] = {}
        self.posted: dict[int, int] = {}  # the place of a fact's last own charge
        self.outcomes: defaultdict[str, list[tuple[int, Outcome]]] = defaultdict(list)
        self.facts: list[Fact] = []
        for place, (_, item, _, _) in enumerate(self.entries):
            if isinstance(item, Outcome):
                self._add_outcome(place, item)
            else:
                self.place[item.seq] = place
                if item.at <= end:
                    self.facts.append(item)
        self._tariffs = [
            (fact.at, fact.tariff)
            for fact in self.facts
            if isinstance(fact, (facts.Started, facts.Switched)) and self.took_effect(fact)
        ]
        starts = (fact for fact in self.facts if isinstance(fact, (Activated, Opened)))
        self.first_start = next(starts, None)
        self.has_start = self.first_start is not None
        self.lists_renewals = facts.RenewalClaimed in set(map(type, run.timeline.beside_usage))
        commits = (fact.seq >= 0 for fact in self.facts if type(fact) is facts.Committed)
        self._lists_commit = any(commits)
        self.records_end = run.timeline.facts[-1].at if run.timeline.facts else 0
        ends = (f for f in self.facts if isinstance(f, facts.Terminated) and self.took_effect(f))
        self._ended = next((fact.at for fact in ends), NEVER)
        self.plan_ends = {
            o.at for _, o in (*self.outcomes[Event.RENEWED], *self.outcomes[Event.LAPSED])
        }
        self._doubts = self._plan_doubts(guesses)

    @cached_property
    def has_fractions(self) -> bool:
        """Only then can a figure with two decimals hide anything."""
        listed = (outcome.amount or 0 for _, outcome in self.outcomes[Event.CHARGE])
        routine = (charge[2] for charge in self.run.trace.routine_charges)
        return any(each % FENING for each in chain(listed, routine))

    @property
    def is_prepaid(self) -> bool:
        return self.run.line.period is None and not self.run.line.bills

    @property
    def in_full(self) -> "ReplayIndex":
        """The same replay with every record. It is done again, so ask only where they matter."""
        return self._in_full if self.run.trace.is_brief else self

    @cached_property
    def _in_full(self) -> "ReplayIndex":
        run = self._replay(Trace())
        return ReplayIndex(run, self._replay, self.end, self.unsure, self._guesses)

    def items_in(self, places: range) -> list[Fact | Outcome]:
        """Return what is at these places, with the routine records before the next."""
        first, stop = self._full_places[places.start], self._full_places[places.stop]
        return [entry.item for entry in self.in_full.entries[first:stop]]

    @cached_property
    def _full_places(self) -> list[int]:
        full, places = self.in_full, []
        for place, (_, item, _, _) in enumerate(full.entries):
            if isinstance(item, Fact):
                places += [place] * (item.seq in self.place)
            elif not isinstance(item.working, Rating) or item.causes[0] in self.place:
                places.append(place)
        return [*places, len(full.entries)]

    @cached_property
    def all_facts(self) -> list[Fact]:
        """`facts`, with the routine records."""
        every = self.run.timeline.facts
        if not self.run.trace.is_brief:
            return self.facts
        return every[: bisect_right(every, self.end, key=attrgetter("at"))]

    @cached_property
    def routine_claims(self) -> list[Fact]:
        """The figures that were found right as the replay went."""
        listed = self.place
        return [f for f in self.all_facts if f.charged is not None and f.seq not in listed]

    @cached_property
    def _routine_costs(self) -> dict[int, Money]:
        return {record.seq: cost for _, record, cost, _, _ in self.run.trace.routine_charges}

    def _add_outcome(self, place: int, outcome: Outcome) -> None:
        self.outcomes[outcome.event].append((place, outcome))
        if outcome.own and outcome.causes:
            self.own.setdefault(outcome.causes[0], []).append(outcome)
            if outcome.event is _CHARGE:
                self.posted[outcome.causes[0]] = place
                self._charges.setdefault(outcome.causes[0], []).append(outcome)

    def _plan_doubts(self, guesses: Collection[Instant]) -> list[Turn]:
        turns = list(after_gaps(self.run.timeline, list(self.plan_ends)))
        if guesses or turns:
            renewals, notices = (
                [outcome for _, outcome in self.outcomes[event]]
                for event in (Event.RENEWED, Event.NOTIFIED)
            )
            turns += after_guesses(guesses, renewals, notices)
        return sorted(turns)

    def may_lack_grounds_for(self, order: Fact) -> bool:
        """A commitment, or an earlier Super broj, may date from before records that `open`."""
        if not isinstance(self.first_start, facts.Opened) or isinstance(order, facts.GiftAccepted):
            return False
        return isinstance(order, facts.FavouriteSet) or not self._lists_commit

    def renewal_in_doubt(self, at: Instant) -> bool:
        index = bisect_right(self._doubts, at, key=itemgetter(0))
        return bool(index) and self._doubts[index - 1][1]

    def has_ended(self, at: Instant) -> bool:
        return at > self._ended

    def ended_before(self, first_day: Day) -> bool:
        """Whether a postpaid subscription was over before a month."""
        return bool(self.run.line.bills) and self.has_ended(start_of(first_day))

    def terms(self, at: Instant) -> type[Terms]:
        return terms_named(self.tariff(at).terms)

    def fact_at(self, seq: int) -> Fact:
        return self.run.timeline.by_seq[seq]

    def own_outcome(self, fact: Fact, event: str, kind: str | None = None) -> Outcome | None:
        for outcome in self.own.get(fact.seq, ()):
            if outcome.event == event and kind in (None, outcome.kind):
                return outcome
        return None

    def charges(self, fact: Fact) -> list[Outcome]:
        return self._charges.get(fact.seq, [])

    def cost(self, fact: Fact) -> Money:
        if fact.seq not in self.place:
            return self._routine_costs.get(fact.seq, 0)
        total = 0
        for charge in self._charges.get(fact.seq, ()):
            total += charge.amount or 0
        return total

    def took_effect(self, fact: Fact) -> bool:
        refused = self.own_outcome(fact, Event.REFUSAL)
        return not refused and not self.own_outcome(fact, Event.FINDING, Kind.NO_SERVICE)

    def tariff_name(self, at: Instant) -> str | None:
        index = bisect_right(self._tariffs, at, key=itemgetter(0))
        return self._tariffs[index - 1][1] if index else None

    def tariff(self, at: Instant) -> Tariff:
        return self.rules.prices.at(at).tariff(self.tariff_name(at) or "unknown")

    def tariff_names(self, start: Instant, end: Instant) -> list[str]:
        """Those that the line was on at any time from `start` to `end`."""
        first, last = (bisect_right(self._tariffs, at, key=itemgetter(0)) for at in (start, end))
        return list(dict.fromkeys(name for _, name in self._tariffs[max(first - 1, 0) : last]))

    def place_at(self, at: Instant) -> int:
        """Of the last entry before the claims of an instant."""
        place = bisect_right(self.entries, at, key=itemgetter(0)) - 1
        while place > 0 and self.entries[place].at == at:
            if not isinstance(self.entries[place].item, facts.Claim):
                break
            place -= 1
        return place

"""One replay, indexed for holding claims against it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from operator import itemgetter

from domain.calendar import NEVER, Day, Instant, start_of
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import Activated, Fact, Opened
from domain.events.outcomes import Outcome
from domain.line.terms_interface import Terms, terms_named
from domain.money import FENING, Money
from domain.prices.tariff import Tariff
from domain.replay import Run
from projections.reconcile.comparison import Unknown
from projections.reconcile.replay.blanks import Blanks, PlanDoubt, after_guesses, after_holes

_CHARGE = Event.CHARGE


class ReplayIndex:
    """A run with its facts and outcomes found by `seq`, and what its records leave open.

    A "place" is a position in the trace's entries.
    """

    def __init__(
        self, run: Run, end: Instant, blanks: Blanks, guesses: Collection[Instant] = ()
    ) -> None:
        """The run may go on past `end`, where the claims that are compared stop.

        At each of the `guesses` it paid for something without knowing that the money was there.
        """
        self.run, self.rules, self.end = run, run.line.rules, end
        self.blanks, self.holes, self.guesses = blanks, blanks.holes, guesses
        self.entries, self.ratings = run.trace.entries, run.trace.ratings
        self.facts: list[Fact] = []  # up to `end`
        self.place: dict[int, int] = {}  # by a fact's `seq`, as are the next three
        self.own: dict[int, list[Outcome]] = {}
        self.posted: dict[int, int] = {}  # the place of a fact's last own charge
        self._costs: dict[int, Money] = {}
        self.outcomes: defaultdict[str, list[tuple[int, Outcome]]] = defaultdict(list)
        for place, (at, item, _, _) in enumerate(self.entries):
            if isinstance(item, Outcome):
                self._add_outcome(place, item)
            else:
                self.place[item.seq] = place
                if at <= end:
                    self.facts.append(item)
        self.beside_usage = [fact for fact in self.facts if fact.rank != facts.USAGE]
        starts = (fact for fact in self.beside_usage if isinstance(fact, Activated | Opened))
        self.first_start = next(starts, None)
        self.has_start = self.first_start is not None
        self._renewal_claims = [
            fact for fact in run.timeline.beside_usage if type(fact) is facts.RenewalClaimed
        ]
        self.lists_renewals = bool(self._renewal_claims)
        self.records_end = run.timeline.facts[-1].at if run.timeline.facts else 0

    def _add_outcome(self, place: int, outcome: Outcome) -> None:
        self.outcomes[outcome.event].append((place, outcome))
        if outcome.own and outcome.causes:
            cause = outcome.causes[0]
            self.own.setdefault(cause, []).append(outcome)
            if outcome.event is _CHARGE:
                self.posted[cause] = place
                self._costs[cause] = self._costs.get(cause, 0) + (outcome.amount or 0)

    # One fact

    def fact_at(self, seq: int) -> Fact:
        return self.run.timeline.by_seq[seq]

    def own_outcome(self, fact: Fact, event: str, kind: str | None = None) -> Outcome | None:
        for outcome in self.own.get(fact.seq, ()):
            if outcome.event == event and kind in (None, outcome.kind):
                return outcome
        return None

    def charges(self, fact: Fact) -> list[Outcome]:
        return [each for each in self.own.get(fact.seq, ()) if each.event is _CHARGE]

    def cost(self, fact: Fact) -> Money:
        return self._costs.get(fact.seq, 0)

    def took_effect(self, fact: Fact) -> bool:
        refused = self.own_outcome(fact, Event.REFUSAL)
        return not refused and not self.own_outcome(fact, Event.FINDING, Kind.NO_SERVICE)

    def recorded(self, *kinds: type[Fact]) -> list[Fact]:
        """The line's own records of these kinds that took effect, whenever they were."""
        own = (each for each in self.beside_usage if isinstance(each, kinds))
        return [each for each in own if each.seq > 0 and self.took_effect(each)]

    # The trace

    def items_in(self, places: range) -> list[Fact | Outcome]:
        return [entry.item for entry in self.entries[places.start : places.stop]]

    def place_at(self, at: Instant) -> int:
        """Return the place of the last entry before the claims of an instant."""
        place = bisect_right(self.entries, at, key=itemgetter(0)) - 1
        while place > 0 and self.entries[place].at == at:
            if not isinstance(self.entries[place].item, facts.Claim):
                break
            place -= 1
        return place

    @cached_property
    def has_fractions(self) -> bool:
        """Whether any charge has part of a fening. Only then can two decimals hide anything."""
        return any((outcome.amount or 0) % FENING for _, outcome in self.outcomes[_CHARGE])

    # The subscription

    @property
    def is_prepaid(self) -> bool:
        return self.run.line.period is None and not self.run.line.bills

    @property
    def begins_mid_life(self) -> bool:
        return isinstance(self.first_start, Opened)

    @cached_property
    def _ended(self) -> Instant:
        ends = (f for f in self.beside_usage if f.rank == facts.END and self.took_effect(f))
        return next((fact.at for fact in ends), NEVER)

    def has_ended(self, at: Instant) -> bool:
        return at > self._ended

    def ended_before(self, first_day: Day) -> bool:
        """Whether a postpaid subscription was over before a month."""
        return bool(self.run.line.bills) and self.has_ended(start_of(first_day))

    @cached_property
    def _tariffs(self) -> list[tuple[Instant, str]]:
        changes = (f for f in self.beside_usage if isinstance(f, facts.Started | facts.Switched))
        return [(fact.at, fact.tariff) for fact in changes if self.took_effect(fact)]

    def tariff_name(self, at: Instant) -> str | None:
        index = bisect_right(self._tariffs, at, key=itemgetter(0))
        return self._tariffs[index - 1][1] if index else None

    def tariff_names(self, start: Instant, end: Instant) -> list[str]:
        """Return the tariffs that the line was on at any time from `start` to `end`."""
        first, last = (bisect_right(self._tariffs, at, key=itemgetter(0)) for at in (start, end))
        return list(dict.fromkeys(name for _, name in self._tariffs[max(first - 1, 0) : last]))

    def tariff(self, at: Instant) -> Tariff:
        return self.rules.prices.at(at).tariff(self.tariff_name(at) or "unknown")

    def terms(self, at: Instant) -> type[Terms]:
        return terms_named(self.tariff(at).terms)

    @cached_property
    def plan_ends(self) -> set[Instant]:
        """The times at which anything renewed or lapsed."""
        return {e.at for event in (Event.RENEWED, Event.LAPSED) for _, e in self.outcomes[event]}

    # What is not known

    def denies(self, unknown: Unknown) -> bool:
        return self.blanks.denies(unknown.kind, unknown.about)

    @cached_property
    def presumes_money_in(self) -> bool:
        return any(each.seq < 0 and isinstance(each, facts.MoneyIn) for each in self.beside_usage)

    @cached_property
    def _plan_doubts(self) -> list[PlanDoubt]:
        notices = (notice for _, notice in self.outcomes[Event.NOTIFIED])
        orders = [each for each in notices if each.kind in (Kind.PLAN_ON, Kind.PLAN_OFF)]
        renewals = [renewal for _, renewal in self.outcomes[Event.RENEWED]]
        listed = [claim.at for claim in self._renewal_claims]
        return [
            *after_holes(self.holes, sorted(self.plan_ends), listed, orders),
            *after_guesses(self.guesses, renewals, orders),
        ]

    def renewal_in_doubt(self, at: Instant) -> Unknown | None:
        """Return why nobody can say whether a plan ran at that time, if that is so."""
        return next(
            (unknown for start, end, unknown in self._plan_doubts if start <= at < end), None
        )

    def may_be_unlisted(self, at: Instant) -> bool:
        """Whether the records would lack a renewal of that time though the operator made it."""
        from_messages = all(claim.stated_by for claim in self._renewal_claims)
        return from_messages or self.blanks.hole_in(at, at) is not None

"""Why a record's figure cannot be checked, or cannot be called wrong though it disagrees."""

from bisect import bisect_left
from functools import cached_property
from operator import attrgetter

from domain.calendar import DAY_SECONDS, NEVER, Instant, day_of, month_of, start_of
from domain.events import facts
from domain.events.enums import Basis, Event, Free, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Rating
from domain.money import Money
from domain.terms.shared.presuming.coverage import paid_units
from projections.reconcile.compare.order_causes import price_name
from projections.reconcile.replay.replay_index import ReplayIndex

PRESUMED_LEFT = "presumed_left"
_PURCHASES = facts.PlanOrdered | facts.OptionOrdered | facts.MtonCommanded
_IN_ORDER = attrgetter("at", "seq")
NEIGHBOURLY = 5 * DAY_SECONDS


class Obstacles:
    def __init__(self, indexed: ReplayIndex) -> None:
        self._indexed, line = indexed, indexed.run.line
        self._lacks_any_price = bool(line.missing or line.late) or Basis.CHARGED in line.bases

    def precedes_records(self, fact: Fact) -> bool:
        """Before an `activate` there was no subscription. Before an `open`, nobody knows."""
        start = self._indexed.first_start
        return start is None or (fact.at < start.at and isinstance(start, facts.Opened))

    def unknown_price(self, fact: Fact) -> str | None:
        """Return the name of the price that the fact's cost lacks: empty if it has none."""
        indexed = self._indexed
        if not self._lacks_any_price:
            return None
        rating = indexed.ratings.get(fact.seq)
        for price, _ in rating.parts if rating else ():
            if not price.known:
                return price.name
        for outcome in indexed.own.get(fact.seq, ()):
            if outcome.basis is Basis.CHARGED:
                return price_name(outcome)
            if outcome.kind is Kind.UNPRICED:
                return outcome.item or ""
        # A figure of zero that stood in for a price left no charge behind.
        is_silent = isinstance(fact, _PURCHASES) and not fact.charged and not indexed.cost(fact)
        stood_in = is_silent and Basis.CHARGED in indexed.run.line.bases
        return "" if stood_in and indexed.took_effect(fact) else None

    def to_disagreeing(self, fact: Fact, claimed: Money, due: Money) -> str | None:
        indexed, rating = self._indexed, self._indexed.ratings.get(fact.seq)
        if type(fact) is facts.MtonCommanded or getattr(fact, "text", None):
            return self._of_a_command(fact, claimed, due)
        if rating and isinstance(fact, facts.Usage):
            return self._of_usage(fact, rating, claimed < due)
        in_doubt = claimed < due or indexed.own_outcome(fact, Event.REFUSAL, Kind.PLAN_ACTIVE)
        return "unknown_funds" if in_doubt and indexed.renewal_in_doubt(fact.at) else None

    def _of_a_command(self, fact: Fact, claimed: Money, due: Money) -> str | None:
        indexed = self._indexed
        refusal = indexed.own_outcome(fact, Event.REFUSAL)
        refused = refusal.kind if refusal else None
        if claimed > due and refused == Kind.UNKNOWN_COMMAND:
            return "mistyped_command"
        # With no price list any word is taken for a melody, and its order subscribes the line.
        if (
            refused == Kind.ALREADY_SUBSCRIBED
            and not indexed.rules.prices.at(fact.at).mton.price("fee").known
        ):
            return "unknown_price"
        is_unknown = "opening_album" in indexed.run.line.assumptions and not indexed.rules.whole
        if is_unknown and self._album_may_explain(fact, refused, claimed, due):
            return "unknown_album"
        in_doubt = claimed < due or refused == Kind.PLAN_ACTIVE
        return "unknown_funds" if in_doubt and indexed.renewal_in_doubt(fact.at) else None

    def _album_may_explain(
        self, fact: Fact, refused: Kind | None, claimed: Money, due: Money
    ) -> bool:
        """A melody bought before the records begin can be renewed, and for less."""
        prices = self._indexed.rules.prices.at(fact.at).mton
        most = due + prices.price("price").amount + prices.price("fee").amount
        return claimed <= most if refused == Kind.NOT_IN_ALBUM else 0 < claimed < due

    def _of_usage(self, record: facts.Usage, rating: Rating, is_less: bool) -> str | None:
        indexed = self._indexed
        unknown = self._unknown_options if is_less else None
        if unknown and unknown.get(month_of(day_of(record.at))[0], NEVER) <= record.at:
            return "unknown_allowance"
        by_allowance = rating.draws or rating.free in (Free.THROTTLED, Free.UNLIMITED)
        may_be_unsure = indexed.unsure or indexed.renewal_in_doubt(record.at)
        if not (may_be_unsure and (is_less or by_allowance)) or paid_units(record, rating) is None:
            return None  # no state of an allowance would give this figure
        if indexed.renewal_in_doubt(record.at):
            obstacle = "unknown_funds"
        elif any(e.start <= record.at < e.end and e.covers(record) for e in indexed.unsure):
            obstacle = PRESUMED_LEFT
        else:
            return None
        return None if not is_less and self._is_among_free_ones(record, rating) else obstacle

    def _is_among_free_ones(self, record: facts.Usage, rating: Rating) -> bool:
        """An allowance that covers the two records before one and the two after had not run out."""
        if paid_units(record, rating) != rating.units:
            return False
        covered = self._covered.get(rating.unit, [])
        place = bisect_left(covered, (record.at, record.seq), key=_IN_ORDER)
        beside = [f for f in covered[max(place - 2, 0) : place + 3] if f is not record]
        is_free = all(f.charged == 0 and abs(f.at - record.at) < NEIGHBOURLY for f in beside)
        return len(beside) == 4 and is_free

    @cached_property
    def _covered(self) -> dict[str, list[Fact]]:
        found: dict[str, list[Fact]] = {}
        for unit, record in self._indexed.run.trace.covered:
            if record.at <= self._indexed.end:
                found.setdefault(unit, []).append(record)
        for records in found.values():
            records.sort(key=_IN_ORDER)
        return found

    @cached_property
    def _unknown_options(self) -> dict[int, Instant]:
        """When, in each month, an option was first bought that gives nobody knows what."""
        found: dict[int, Instant] = {}
        outcomes = self._indexed.outcomes
        for _, outcome in (*outcomes[Event.CHARGE], *outcomes[Event.FINDING]):
            if "option_contents" in outcome.assumes:
                month = month_of(day_of(outcome.at))[0]
                found[month] = min(found.get(month, outcome.at), outcome.at)
        return found

    def left_is_assumed(self, at: Instant) -> bool:
        """Records that begin in mid-life may not say what was left of the allowances."""
        indexed, assumed = self._indexed, self._indexed.run.line.assumptions
        if (start := indexed.first_start) and "opening_allowances" in assumed:
            return at < start_of(month_of(day_of(start.at))[1])
        return "opening_plan" in assumed and at < min(indexed.plan_ends, default=NEVER)

"""What a usage record may have cost, where nobody knows what was left of an allowance."""

from bisect import bisect_left
from collections import defaultdict
from functools import cached_property
from operator import attrgetter

from domain.calendar import DAY_SECONDS, NEVER, Instant, day_of, month_of, start_of
from domain.events.enums import Event, Free, Origin
from domain.events.facts import Usage
from domain.events.outcomes import Rating
from domain.events.price import COST_PER_MONEY
from domain.money import Money, divide
from domain.terms.shared.presuming.coverage import paid_units, weekend_fee
from projections.reconcile.compare.precision import hidden_kb
from projections.reconcile.comparison import UNBOUNDED, Range, Unknown, agrees, question_key
from projections.reconcile.replay.blanks import usage_in
from projections.reconcile.replay.replay_index import ReplayIndex

PRESUMED_LEFT = "presumed_left"
_AT, _IN_ORDER = attrgetter("at"), attrgetter("at", "seq")
_NEARBY = 5 * DAY_SECONDS
_LONGEST_ALLOWANCE = 31 * DAY_SECONDS


class AllowanceRanges:
    def __init__(self, indexed: ReplayIndex) -> None:
        self._indexed = indexed

    def of(self, record: Usage, excess: Money) -> Range | None:
        """Return the range for a record that was charged `excess` more than the replay gives."""
        rating = self._indexed.ratings.get(record.seq)
        if rating is None or getattr(record, "text", None):
            return None
        if excess < 0:
            return self._if_covered(record, rating)
        return self._if_spent(record, rating) if _is_covered(rating) else None

    def spent_in_a_hole(self, record: Usage) -> Range | None:
        """Return the range for a record whose allowance may have gone on unlisted usage."""
        rating = self._indexed.ratings.get(record.seq)
        if rating is None or not rating.draws or not self._indexed.holes:
            return None
        given = min(self._given_at(draw.source, record.at) for draw in rating.draws)
        hole = self._indexed.blanks.hole_in(given + 1, record.at)
        return hole and Range(usage_in(hole), more=self._beyond_the_replay(record, rating))

    def _if_covered(self, record: Usage, rating: Rating) -> Range | None:
        """An allowance that the replay lacks may have covered some or all of it."""
        if self._unknown_options.get(month_of(day_of(record.at))[0], NEVER) <= record.at:
            return Range(Unknown("unknown_allowance"), less=UNBOUNDED)
        hole = self._indexed.blanks.hole_in(record.at - _LONGEST_ALLOWANCE, record.at, blank=True)
        unknown = self._doubt_on_dates(record) or (hole and usage_in(hole))
        is_some_units = unknown and paid_units(record, rating) is not None
        return Range(unknown, less=UNBOUNDED) if unknown and is_some_units else None

    def _if_spent(self, record: Usage, rating: Rating) -> Range | None:
        """The allowance that the replay drew on may have been gone."""
        if unknown := self._doubt_on_dates(record):
            found: Range | None = Range(unknown, more=self._beyond_the_replay(record, rating))
        else:
            found = self.spent_in_a_hole(record)
        if found is None or self._had_not_run_out(record, rating, knows_dates=not unknown):
            return None
        # The price of some of its units is in the range, however the listing rounds it.
        return found if paid_units(record, rating) is None else found._replace(more=UNBOUNDED)

    def _doubt_on_dates(self, record: Usage) -> Unknown | None:
        """Return why nobody knows when the record's allowance began and ended, if that is so."""
        if unknown := self._indexed.renewal_in_doubt(record.at):
            return unknown
        for each in self._indexed.blanks.presumed:
            unsure = each.unsure
            if unsure and unsure.start <= record.at < unsure.end and unsure.covers(record):
                return Unknown(PRESUMED_LEFT, question_key(each.kind, each.about))
        return None

    def _beyond_the_replay(self, record: Usage, rating: Rating) -> Money:
        """Return how much more the record would cost with nothing left, or next to nothing."""
        prices = [rating.price, rating.price.without_plan] if rating.price else []
        costs = [
            divide(price.unit_cost * (rating.units + hidden_kb(record)), COST_PER_MONEY)
            + (price.setup.amount if price.setup else 0)
            for price in prices
            if price and price.unit_cost is not None
        ]
        fee = weekend_fee(rating) or 0
        return max(max(costs) + fee - self._indexed.cost(record), 0) if costs else 0

    def _given_at(self, source: str, used: Instant) -> Instant:
        """Return when an allowance was last given: bought, renewed, or with a billing month."""
        month = 0 if self._indexed.is_prepaid else start_of(month_of(day_of(used))[0])
        return max([month, *(at for at in self._purchases[source] if at <= used)])

    def _had_not_run_out(self, record: Usage, rating: Rating, *, knows_dates: bool) -> bool:
        """Whether the like records around a paid one show that the allowance was still there."""
        alike = self._covered[_allowance(rating)]
        place = bisect_left(alike, _IN_ORDER(record), key=_IN_ORDER)
        before, after = alike[max(place - 2, 0) : place], alike[place + 1 : place + 3]
        if knows_dates:  # an allowance that has run out does not come back within its days
            later = [each for each in after if each.at < rating.draws[-1].until]
            if later and all(map(self._was_covered, later)):
                return True
        paid = paid_units(record, rating)
        if paid is None and not weekend_fee(rating):  # it is wrong, and only the amount is open
            beside = (each for each in (*before[-1:], *after[:1]) if each.charged is not None)
            return all(map(self._was_covered, beside))
        nearby = (each for each in before + after if abs(each.at - record.at) < _NEARBY)
        is_among_covered = paid == rating.units and sum(map(self._was_covered, nearby)) == 4
        return is_among_covered and (knows_dates or not self._may_lapse(before[-1], after[0]))

    def _may_lapse(self, before: Usage, after: Usage) -> bool:
        """A plan that ends between two records may have waited for funds, and covered both.

        Its dates are in doubt, so a second record that was paid between them shows an end too.
        """
        latest = after.at + DAY_SECONDS * after.date_only
        if any(before.at < at <= latest for at in self._indexed.plan_ends):
            return True
        paid = 0
        for alike in self._covered.values():
            first, last = (bisect_left(alike, at, key=_AT) for at in (before.at, after.at + 1))
            paid += sum(bool(e.charged) and not self._was_covered(e) for e in alike[first:last])
        return paid > 1

    def _was_covered(self, record: Usage) -> bool:
        """An allowance may leave something to pay, such as a set-up fee."""
        cost = self._indexed.cost(record)
        return record.charged is not None and agrees(record, record.charged, cost)

    @cached_property
    def _covered(self) -> defaultdict[tuple[str, bool], list[Usage]]:
        """By allowance, the records that the replay takes from it."""
        found, ratings = defaultdict(list), self._indexed.ratings
        for fact in sorted(self._indexed.facts, key=_IN_ORDER):
            rating = ratings.get(fact.seq)
            if isinstance(fact, Usage) and fact.seq >= 0 and rating and _is_covered(rating):
                found[_allowance(rating)].append(fact)
        return found

    @cached_property
    def _purchases(self) -> defaultdict[str | None, list[Instant]]:
        found = defaultdict(list)
        for _, charge in self._indexed.outcomes[Event.CHARGE]:
            found[charge.item].append(charge.at)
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


def _allowance(rating: Rating) -> tuple[str, bool]:
    """A favourite number's minutes run out apart from the others."""
    return rating.unit, any(draw.origin == Origin.FAVOURITE for draw in rating.draws[-1:])


def _is_covered(rating: Rating) -> bool:
    return bool(rating.draws) or rating.free in (Free.THROTTLED, Free.UNLIMITED)

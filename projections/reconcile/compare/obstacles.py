"""Why a record's figure cannot be checked, or cannot be called wrong though it disagrees."""

from domain.calendar import NEVER, Instant, day_of, month_of, start_of
from domain.events import facts
from domain.events.enums import Basis, Event, Kind
from domain.events.facts import Fact
from domain.money import Money
from projections.reconcile.compare.order_causes import price_name
from projections.reconcile.replay.replay_index import ReplayIndex

_PURCHASES = facts.PlanOrdered | facts.OptionOrdered | facts.MtonCommanded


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

    def to_a_command(self, fact: Fact, claimed: Money, due: Money) -> str | None:
        """Return why an mTON command's figure cannot be called wrong, though it disagrees."""
        indexed = self._indexed
        if type(fact) is not facts.MtonCommanded and not getattr(fact, "text", None):
            return None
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
        return None

    def _album_may_explain(
        self, fact: Fact, refused: Kind | None, claimed: Money, due: Money
    ) -> bool:
        """A melody bought before the records begin can be renewed, and for less."""
        prices = self._indexed.rules.prices.at(fact.at).mton
        most = due + prices.price("price").amount + prices.price("fee").amount
        return claimed <= most if refused == Kind.NOT_IN_ALBUM else 0 < claimed < due

    def left_is_assumed(self, at: Instant) -> bool:
        """Records that begin in mid-life may not say what was left of the allowances."""
        indexed, assumed = self._indexed, self._indexed.run.line.assumptions
        if (start := indexed.first_start) and "opening_allowances" in assumed:
            return at < start_of(month_of(day_of(start.at))[1])
        return "opening_plan" in assumed and at < min(indexed.plan_ends, default=NEVER)

"""The one rule by which a month's audit may skip the months before it. No stage knows of it.

If a line agreed in full at its last close, its new records are tried from that close's snapshot.
If anything then disagrees or is unsure, the line is read whole.
"""

from typing import NamedTuple

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Basis, Event
from domain.events.facts import Fact
from domain.events.price import UNLISTED
from domain.line.timeline import Timeline
from domain.rules import Rules
from projections.audit.gifts import gift_in
from projections.reconcile.compare.examination import Examination
from projections.reconcile.comparison import agrees
from projections.reconcile.presume.story import Story

# Any other record may be read together with one that is months away, as a refund or a notice is.
_SELF_CONTAINED = {
    facts.Activated, facts.Opened, facts.ToppedUp, facts.Paid, facts.Called, facts.SmsSent,
    facts.MmsSent, facts.DataUsed, facts.PlanOrdered, facts.PlanCancelled, facts.OptionOrdered,
    facts.OptionCancelled, facts.UssdDialled, facts.MtonCommanded, facts.FavouriteSet,
    facts.Switched, facts.Committed, facts.LimitLifted, facts.RenewalClaimed, facts.BalanceClaimed,
    facts.BillClaimed,
}  # fmt: skip
_UNKNOWN_OPENING = {"opening_unknown", "opening_zero"}


class Agreement(NamedTuple):
    """Every figure up to `through` is just what the terms give."""

    through: Instant
    last_record: Instant = 0
    lists_renewals: bool | None = None  # None until the first has fallen due
    knows_balance: bool = False


def agreement_through(
    through: Instant, timeline: Timeline, rules: Rules, earlier: Agreement | None = None
) -> Agreement | None:
    """Return None unless the records agree in full. They are the first, or follow `earlier`."""
    done = timeline.with_timeline([fact for fact in timeline.facts if fact.at <= through])
    if not done.facts:
        return earlier and earlier._replace(through=through)
    story = agreeing_story(done, rules, done.facts[-1].at, earlier)
    if story is None or _reaches_beyond(through, story.found):
        return None
    indexed, earlier = story.found.indexed, earlier or Agreement(through)
    records = (fact.at for fact in reversed(done.facts) if type(fact) is not facts.Opened)
    has_renewed = bool(indexed.outcomes[Event.RENEWED])
    return Agreement(
        through,
        next(records, earlier.last_record),
        indexed.lists_renewals if has_renewed else earlier.lists_renewals,
        earlier.knows_balance or facts.BalanceClaimed in done.kinds,
    )


def agreeing_story(
    timeline: Timeline, rules: Rules, end: Instant, earlier: Agreement | None
) -> Story | None:
    """Return the story of the records alone, if the earlier ones could add nothing to it."""
    if not timeline.kinds <= _SELF_CONTAINED or any(map(_reaches_far, timeline.facts)):
        return None
    if earlier and any(_reaches_back(fact, earlier) for fact in timeline.recorded):
        return None
    story = Story(timeline, rules, end)
    found, line = story.found, story.found.indexed.run.line
    is_sure = not line.findings and line.bases.isdisjoint({Basis.INFERRED, *UNLISTED})
    if not is_sure or story.flaws or not _is_exact(found) or found.points:
        return None
    return story if earlier is None or _is_listed_alike(found, earlier) else None


def _reaches_far(fact: Fact) -> bool:
    if type(fact) is facts.BillClaimed:
        return bool(fact.item) or not fact.amount
    return bool(getattr(fact, "text", None) and gift_in(fact))


def _reaches_back(fact: Fact, earlier: Agreement) -> bool:
    return fact.at <= earlier.through or getattr(fact, "opening", False)


def _is_exact(found: Examination) -> bool:
    """Whether each figure agrees with nothing allowed for, so that no drift is carried on."""
    comparison, entries = found.comparison, found.indexed.entries
    moved = (each for movements in comparison.movements.values() for each in movements)
    told = ((e.item, e.balance) for e in entries if type(e.item) is facts.BalanceClaimed)
    return (
        comparison.agrees
        and found.decides_alike
        and not comparison.notes
        and all(each.kind == "opening_balance" for each in comparison.skipped)
        and not any(each.amount and not each.rounding for each in moved)
        and all(agrees(claim, claim.amount, balance) for claim, balance in told)
    )


def _is_listed_alike(found: Examination, earlier: Agreement) -> bool:
    """Whether what the earlier records list, or lack, would not change how these are read."""
    indexed = found.indexed
    opens_unknown = not _UNKNOWN_OPENING.isdisjoint(indexed.run.line.assumptions)
    has_renewed = indexed.lists_renewals or indexed.outcomes[Event.RENEWED]
    return (earlier.knows_balance or not opens_unknown) and (
        not has_renewed or earlier.lists_renewals in (None, indexed.lists_renewals)
    )


def _reaches_beyond(through: Instant, found: Examination) -> bool:
    """Whether a call, a late record or a renewal's listing is still unfinished at that time."""
    indexed = found.indexed
    listed = sum(type(fact) is facts.RenewalClaimed for fact in indexed.beside_usage)
    calls = (fact for fact in indexed.facts if type(fact) is facts.Called)
    return (
        bool(indexed.run.line.late)
        or any(call.at + call.duration > through for call in calls)
        or listed not in (0, len(indexed.outcomes[Event.RENEWED]))
    )

"""The open questions: what hangs on each presumption, each unknown, and the usual prices."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from domain.calendar import Instant
from domain.events import facts
from domain.events.enums import Basis, Presumed
from domain.events.facts import Fact
from domain.money import Money, to_km
from domain.prices.schema import NO_PLAN
from domain.terms.shared.presuming.clues import Presumption
from projections.reconcile.compare.allowance_ranges import PRESUMED_LEFT
from projections.reconcile.comparison import InRange, Unknown, Values
from projections.reconcile.explain.root_causes import may_exceed_usual_prices
from projections.reconcile.presume.story import FIGURE, Story
from projections.reconcile.window import Window
from projections.wording.verdicts import QUESTIONS


class Stake(NamedTuple):
    """One figure or point that hangs on a question, and what is wrong with it if that is denied."""

    identity: Hashable
    at: Instant
    claim: Fact | None
    amount: Money


class OpenQuestion(NamedTuple):
    """A question, before it is put into words."""

    unknown: Unknown
    stakes: list[Stake]
    is_presumed: bool = False  # the answer is taken as yes, and its rows are in the replay

    @property
    def amount(self) -> Money:
        return sum(each.amount for each in self.stakes)

    @property
    def claims(self) -> list[Fact]:
        return [each.claim for each in self.stakes if each.claim]

    def within(self, window: Window) -> "OpenQuestion":
        return self._replace(stakes=[e for e in self.stakes if window.holds(e.at, e.claim)])


def open_questions(story: Story, plain: Story) -> list[OpenQuestion]:
    """Return the questions of a story. `plain` is the same records with nothing presumed."""
    found = [
        _on_presumed(own, story, story.told_with(others) if others else plain)
        for own, others in story.groups()
    ]
    return [*found, *_on_unknowns(story.found.comparison.in_range), *_on_prices(story)]


def in_question(questions: list[OpenQuestion]) -> Money:
    """Return the sum. A figure that hangs on two presumptions is counted once."""
    presumed: dict[Hashable, Money] = {}
    for stake in (stake for each in questions if each.is_presumed for stake in each.stakes):
        presumed[stake.identity] = max(presumed.get(stake.identity, 0), stake.amount)
    return sum(presumed.values()) + sum(e.amount for e in questions if not e.is_presumed)


def _on_unknowns(in_range: list[InRange]) -> Iterator[OpenQuestion]:
    by_key: defaultdict[str, list[InRange]] = defaultdict(list)
    for each in in_range:
        if each.unknown.kind in QUESTIONS and each.amount > 0:
            by_key[each.unknown.key].append(each)
    for own in by_key.values():
        yield OpenQuestion(own[0].unknown, list(map(_stake_of, own)))


def _stake_of(found: InRange) -> Stake:
    return Stake(found.claim.seq if found.claim else found.at, found.at, found.claim, found.amount)


def _on_presumed(own: tuple[Presumption, ...], story: Story, without: Story) -> OpenQuestion:
    rows = tuple(fact for each in own for fact in (*each.facts, *each.amended))
    clause = next((each.clause for each in own if each.clause), None)
    at = min(fact.at for fact in rows)
    unknown = Unknown(own[0].kind, own[0].about, at, _values(own[0], rows), clause, rows)
    stakes = {each.identity: each for each in _explained(story, without)}
    # A fault that an unsure allowance excuses must not vanish.
    excused = (
        _stake_of(each)
        for each in story.found.comparison.in_range
        if (each.unknown.kind, each.unknown.about) == (PRESUMED_LEFT, unknown.key)
    )
    for stake in (*_overcharged_more(without, story), *excused):
        if stake.amount > (stakes[stake.identity].amount if stake.identity in stakes else 0):
            stakes[stake.identity] = stake
    points = list(_contested_more(without, story)) if unknown.kind == Presumed.LIMIT_LEVEL else []
    return OpenQuestion(unknown, sorted([*stakes.values(), *points], key=lambda e: e.at), True)


def _values(presumption: Presumption, rows: tuple[Fact, ...]) -> Values:
    values: Values = {name: value for name, value in presumption.values.items() if value}
    for name in {"discount", "instalment"} & values.keys():
        values[name] = to_km(int(str(values[name])), 2)
    if paid := sum(each.amount for each in rows if isinstance(each, facts.MoneyIn)):
        values["paid"] = to_km(paid, 2)
    return values


def _explained(story: Story, without: Story) -> Iterator[Stake]:
    """Yield the records that speak against the story `without` a presumption, and less with it."""
    listed = story.listed.by_seq
    for seq, weight in without.flaws.items():
        if isinstance(seq, int) and seq in listed and story.flaws.get(seq, 0) < min(weight, FIGURE):
            yield Stake(seq, listed[seq].at, listed[seq], 0)


def _overcharged_more(other: Story, story: Story, basis: Basis | None = None) -> Iterator[Stake]:
    ours = {fault.identity: max(fault.amount, 0) for fault in story.found.comparison.faults}
    for fault in other.found.comparison.faults:
        more = fault.amount - ours.get(fault.identity, 0)
        if more > 0 and basis in (None, fault.basis):
            yield Stake(fault.identity, fault.at, fault.claim, more)


def _contested_more(other: Story, story: Story) -> Iterator[Stake]:
    ours = {(each.kind, each.at) for each in story.found.points}
    for point in other.found.points:
        if (point.kind, point.at) not in ours:
            yield Stake((point.kind, point.at), point.at, None, point.amount or 0)


def _on_prices(story: Story) -> Iterator[OpenQuestion]:
    rules, indexed = story.rules, story.found.indexed
    if rules.usual and may_exceed_usual_prices(story.found):
        usual = story.under(rules._replace(prices=rules.usual, usual=None))
        yield from _on_other_prices("unusual_price", usual, story, Basis.INFERRED)
    if Basis.INFERRED in indexed.run.line.bases and any(
        each.price and NO_PLAN in each.price.name for each in indexed.ratings.values()
    ):
        assumed = story.under(rules._replace(prices=rules.prices.without_inferred, usual=None))
        yield from _on_other_prices("assumed_price", assumed, story, Basis.ASSUMED)


def _on_other_prices(kind: str, other: Story, story: Story, basis: Basis) -> Iterator[OpenQuestion]:
    if stakes := list(_overcharged_more(other, story, basis)):
        faults = other.found.comparison.faults
        clause = next(each.clause for each in faults if each.identity == stakes[0].identity)
        yield OpenQuestion(Unknown(kind, at=stakes[0].at, clause=clause), stakes)

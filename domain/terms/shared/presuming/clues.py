"""What a set of terms is shown of the figures that disagree, and what it may answer."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from attrs import Factory, frozen

from domain.calendar import NEVER, Instant
from domain.events import facts
from domain.events.enums import Event, Kind, Presumed
from domain.events.facts import MTON_NUMBER, PRESUMED, Fact
from domain.events.outcomes import Outcome, Rating
from domain.events.trace import Trace
from domain.line.contract import Contract
from domain.money import Money
from domain.prices.book import Edition
from domain.terms.shared.presuming.allowance_signs import may_be_partly_covered, stands_alone

_F = TypeVar("_F", bound=Fact)
_PURCHASES = (
    facts.PlanOrdered, facts.PlanCancelled, facts.OptionOrdered, facts.OptionCancelled,
    facts.UssdDialled, facts.MtonCommanded,
)  # fmt: skip


class Mismatch(NamedTuple):
    claim: Fact
    claimed: Money
    due: Money


class Unsure(NamedTuple):
    """A time in which nobody can say what was left of an allowance that covers these records."""

    covers: Callable[[facts.Usage], bool]
    start: Instant
    end: Instant = NEVER


@frozen(eq=False)
class Presumption:
    """Ordinary facts that the records lack. Those about one thing make one question."""

    kind: Presumed
    about: str  # the plan, option, level or number; empty if there can be only one
    facts: tuple[Fact, ...] = ()
    amended: tuple[Fact, ...] = ()  # listed records, each with a column that it lacked
    clause: str | None = None
    unsure: Unsure | None = None
    values: Mapping[str, str | int | None] = Factory(dict)  # for the question's words
    # How many figures it must explain. A renewal, or a balance that rose, is always enough.
    needs: int = 2
    # It has nothing to adjust to the figures, so the second may be one that a range excuses.
    is_exact: bool = False


class Clues:
    """One subscription's records, replayed with what has been presumed so far."""

    def __init__(
        self,
        listed: Sequence[Fact],
        line: Contract,
        trace: Trace,
        mismatches: list[Mismatch],
        presumed: Sequence[Presumption],
    ) -> None:
        self.listed, self.line, self.trace = listed, line, trace
        self.mismatches, self.presumed = mismatches, presumed
        self._by_kind: dict[type, list[Any]] = {}
        self.start = next(fact for fact in listed if isinstance(fact, facts.Started))
        self.begins_mid_life = isinstance(self.start, facts.Opened)

    def of(self, kind: type[_F]) -> list[_F]:
        if kind not in self._by_kind:
            among = self.listed if issubclass(kind, facts.Usage) else self._beside_usage
            self._by_kind[kind] = [fact for fact in among if isinstance(fact, kind)]
        return self._by_kind[kind]

    @cached_property
    def _beside_usage(self) -> list[Fact]:
        usage = facts.USAGE
        return [fact for fact in self.listed if fact.rank != usage]

    def wrong(self, kind: type[_F]) -> Iterator[tuple[_F, Money, Money]]:
        """Yield each such record whose figure disagrees, with that figure and ours."""
        for claim, claimed, due in self.mismatches:
            if isinstance(claim, kind) and claim.at >= self.start.at:
                yield claim, claimed, due

    def rating_of_wrong(self, record: facts.Usage) -> Rating | None:
        return self.trace.ratings.get(record.seq)

    @cached_property
    def has_more_amiss(self) -> bool:
        """Whether anything but a usage charge speaks against the replay."""
        is_usage = (isinstance(each.claim, facts.Usage) for each in self.mismatches)
        found = self.line.findings.keys() - {Kind.UNPRICED}
        return not all(is_usage) or bool(found or self.line.refusals)

    @cached_property
    def coverable(self) -> list[facts.Usage]:
        """The records whose wrong figure some allowance would give."""
        wrong = (record for record, _, _ in self.wrong(facts.Usage))
        return [each for each in wrong if may_be_partly_covered(each, self.rating_of_wrong(each))]

    @cached_property
    def signs(self) -> list[facts.Usage]:
        """Those of them that the records around them do not speak against."""
        wrong = {each.claim.seq for each in self.mismatches}
        return [each for each in self.coverable if not stands_alone(each, self.listed, wrong)]

    @cached_property
    def cheap_signs(self) -> list[facts.Usage]:
        signs = {each.seq for each in self.signs}
        wrong = self.wrong(facts.Usage)
        return [record for record, claimed, due in wrong if claimed < due and record.seq in signs]

    def may_be_about_their_number(self, wrong: Sequence[facts.Dialled]) -> bool:
        """Whether a presumption on a number could pay off by explaining these records to it.

        It must explain two figures. Explaining an overcharge leaves more of an allowance, which
        explains no other overcharge. And where it takes calls off an allowance, it makes the free
        calls between them wrong.
        """
        if not self._only_overcharges:
            others = (each for each in self.signs if each not in wrong)
            return len(wrong) > 1 or self.has_more_amiss or any(others)
        if len(wrong) < 2:
            return False
        first, last = wrong[0], wrong[-1]
        ratings = map(self.rating_of_wrong, wrong)
        if not all(rating and rating.draws and not rating.parts for rating in ratings):
            return True
        free = (at for at in self._free_calls[first.to] if first.at < at < last.at)
        return sum(1 for _ in free) < len(wrong)

    def may_be_about_its_network(self, wrong: Sequence[facts.Dialled]) -> bool:
        """Whether another network could explain these records to one number.

        For an overcharge that takes a price by network, or an allowance that covered no call to it.
        """
        if self._only_overcharges and not self._may_leave_an_allowance(wrong):
            return False
        return self.may_be_about_their_number(wrong)

    def _may_leave_an_allowance(self, wrong: Sequence[facts.Dialled]) -> bool:
        ratings = [rating for rating in map(self.rating_of_wrong, wrong) if rating]
        if any(rating.price and rating.price.by_network for rating in ratings):
            return True
        return wrong[0].to not in self._covered_numbers and any(each.draws for each in ratings)

    @cached_property
    def _covered_numbers(self) -> set[str | None]:
        calls = (f for f, rating in self.rated if type(f) is facts.Called and rating.draws)
        return {call.to for call in calls if not call.charged}

    @cached_property
    def _only_overcharges(self) -> bool:
        overcharged = sum(claimed > due for _, claimed, due in self.wrong(facts.Dialled))
        return overcharged == len(self.mismatches) and not self.line.findings

    @cached_property
    def _free_calls(self) -> defaultdict[str | None, list[Instant]]:
        found = defaultdict(list)
        for call in self.of(facts.Called):
            is_made = call.duration and call.direction == "out" and not call.roaming
            if call.charged == 0 and is_made:
                found[call.to].append(call.at)
        return found

    def outcomes(self, event: Event, *kinds: Kind) -> list[Outcome]:
        found = self.all_outcomes
        return [each for each in found if each.event == event and (not kinds or each.kind in kinds)]

    @cached_property
    def all_outcomes(self) -> list[Outcome]:
        return self.trace.outcomes

    @cached_property
    def lists_money_in(self) -> bool:
        """A phone may have lost messages, so what those state does not count."""
        return any(not each.stated_by for each in (*self.of(facts.ToppedUp), *self.of(facts.Paid)))

    @cached_property
    def lists_orders(self) -> bool:
        """A phone may have lost some of the operator's messages, so those are no list."""
        if any(isinstance(e, _PURCHASES) and not e.stated_by for e in self._beside_usage):
            return True
        return any(sms.text and sms.to == MTON_NUMBER for sms in self.of(facts.SmsSent))

    @cached_property
    def rated(self) -> list[tuple[facts.Usage, Rating]]:
        """The listed usage at home that has a price, or an allowance in place of one."""
        ratings = self.trace.ratings
        found = ((fact, ratings.get(fact.seq)) for fact in self.of(facts.Usage))
        return [(f, rating) for f, rating in found if rating and rating.price and not f.roaming]

    def has_presumed(self, kind: Presumed, about: str | None = None) -> bool:
        return any(each.kind == kind and about in (None, each.about) for each in self.presumed)

    def edition(self, at: Instant) -> Edition:
        return self.line.rules.prices.at(at)

    def tariff_name(self, at: Instant) -> str:
        held = [each.tariff for each in self._changes_of_tariff if each.at <= at]
        return held[-1] if held else self.start.tariff

    @cached_property
    def _changes_of_tariff(self) -> list[facts.Started | facts.Switched]:
        refused = {each.causes[0] for each in self.outcomes(Event.REFUSAL)}
        changes = (f for f in self._beside_usage if isinstance(f, (facts.Started, facts.Switched)))
        return [each for each in changes if each.seq not in refused]

    def opening(self, at: Instant | None = None, **stated: object) -> facts.Opened:
        """Return an `open` that states more of the line, by default as its records begin."""
        at = self.start.at if at is None else at
        tariff = self.tariff_name(at) if at > self.start.at else self.start.tariff
        return self.fact(facts.Opened, at, tariff=tariff, **stated)

    def fact(self, kind: type[_F], at: Instant, **fields: object) -> _F:
        make: Callable[..., _F] = kind
        at = max(at, self.start.at)
        return make(at=at, line=self.start.line, file=PRESUMED, **fields)


Proposer = Callable[[Clues], Iterator[Presumption]]

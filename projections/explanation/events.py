"""The explanation of one fact, or of one outcome."""

from collections import defaultdict

from attrs import evolve

from domain.calendar import day_of, month_of, start_of
from domain.events import facts as kinds
from domain.events.enums import Event, Kind
from domain.events.facts import Fact, Usage
from domain.events.outcomes import Outcome, Rating
from domain.events.trace import Entry
from domain.money import Money
from domain.replay import Run
from domain.translation import marked
from projections.explanation.grounds import Grounds
from projections.explanation.report import Explanation
from projections.itemising import is_cost, itemise
from projections.wording import Language
from projections.wording.arithmetic import outcome_steps, usage_steps
from projections.wording.describing import describe

PHRASES = {
    "voided": marked("This record was voided[ ({note})], so it has no part in any figure."),
    "void": marked("The record that it names has no part in any figure."),
    "idle_void": marked("It names no record, so it changes nothing."),
    "later": marked("It is later than the moment asked about."),
    "double": marked("Another record says the same, and that one is counted."),
    "claim": marked(
        "This is the operator's own statement: it is compared with the terms and changes nothing."
    ),
    "free": marked("The terms ask nothing for it."),
    "penalty": marked("This is the operator's figure for the penalty, and no further charge."),
    "refused": marked("A refused order changes nothing and costs nothing."),
    "late": marked(
        "It is priced as of when it was made, and charged when it reached the operator: {time}."
    ),
    "balance": marked("Balance: {before} before, {after} after."),
    "balance_then": marked("By the terms the balance was {balance}."),
    "spend": marked("Charges that month until then: {kinds}."),
    "spend_and_limit": marked("The spend was {spend}[ and the limit {limit}]."),
    "ordered": marked(
        "The operator's record gives the reason; no limit or clause brought it about by itself."
    ),
}
_OF_A_SUSPENSION = (Kind.BARRED_USAGE, Kind.OVER_LIMIT, Kind.WRONGFUL_SUSPENSION, Kind.LATE_ANSWER)


class Explainer:
    """Explains any number of one replay's facts and outcomes, each without a search."""

    def __init__(self, run: Run, words: Language, *, balances: bool = True) -> None:
        self.run, self.words = run, words
        self._says_balances = balances and run.line.balance_known
        self._entries = run.trace.entries
        self._place_of_fact: dict[int, int] = {}
        self._place_of_outcome: dict[int, int] = {}
        self._caused: defaultdict[int, list[Entry]] = defaultdict(list)
        for place, entry in enumerate(self._entries):
            if isinstance(entry.item, Fact):
                self._place_of_fact[entry.item.seq] = place
                continue
            self._place_of_outcome[id(entry.item)] = place
            if entry.item.causes:
                self._caused[entry.item.causes[0]].append(entry)

    def fact(self, fact: Fact) -> Explanation:
        """What it cost, a cost of nothing too, and what else came of it."""
        grounds, amount = Grounds(self.run, self.words), None
        grounds.add_causes([fact.seq])
        if (place := self._place_of_fact.get(fact.seq)) is None:
            self._say_why_left_out(fact, grounds)
        elif isinstance(fact, kinds.Claim):
            grounds.steps.append(self._say("claim"))
            if isinstance(fact, kinds.BalanceClaimed):
                balance = self.words.money(self._entries[place].balance)
                grounds.steps.append(self._say("balance_then", balance=balance))
        else:
            amount = self._add_cost(fact, place, grounds)
        explanation = grounds.explanation(fact.event, fact.at, describe(fact, self.words), amount)
        return evolve(explanation, reference=self.run.timeline.references.get(fact.seq))

    def outcome(self, outcome: Outcome) -> Explanation:
        if outcome.own and is_cost(outcome) and outcome.causes[0] in self.run.trace.ratings:
            return self.fact(self.run.timeline.by_seq[outcome.causes[0]])
        grounds, place = Grounds(self.run, self.words), self._place_of_outcome[id(outcome)]
        grounds.add_outcome(outcome)
        grounds.steps += outcome_steps(outcome, self.words)
        if outcome.event == Event.CHARGE:
            after = self._entries[place].balance
            self._add_balance(after + (outcome.amount or 0), after, grounds)
        if "spend" in (outcome.details or {}):
            self._add_spend(outcome, place, grounds)
        if outcome.event == Event.SUSPENSION:
            self._add_aftermath(outcome, place, grounds)
        amount = (
            outcome.amount if outcome.event in (Event.CHARGE, Event.FINDING, Event.BILL) else None
        )
        return grounds.explanation(outcome.event, outcome.at, describe(outcome, self.words), amount)

    def _say(self, name: str, **values: object) -> str:
        return self.words.say(PHRASES[name], **values)

    def _say_why_left_out(self, fact: Fact, grounds: Grounds) -> None:
        timeline = self.run.timeline
        if void := timeline.voided.get(fact.seq):
            grounds.add_causes([void.seq])
            grounds.steps.append(self._say("voided", note=void.note))
        elif isinstance(fact, kinds.Voided):
            grounds.add_causes(seq for seq, each in timeline.voided.items() if each is fact)
            grounds.steps.append(self._say("idle_void" if fact in timeline.idle_voids else "void"))
        else:
            grounds.steps.append(self._say("later" if fact.at > self.run.line.now else "double"))

    def _add_cost(self, fact: Fact, place: int, grounds: Grounds) -> Money | None:
        entry, rating = self._entries[place], self.run.trace.ratings.get(fact.seq)
        own, others = self._outcomes_of(entry, fact)
        costs = [outcome for outcome in own if is_cost(outcome)]
        if rating and isinstance(fact, Usage):
            self._add_rating(fact, rating, entry, grounds)
            grounds.bases += [] if costs else [rating.basis]
        self._add_outcomes(own, others, rating, grounds)
        if any(outcome.event == Event.REFUSAL for outcome in own):
            grounds.steps.append(self._say("refused"))
        elif kinds.claims_penalty(fact) and (penalty := self._penalty_nearest(fact)):
            grounds.add_outcome(penalty)
            grounds.steps += [self._say("penalty"), *outcome_steps(penalty, self.words)]
        elif not costs and isinstance(fact, kinds.Order):
            grounds.steps.append(self._say("free"))
        amount = sum(outcome.amount or 0 for outcome in costs)
        if isinstance(fact, kinds.MoneyIn):
            self._add_balance(entry.balance - fact.change, entry.balance, grounds)
        elif amount:
            after = self._entries[self._place_of_outcome[id(costs[-1])]].balance
            self._add_balance(after + amount, after, grounds)
        return amount if self._has_known_cost(fact, costs) else None

    def _penalty_nearest(self, row: Fact) -> Outcome | None:
        outcomes = self.run.trace.outcomes
        penalties = (e for e in outcomes if e.kind == Kind.PENALTY and e.event == Event.CHARGE)
        return min(penalties, key=lambda each: abs(each.at - row.at), default=None)

    def _add_rating(self, record: Usage, rating: Rating, entry: Entry, grounds: Grounds) -> None:
        grounds.add_rating(rating)
        left = getattr(entry.left, rating.unit, 0)
        grounds.steps += usage_steps(record, rating, left, self.words)
        if rating.parts and (record.received or 0) > record.at:
            grounds.steps.append(self._say("late", time=self.words.time(record.received)))

    def _add_outcomes(
        self, own: list[Outcome], others: list[Outcome], rating: Rating | None, grounds: Grounds
    ) -> None:
        for outcome in own:
            grounds.add_outcome(outcome)
            if is_cost(outcome) and not (rating and outcome.working is rating):
                grounds.steps.append(describe(outcome, self.words) + ":")
            grounds.steps += outcome_steps(outcome, self.words)
        followed = [*others, *(outcome for outcome in own if not is_cost(outcome))]
        followed.sort(key=lambda outcome: self._place_of_outcome[id(outcome)])
        grounds.followed += map(self._with_amount, followed)

    def _has_known_cost(self, fact: Fact, costs: list[Outcome]) -> bool:
        if costs:
            return any(outcome.kind != Kind.UNPRICED for outcome in costs)
        if isinstance(fact, Usage):
            return (
                fact.seq not in self.run.trace.ratings or (fact.received or 0) <= self.run.line.now
            )
        return isinstance(fact, kinds.Order)

    def _outcomes_of(self, entry: Entry, fact: Fact) -> tuple[list[Outcome], list[Outcome]]:
        """Those that are the fact's own, and others that it set off on the spot."""
        caused = [each.item for each in self._caused[fact.seq] if isinstance(each.item, Outcome)]
        others = [outcome for outcome in caused if not outcome.own and outcome.at == entry.at]
        return [outcome for outcome in caused if outcome.own], others

    def _with_amount(self, outcome: Outcome) -> str:
        text = describe(outcome, self.words)
        return (
            f"{text}: {self.words.money(outcome.amount)}" if outcome.event == Event.CHARGE else text
        )

    def _add_balance(self, before: Money, after: Money, grounds: Grounds) -> None:
        if self._says_balances:
            money = self.words.money
            grounds.steps.append(self._say("balance", before=money(before), after=money(after)))

    def _add_spend(self, outcome: Outcome, place: int, grounds: Grounds) -> None:
        first, month = place, start_of(month_of(day_of(outcome.at))[0])
        while first and self._entries[first - 1].at >= month:
            earlier = self._entries[first - 1].item
            if isinstance(earlier, Outcome) and earlier.event == Event.BILL:
                break
            first -= 1
        money, details = self.words.money, outcome.details or {}
        lines = [e for e in itemise(self.run, self._entries[first:place], self.words) if e.amount]
        if lines:
            said = ", ".join(f"{line.description} {money(line.amount)}" for line in lines)
            grounds.steps.append(self._say("spend", kinds=said))
        grounds.bases += [line.basis for line in lines]
        amounts = {
            name: money(int(details[name])) for name in ("spend", "limit") if name in details
        }
        grounds.steps.append(self._say("spend_and_limit", **amounts))

    def _add_aftermath(self, suspension: Outcome, place: int, grounds: Grounds) -> None:
        """What was found about it, and how it ended."""
        if not suspension.details:
            grounds.steps.append(self._say("ordered"))
        found: dict[str | None, list[Outcome]] = {}
        for _, item, _, _ in self._entries[max(place - 1, 0) :]:
            if isinstance(item, Outcome) and item.kind in _OF_A_SUSPENSION:
                found.setdefault(item.kind, []).append(item)
            elif isinstance(item, Outcome) and item.event == Event.REACTIVATION:
                found[None] = [item]
                break
            elif isinstance(item, kinds.Terminated):
                break
        for first, *more in found.values():
            grounds.add_outcome(first)
            again = f" (+{len(more)})" if more else ""
            said = f"{self.words.time(first.at)}: {describe(first, self.words)}{again}"
            grounds.followed.append(said)

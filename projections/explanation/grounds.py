"""Gathering what a figure rests on, each thing once, into an explanation."""

from collections.abc import Iterable

from domain.calendar import Instant, local
from domain.events.enums import Basis, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Outcome, Penalty, Proration, Rating, Working
from domain.events.price import Price, weakest
from domain.money import Money, plain_km, to_km
from domain.replay import Run
from domain.translation import tr
from projections.explanation import report
from projections.wording import Language
from projections.wording.arithmetic import unit_price
from projections.wording.describing import describe
from projections.wording.terms_words import assumption_text, clause_summary, translated_reading


class Grounds:
    def __init__(self, run: Run, words: Language) -> None:
        self._run, self._words = run, words
        self.steps: list[str] = []
        self.followed: list[str] = []
        self.bases: list[str] = []
        self.clauses: list[str | None] = []
        self.readings: list[str] = []
        self.assumptions: list[str] = []
        self.facts: dict[int, Fact] = {}
        self._allowances: list[report.AllowanceDrawn] = []
        self._prices: dict[tuple[str, int | None], Price] = {}

    def add_causes(self, causes: Iterable[int]) -> None:
        by_seq = self._run.timeline.by_seq
        self.facts |= {seq: by_seq[seq] for seq in causes if seq in by_seq}

    def add_outcome(self, outcome: Outcome) -> None:
        self.add_causes(outcome.causes)
        self.add_working(outcome.working)
        self.clauses.append(outcome.clause)
        self.readings += outcome.readings
        self.assumptions += outcome.assumes
        if basis := "unknown" if outcome.kind == Kind.UNPRICED else outcome.basis:
            self.bases.append(basis)

    def add_rating(self, rating: Rating) -> None:
        self.add_working(rating)
        self.clauses.append(rating.clause)
        self.readings += rating.readings
        self.assumptions += rating.assumes
        self._allowances += [
            report.AllowanceDrawn(e.source, rating.unit, e.before, e.taken, e.before - e.taken)
            for e in rating.draws
        ]

    def add_working(self, working: Working | None) -> None:
        match working:
            case Rating():
                prices = [price for price, _ in working.parts]
            case Proration() | Penalty():
                prices = [share.price for share in working.shares]
            case _:
                prices = [working] if working else []
        self._prices |= {
            (each.name, each.fine): each for each in prices if each.basis != Basis.STATED
        }

    def explanation(
        self, subject: str, at: Instant, title: str, amount: Money | None
    ) -> report.Explanation:
        facts = sorted(self.facts.values(), key=lambda fact: (fact.at, fact.rank, fact.seq))
        clauses = [clause for clause in dict.fromkeys(self.clauses) if clause]
        return report.Explanation(
            subject=subject,
            at=local(at),
            title=title,
            amount=None if amount is None else to_km(amount),
            complete="unknown" not in self.bases,
            basis=weakest(*map(Basis, self.bases)) if self.bases else None,
            steps=tuple(self.steps),
            facts=tuple(map(self._fact, facts)),
            allowances=tuple(self._allowances),
            prices=tuple(map(self._price, self._prices.values())),
            clauses=tuple(report.ClauseCited(each, clause_summary(each)) for each in clauses),
            readings=tuple(map(self._reading, dict.fromkeys(self.readings))),
            assumptions=tuple(
                report.AssumptionMade(name, assumption_text(name))
                for name in dict.fromkeys(self.assumptions)
            ),
            followed=tuple(self.followed),
        )

    def _fact(self, fact: Fact) -> report.FactBehind:
        charged = None if fact.charged is None else plain_km(fact.charged)
        ref = self._run.timeline.references.get(fact.seq)
        return report.FactBehind(
            local(fact.at), describe(fact, self._words), charged, fact.source, ref, fact.id
        )

    def _price(self, price: Price) -> report.PriceUsed:
        words = self._words
        said = unit_price(price, words) if price.known else tr("not known", "price")
        return report.PriceUsed(price.name, price.km, said, price.source or None, price.basis)

    def _reading(self, name: str) -> report.ReadingTaken:
        reading, value = translated_reading(name), self._run.line.rules.readings[name]
        other = next(each for each in reading.values if each != value)
        return report.ReadingTaken(
            name, reading.question, value, reading.values[value], other, reading.values[other]
        )

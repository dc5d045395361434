"""Each disputed point with its explanation."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from domain.events import facts as kinds
from domain.events.facts import Fact
from domain.replay import Run
from projections.casefile.phrases import REMARKS
from projections.explanation import figures
from projections.explanation.events import Explainer
from projections.explanation.report import Explanation, PriceUsed
from projections.reconcile.reconciliation import Contestable, Difference
from projections.wording import Language, describe
from projections.wording.causes import in_detail, name_of
from projections.wording.labels import BASES
from projections.wording.terms_words import clause_summary, translated_reading

_WORKED_OUT = 30
_WORKED_OUT_OF_A_CAUSE = 5
_GROUNDS_OF_A_KIND = 10


class Detail(NamedTuple):
    says: str
    steps: Sequence[str]
    prices: list[str]
    clauses: list[tuple[str, str]]  # how each is cited, and what it says
    rests_on: str
    remarks: list[str]
    sources: list[str]


class Point(NamedTuple):
    number: int
    difference: Difference
    cause: str
    record: str
    detail: Detail | None  # of thousands, only some are worked out


class Objection(NamedTuple):
    at: datetime
    name: str
    says: str
    amount: Decimal | None
    clauses: list[tuple[str, str]]
    source: str | None


class Points:
    def __init__(self, run: Run, words: Language) -> None:
        self._run, self._words = run, words
        self._explainer = Explainer(run, words, balances=False)
        timeline = run.timeline
        self._facts = {name: timeline.by_seq[seq] for seq, name in timeline.references.items()}

    def differences(self, differences: Sequence[Difference]) -> list[Point]:
        words, chosen, points = self._words, _chosen(differences), []
        for place, each in enumerate(differences):
            fact = self._facts.get(each.reference or "")
            record = describe(fact, words) if fact else words.say(REMARKS["no_record"])
            detail = self._detail(each, fact) if place in chosen else None
            points.append(Point(place + 1, each, name_of(each.kind, words), record, detail))
        return points

    def objections(self, contestable: Sequence[Contestable]) -> Iterator[Objection]:
        words = self._words
        for kind in dict.fromkeys(each.kind for each in contestable):
            group, name = [e for e in contestable if e.kind == kind], name_of(kind, words)
            for place, each in enumerate(group[:_GROUNDS_OF_A_KIND]):
                says = in_detail(kind, each.values, words)
                says = " ".join([says, *self._removed_by(each.removed_by)])
                clauses = [] if place else self._cited([each.clause])
                yield Objection(each.at, name, says, each.amount, clauses, each.source)
            if rest := group[_GROUNDS_OF_A_KIND:]:
                said = {"count": words.figure(len(rest)), "last": words.time(rest[-1].at)}
                amount = sum((each.amount for each in rest if each.amount), Decimal()) or None
                says = words.say(REMARKS["and_more"], **said)
                yield Objection(rest[0].at, name, says, amount, [], None)

    def _detail(self, difference: Difference, fact: Fact | None) -> Detail:
        words, kind, why = self._words, difference.kind, self._explanation(fact)
        cited = [each.clause for each in why.clauses] if why and why.subject != "bill" else []
        assumed = why.assumptions if why else ()
        return Detail(
            in_detail(kind, difference.values, words),
            why.steps if why else (),
            [self._price(price) for price in why.prices] if why else [],
            self._cited([difference.clause] if difference.clause else cited),
            words.term(BASES, difference.basis),
            [
                *self._remarks(difference),
                *(words.say(REMARKS["assumed"], says=each.says) for each in assumed),
            ],
            [
                str(each)
                for each in (difference.source, difference.values.get("stopped_by"))
                if each
            ],
        )

    def _explanation(self, fact: Fact | None) -> Explanation | None:
        if isinstance(fact, kinds.BillClaimed):
            return figures.bill_behind(self._run, fact, self._words, payments=False)
        if fact is None or isinstance(fact, kinds.Claim):
            return None
        return self._explainer.fact(fact)

    def _remarks(self, difference: Difference) -> Iterator[str]:
        words, alone = self._words, difference.values.get("by_terms")
        if isinstance(alone, Decimal) and alone != difference.due:
            yield words.say(REMARKS["after_earlier"], amount=words.money(alone))
        if difference.difference < 0:
            yield words.say(REMARKS["in_favour"])
        if difference.put_right:
            yield words.say(REMARKS["put_right"], day=words.day(difference.put_right))
        yield from self._removed_by(difference.removed_by)

    def _removed_by(self, reading: str | None) -> Iterator[str]:
        if reading:
            name, value = reading.split("=")
            point = translated_reading(name)
            said = {"question": point.question, "answer": point.values[value]}
            yield self._words.say(REMARKS["removed_by"], **said)

    def _price(self, price: PriceUsed) -> str:
        """The built-in lists name their sources in English."""
        own_words = self._words.code == "en" or price.basis == "price_list"
        source = price.source if own_words else None
        return f"{price.description}: {source or self._words.term(BASES, price.basis)}"

    def _cited(self, clauses: Sequence[str | None]) -> list[tuple[str, str]]:
        words = self._words
        return [(words.clause(each), clause_summary(each)) for each in clauses if each]


def _chosen(differences: Sequence[Difference]) -> set[int]:
    """All of them; or of many, the largest of each cause, then the next of each, and so on."""
    if len(differences) <= _WORKED_OUT:
        return set(range(len(differences)))
    seen: Counter[str] = Counter()
    ranks: list[tuple[int, int, int]] = []
    for place in sorted(range(len(differences)), key=lambda n: -abs(differences[n].difference)):
        seen[differences[place].kind] += 1
        ranks.append((seen[differences[place].kind], len(ranks), place))
    return {
        place for rank, _, place in sorted(ranks)[:_WORKED_OUT] if rank <= _WORKED_OUT_OF_A_CAUSE
    }

"""Each cause of difference with its largest record worked out, and each point to contest."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from domain.events import facts as kinds
from domain.events.enums import Basis
from domain.events.facts import Fact
from domain.replay import Run
from domain.translation import tr
from projections.caveats import ASSUMED
from projections.explanation import figures
from projections.explanation.events import Explainer
from projections.explanation.report import Explanation, PriceUsed
from projections.reconcile.reconciliation import Difference
from projections.verdict.line_verdict import FaultGroup, PointGroup, reading_in_words, remarks_on
from projections.wording import Language
from projections.wording.causes import in_detail
from projections.wording.describing import describe
from projections.wording.labels import BASES
from projections.wording.terms_words import clause_summary

_POINTS_OF_A_KIND = 10


class Detail(NamedTuple):
    says: str
    steps: Sequence[str]
    prices: list[str]
    clauses: list[tuple[str, str]]  # how each is cited, and what it says
    rests_on: str
    remarks: list[str]
    sources: list[str]


class Point(NamedTuple):
    group: FaultGroup
    difference: Difference  # the largest
    record: str
    detail: Detail


class AnnexRow(NamedTuple):
    number: int  # of its cause
    difference: Difference
    record: str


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
        # An invoice is checked by its own items, of which the replay's bill knows nothing.
        claims = (e for e in run.timeline.beside_usage if isinstance(e, kinds.BillClaimed))
        self._invoiced = {each.period for each in claims if each.item}
        self.records = {
            name: fact
            for fact in run.timeline.facts
            if (name := run.timeline.references.get(fact.seq))
        }

    def point(self, group: FaultGroup) -> Point:
        largest = group.largest
        detail = self._detail(largest, self.records.get(largest.reference or ""))
        return Point(group, largest, self._record(largest), detail)

    def annex(self, groups: Sequence[FaultGroup]) -> list[AnnexRow]:
        return [
            AnnexRow(g.number, each, self._record(each)) for g in groups for each in g.differences
        ]

    def _record(self, difference: Difference) -> str:
        fact = self.records.get(difference.reference or "")
        return describe(fact, self._words) if fact else tr("The operator's records lack it")

    def objections(self, groups: Sequence[PointGroup]) -> Iterator[Objection]:
        words = self._words
        for name, points in groups:
            for place, each in enumerate(points[:_POINTS_OF_A_KIND]):
                says = " ".join(
                    [in_detail(each.kind, each.values, words), *_removed_by(each.removed_by)]
                )
                clauses = [] if place else self._cited([each.clause])
                yield Objection(each.at, name, says, each.amount, clauses, each.source)
            if rest := points[_POINTS_OF_A_KIND:]:
                last = words.time(rest[-1].at)
                says = tr("And {count:,} more like it, up to {last}", count=len(rest), last=last)
                yield Objection(rest[0].at, name, says, PointGroup(name, rest).amount, [], None)

    def _detail(self, difference: Difference, fact: Fact | None) -> Detail:
        words, kind, why = self._words, difference.kind, self._explanation(fact)
        return Detail(
            in_detail(kind, difference.values, words),
            why.steps if why else (),
            [self._price(e) for e in why.prices if e.price is not None] if why else [],
            self._cited([difference.clause] if difference.clause else _clauses_in(why)),
            rests_on(difference, words),
            [*remarks_on(difference, words), *_removed_by(difference.removed_by), *_assumed(why)],
            list(map(str, filter(None, (difference.source, difference.values.get("stopped_by"))))),
        )

    def _explanation(self, fact: Fact | None) -> Explanation | None:
        if isinstance(fact, kinds.BillClaimed) and fact.period not in self._invoiced:
            return figures.bill_behind(self._run, fact, self._words, payments=False)
        if fact is None or isinstance(fact, kinds.Claim):
            return None
        return self._explainer.fact(fact)

    def _price(self, price: PriceUsed) -> str:
        source = tr(price.source) if price.source else self._words.term(BASES, price.basis)
        return f"{price.description}: {source}"

    def _cited(self, clauses: Sequence[str | None]) -> list[tuple[str, str]]:
        words = self._words
        return [(words.clause(each), clause_summary(each)) for each in clauses if each]


def is_invoices_own(difference: Difference) -> bool:
    """What is inferred on an invoice is read from it, and not from the operator's usual prices."""
    return difference.basis == Basis.INFERRED and "label" in difference.values


def rests_on(difference: Difference, words: Language) -> str:
    if is_invoices_own(difference):
        return tr("the invoice's own minimum or fee")
    return words.term(BASES, difference.basis)


def _clauses_in(why: Explanation | None) -> list[str]:
    """A bill rests on too many to cite."""
    return [each.clause for each in why.clauses] if why and why.subject != "bill" else []


def _assumed(why: Explanation | None) -> list[str]:
    return [tr(ASSUMED, says=each.says) for each in why.assumptions] if why else []


def _removed_by(reading: str | None) -> Iterator[str]:
    if reading:
        question, answer = reading_in_words(reading)
        yield tr(
            "It falls away on another answer to this: {question} ({answer})",
            question=question,
            answer=answer,
        )

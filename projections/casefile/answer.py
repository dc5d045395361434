"""The operator's side of a case: what is upheld, what was refunded, and what is not upheld."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from domain.calendar import local
from domain.errors import InputError
from domain.events.enums import Basis
from domain.money import from_km, plain_km
from domain.translation import tr
from projections.casefile.case import Case
from projections.explanation.events import Explainer
from projections.explanation.selection import facts_named
from projections.reconcile.comparison import agrees
from projections.reconcile.refunds import standing_credits
from projections.wording import Language
from projections.wording.describing import describe


class Refund(NamedTuple):
    at: datetime
    amount: Decimal
    note: str | None


class Rejected(NamedTuple):
    """A record that was complained of, and in which no overcharge was found."""

    at: datetime
    record: str
    is_right: bool  # if not, it could not be checked
    steps: Sequence[str]
    clauses: list[str]


class Answer(NamedTuple):
    refunds: list[Refund]
    rejected: list[Rejected]
    notes: list[str]  # on the records, such as a complaint's number
    agreeing: int  # how many of the operator's other figures are right


def answer_to(case: Case, about: Sequence[str], words: Language) -> Answer:
    found, listed = case.found, case.run.timeline.facts
    grounds = [each.at for each in found.differences if each.refunded]
    first = min([*grounds, *(each.at for each in found.contestable if each.amount)], default=None)
    refunds = [
        Refund(local(each.at), plain_km(each.amount), each.note)
        for each in standing_credits(listed)
        if first and local(each.at) >= first
    ]
    notes = dict.fromkeys(
        each.note for each in listed if each.note and each.seq > 0 and not each.row
    )
    agreeing = found.checked - sum(bool(each.reference) for each in found.differences)
    return Answer(refunds, list(_rejected(case, about, words)), list(notes), agreeing)


def _rejected(case: Case, about: Sequence[str], words: Language) -> Iterator[Rejected]:
    timeline, explainer = case.run.timeline, Explainer(case.run, words, balances=False)
    upheld = {each.reference for each in case.found.differences if each.difference > 0}
    replayed = {fact.seq for fact in timeline.facts}
    for name in about:
        if not (named := [fact for fact in facts_named(timeline, name) if fact.seq in replayed]):
            raise InputError(
                tr(
                    '--about: no record has the id, reference or row "{name}". `tefter history` '
                    "shows the references.",
                    name=name[:60],
                )
            )
        for fact in named:
            if timeline.references[fact.seq] not in upheld:
                why = explainer.fact(fact)
                is_priced = why.complete and why.basis != Basis.CHARGED and why.amount is not None
                due = from_km(why.amount or 0)
                is_right = is_priced and (
                    fact.charged is None or fact.charged < due or agrees(fact, fact.charged, due)
                )
                clauses = [words.clause(each.clause) for each in why.clauses]
                yield Rejected(local(fact.at), describe(fact, words), is_right, why.steps, clauses)

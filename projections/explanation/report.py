"""An explanation as a value. The field names are the keys of its JSON."""

from datetime import datetime
from decimal import Decimal

from attrs import frozen

from projections.reconcile.reconciliation import Difference


@frozen
class FactBehind:
    at: datetime
    description: str
    charged: Decimal | None  # the operator's own figure
    source: str
    reference: str | None
    id: str | None


@frozen
class AllowanceDrawn:
    source: str
    unit: str  # seconds, sms or kb
    before: int
    taken: int
    after: int


@frozen
class PriceUsed:
    name: str  # its key in a price list
    price: Decimal | None
    description: str
    source: str | None
    basis: str


@frozen
class ClauseCited:
    clause: str
    says: str  # in our own words


@frozen
class ReadingTaken:
    name: str
    question: str
    value: str
    answer: str
    other_value: str
    other_answer: str


@frozen
class AssumptionMade:
    name: str
    says: str


@frozen
class Explanation:
    subject: str  # a fact's or an outcome's event, or balance or exit_fee
    at: datetime
    title: str
    amount: Decimal | None
    complete: bool  # False when the amount lacks a price
    basis: str | None
    steps: tuple[str, ...]
    facts: tuple[FactBehind, ...]
    allowances: tuple[AllowanceDrawn, ...]
    prices: tuple[PriceUsed, ...]
    clauses: tuple[ClauseCited, ...]
    readings: tuple[ReadingTaken, ...]
    assumptions: tuple[AssumptionMade, ...]
    followed: tuple[str, ...]  # what else came of it
    reference: str | None = None  # when the subject is a fact
    difference: Difference | None = None  # between the operator's figure for it and the terms


@frozen
class Suggestion:
    what: str  # as `explain` takes it
    description: str


@frozen
class Explanations:
    line: str
    matches: int  # there may be more than were explained
    explanations: tuple[Explanation, ...]
    suggestions: tuple[Suggestion, ...]  # when nothing was asked for
    caveats: tuple[str, ...]

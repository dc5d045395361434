"""What a reconciliation found. The field names are the JSON keys.

CAUSES, GROUNDS, OBSTACLES, PAPERS and NOTES are the tables of `projections.wording.verdicts`.
"""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal

from attrs import Factory, frozen

from projections.columns import Value

_NOTHING = Decimal("0.0000")


@frozen
class Difference:
    """One fault. A positive `difference` is against the subscriber.

    For a balance or a bill, `due` allows for earlier differences, so that each is counted once;
    `values["by_terms"]` is the figure without them.
    """

    line: str
    at: datetime
    claimed: Decimal
    due: Decimal
    difference: Decimal
    cause: str
    basis: str  # published, price_list, assumed or example
    clause: str | None
    source: str
    kind: str  # a key of CAUSES
    event: str  # of the claim: call, renewal, balance, billed...
    reference: str | None  # the claim's own; None for a renewal that the records lack
    tariff: str | None
    removed_by: str | None  # a reading under which it is no difference: plan_expiry=end_of_day
    put_right: datetime | None  # when a credit, a balance or a bill shows that it no longer stands
    values: Mapping[str, Value]  # what the words of `cause` were made from
    absorbed: Decimal = _NOTHING  # the part that a minimum spend would have taken anyway
    refunded: Decimal = _NOTHING  # the part that a credit, a balance or a bill has given back


@frozen
class Contestable:
    """Something that the terms say should not have happened. It is in no total of differences."""

    line: str
    at: datetime
    kind: str  # a key of GROUNDS
    amount: Decimal | None
    reason: str
    clause: str | None
    source: str | None
    reference: str | None
    tariff: str | None
    removed_by: str | None
    values: Mapping[str, Value]


@frozen
class Unchecked:
    """Claims of one line that could not be checked, for one reason."""

    line: str
    kind: str  # a key of OBSTACLES
    reason: str
    price: str | None  # the missing price's key in a price list
    claims: int
    first: datetime
    last: datetime
    source: str  # of the first


@frozen
class ReadingEffect:
    """The totals if one point of the terms is read the other way."""

    reading: str  # plan_expiry=end_of_day
    clause: str
    overcharged: Decimal
    undercharged: Decimal
    change: Decimal  # in `overcharged`
    removes: int  # how many of the differences
    adds: int = 0  # differences and contestable points that only this reading gives
    contestable_change: Decimal = _NOTHING  # in the sum of the contestable amounts


@frozen
class Question:
    """Something that the records leave open. `amount` more was overcharged if the answer is no."""

    line: str
    kind: str
    amount: Decimal
    ask: str  # what to ask the operator, or to check on the phone
    facts: tuple[Mapping[str, Value], ...] = ()  # rows of a history, to import if the answer is yes
    evidence: str = ""  # what in the records suggests it
    at: datetime | None = None
    claims: int = 0  # how many of the operator's figures it explains
    sources: tuple[str, ...] = ()  # the file and row of the first few of them
    references: tuple[str, ...] = ()  # the same rows, as `explain` names them
    clause: str | None = None
    values: Mapping[str, Value] = Factory(dict)  # what the words were made from
    key: str = ""  # the kind, with what it is about: `deny` takes it to answer this one with no
    paper: str = ""  # the one that would settle it: a key of PAPERS
    needs: tuple[str, ...] = ()  # the columns of the first of `facts` that a yes must fill in


@frozen
class InvoiceItem:
    label: str | None  # in the invoice's own words
    item: str  # what it was taken for: call, minimum, other...
    name: str  # the same, in words
    amount: Decimal  # with VAT
    source: str


@frozen
class CheckResult:
    kind: str  # sum, usage, minimum, fee, option, discount, instalment, penalty, limit...
    state: str  # agrees, differs, or open if it could not be checked
    words: str
    paper: str | None  # a key of PAPERS: what would settle the rest


@frozen
class CheckedInvoice:
    """One line's part of an invoice. Its faults are among the differences."""

    line: str
    period: str
    number: str | None
    issued: date
    due: date | None
    tariff: str | None
    total: Decimal | None
    source: str
    items: tuple[InvoiceItem, ...]
    checks: tuple[CheckResult, ...]


@frozen
class LineReconciliation:
    line: str
    overcharged: Decimal
    undercharged: Decimal
    absorbed: Decimal  # of `overcharged`: what a minimum spend would have taken anyway
    claims: int
    checked: int
    differences: tuple[Difference, ...]
    contestable: tuple[Contestable, ...]
    unchecked: tuple[Unchecked, ...]
    by_reading: tuple[ReadingEffect, ...]
    notes: tuple[str, ...]  # values of NOTES
    caveats: tuple[str, ...] = ()
    certain: Decimal = _NOTHING  # the least that was overcharged under any one reading
    refunded: Decimal = _NOTHING
    owed: Decimal = Decimal("0.00")  # `overcharged` less `refunded` and `absorbed`, to the fening
    in_question: Decimal = _NOTHING
    questions: tuple[Question, ...] = ()
    other_tariff: str | None = None  # one that fits the figures better than the one given
    invoices: tuple[CheckedInvoice, ...] = ()

    @property
    def found_something(self) -> bool:
        return bool(self.differences or self.contestable)


@frozen
class Reconciliation:
    """Of one line or many."""

    overcharged: Decimal
    undercharged: Decimal
    absorbed: Decimal
    lines: int
    claims: int
    checked: int
    differences: tuple[Difference, ...]
    contestable: tuple[Contestable, ...]
    unchecked: tuple[Unchecked, ...]
    by_reading: tuple[ReadingEffect, ...]
    notes: tuple[str, ...]
    caveats: tuple[str, ...]
    certain: Decimal = _NOTHING  # the least that was overcharged under any one reading
    refunded: Decimal = _NOTHING
    owed: Decimal = Decimal("0.00")  # `overcharged` less `refunded` and `absorbed`, to the fening
    in_question: Decimal = _NOTHING
    questions: tuple[Question, ...] = ()
    skipped_rows: int = 0  # rows of the files that could not be read
    other_tariff: str | None = None  # the first that fits a line better than the one given
    invoices: tuple[CheckedInvoice, ...] = ()

    @property
    def found_something(self) -> bool:
        return bool(self.differences or self.contestable)

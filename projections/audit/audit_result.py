"""What an audit found. The field names are the JSON keys."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal

from attrs import frozen

from domain.translation import marked, tr
from projections.reconcile.reconciliation import Contestable, Difference, Question
from projections.wording import Language

# Besides "kind", "month" and the like, a line's rows are grouped by these.
BY_CAUSE, UNEXPLAINED_KIND = "root_cause", "unexplained"
# Each list of an Audit, with the field that counts all of its entries.
LISTS = {
    "worst_lines": "flagged_count",
    "questions": "question_count",
    "ending_commitments": "ending_count",
    "near_limit": "near_limit_count",
    "unpaid_gifts": "unpaid_gift_count",
    "refunds": "refund_count",
}


@frozen(kw_only=True)
class Figures:
    differences: int
    findings: int
    overcharged: Decimal
    undercharged: Decimal
    contestable: Decimal  # spend above a limit and the like, which is in neither of those
    basis: str | None  # the weakest that these amounts rest on; None if there are none


@frozen(kw_only=True)
class Group(Figures):
    """Of one kind, clause, tariff or month."""

    name: str | None
    lines: int


@frozen(kw_only=True)
class Case(Figures):
    """Of one kind under one clause, on one tariff in one month."""

    kind: str
    clause: str | None
    tariff: str | None
    month: str
    lines: int


@frozen(kw_only=True)
class FlaggedLine(Figures):
    line: str
    tariff: str | None
    holder: str | None
    kinds: tuple[str, ...]  # the costliest first


@frozen(kw_only=True)
class AuditedLine:
    """A line with every row behind its totals, as the workbook and the page show it."""

    summary: FlaggedLine
    owed: Decimal
    refunded: Decimal
    overcharged_before: Decimal | None  # None unless it has records of the month before
    groups: Mapping[tuple[str, str | None], Figures]  # by ("kind", "wrong_price") and the like
    rows: tuple[tuple[str, Difference | Contestable], ...]  # each with the month that it counts in
    questions: tuple[Question, ...]

    @property
    def in_question(self) -> Decimal:
        return sum((each.amount for each in self.questions), Decimal())


@frozen(kw_only=True)
class QuestionGroup:
    """The questions of one kind."""

    name: str
    lines: int
    amount: Decimal


@frozen(kw_only=True)
class MonthBefore(Figures):
    """The same totals for the month before the one that was audited."""

    month: str
    lines: int  # those with records of that month; if none has, there is nothing to compare
    flagged_count: int
    certain: Decimal
    absorbed: Decimal
    refunded: Decimal
    owed: Decimal
    in_question: Decimal
    by_kind: tuple[Group, ...]
    by_tariff: tuple[Group, ...]


@frozen(kw_only=True)
class EndingCommitment:
    line: str
    tariff: str | None
    holder: str | None
    at: datetime  # the moment that `days_left` and `exit_fee` are of
    ends: date
    days_left: int
    exit_fee: Decimal | None
    basis: str


@frozen(kw_only=True)
class NearLimit:
    line: str
    tariff: str | None
    holder: str | None
    at: datetime
    status: str | None
    level: str
    limit: Decimal
    spend: Decimal
    percent: int  # rounded down
    basis: str


@frozen(kw_only=True)
class UnpaidGift:
    line: str
    tariff: str | None
    at: datetime
    melody: str
    giver: str | None
    reason: str  # a key of GIFT_REASONS
    source: str


GIFT_REASONS = {
    "no_order": marked("the giver's records show no such gift"),
    "order_refused": marked("the terms refuse the giver's order"),
    "not_charged": marked("the operator took nothing for the giver's order"),
    "giver_not_on_record": marked("the giver's records are not here"),
    "giver_not_named": marked("no giver is named, and no line here paid"),
}


@frozen(kw_only=True)
class Cause:
    """A root cause. Its dates, its status and the figures "to date" are of all the records."""

    number: int  # from 1 for the dearest; `--confirm` takes it
    id: str  # the same from one audit to the next
    kind: str
    summary: str
    clause: str | None
    first: datetime
    last: datetime
    lines: int
    records: int
    overcharged: Decimal
    undercharged: Decimal
    refunded: Decimal
    owed: Decimal
    in_question: Decimal  # what a rise cost, in a price that no list gives; in no other total
    basis: str | None
    confirmed: bool
    status: str | None  # a key of STATUSES; None if it never cost anyone anything
    going_on: bool
    refunded_to_date: Decimal
    owed_to_date: Decimal
    by_day: tuple[tuple[date, Decimal], ...]  # negative in the subscribers' favour

    def standing(self, words: Language) -> Iterator[str]:
        """Yield what is said after the summary: whether it goes on, and what was refunded."""
        yield tr("It is still going on.") if self.going_on else tr("It has ended.")
        if self.status:
            refunded, owed = words.money(self.refunded_to_date), words.money(self.owed_to_date)
            yield tr(STATUSES[self.status], refunded=refunded, owed=owed)
        if self.basis and self.basis in _WEAK_BASES:
            yield tr(_WEAK_BASES[self.basis])
        if self.confirmed:
            yield tr("It is confirmed in the ledger.")


STATUSES = {
    "open": marked("None of the {owed} has been refunded."),
    "partly_refunded": marked(
        "It is partly refunded: {refunded} so far, and {owed} is still owed."
    ),
    "refunded": marked("It is refunded in full: {refunded}."),
}
_WEAK_BASES = {
    "assumed": marked("Wholly or in part it rests on an assumption, and may be lawful."),
    "inferred": marked(
        "Wholly or in part it rests on a price that no list gives, and may be lawful."
    ),
    "example": marked("It rests on the example prices, which are made up."),
}


@frozen(kw_only=True)
class Refund:
    """What one line is owed for one root cause, or for all that none explains."""

    line: str
    holder: str | None
    cause: str | None  # its `id`
    kind: str
    first: date
    last: date
    records: int
    overcharged: Decimal
    refunded: Decimal
    owed: Decimal
    ref: str  # for the credit that refunds it


@frozen(kw_only=True)
class Share:
    """From 0 to 1, or None where there is nothing to take a share of."""

    records: float | None
    value: float | None


@frozen(kw_only=True)
class ErrorRate:
    overcharged: Share  # of what was checked
    undercharged: Share
    revenue_checked: Decimal
    revenue_unchecked: Decimal
    unchecked: Share  # of all the operator's figures


@frozen(kw_only=True)
class Audit(Figures):
    """A list holds its first `top` entries. The count beside it is of all."""

    lines: int
    incomplete_lines: int  # a price, the start or the opening balance is unknown
    claims: int  # the operator's figures; the filters by kind, clause and tariff leave this alone
    checked: int
    put_right: Decimal  # of `overcharged`: what a later credit, balance or bill gave back
    certain: Decimal  # the least that was overcharged under any one reading
    absorbed: Decimal  # of `overcharged`: what a minimum spend would have taken anyway
    refunded: Decimal
    owed: Decimal  # `overcharged` less those two, to the fening on each line
    in_question: Decimal  # how much more was overcharged if every question's answer is no
    question_count: int
    questions: tuple[Question, ...]  # the costliest first
    other_tariff: str | None  # the one that most often fits a line better than the one given
    skipped_rows: int = 0  # rows of the files that could not be read
    overcharged_by_basis: dict[str, Decimal]
    overcharged_by_reading: dict[str, Decimal]  # what would be no difference under each
    by_kind: tuple[Group, ...]
    by_clause: tuple[Group, ...]
    by_tariff: tuple[Group, ...]
    by_month: tuple[Group, ...]
    by_question: tuple[QuestionGroup, ...]
    month_before: MonthBefore | None  # when exactly one month is audited
    cases: tuple[Case, ...]
    flagged_count: int
    worst_lines: tuple[FlaggedLine, ...]
    ending_count: int
    ending_commitments: tuple[EndingCommitment, ...]
    near_limit_count: int
    near_limit: tuple[NearLimit, ...]
    unpaid_gift_count: int
    unpaid_gifts: tuple[UnpaidGift, ...]
    caveats: tuple[str, ...]
    root_causes: tuple[Cause, ...] = ()  # the dearest first
    unexplained: tuple[Group, ...] = ()  # by kind: what no root cause explains
    error_rate: ErrorRate | None = None
    refund_count: int = 0
    refunds: tuple[Refund, ...] = ()  # by line

    @property
    def found_something(self) -> bool:
        """A commitment that ends, or a line near its limit, is nobody's fault."""
        return bool(
            self.flagged_count or self.unpaid_gift_count or any(e.lines for e in self.root_causes)
        )

"""What a reconciliation found. The field names are the JSON keys."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from attrs import frozen

from projections.columns import Value

# Each `kind` of a difference, with the words that its `cause` begins with.
CAUSES = {
    "inside_allowance": "Charged inside an allowance",
    "wrong_interval": "Wrong interval",
    "wrong_price": "Wrong price",
    "charged_twice": "Charged twice",
    "renewed_after_deactivation": "Renewed after deactivation",
    "renewal_not_due": "No renewal was due",
    "renewal_missing": "Renewal not taken",
    "allowance_not_due": "Covered by a renewal that was not due",
    "minimum_not_prorated": "Minimum not prorated",
    "fee_not_prorated": "Monthly fee not prorated",
    "minimum_on_top": "Minimum charged on top of the spend",
    "discount_missing": "Discount left out",
    "greater_penalty": "The greater of two penalties",
    "refused_order": "Charged for a refused order",
    "not_chargeable": "Charged for something free",
    "no_service": "Charged outside the subscription",
    "not_charged": "Not charged",
    "money_gone": "Money gone with no record",
    "money_gained": "In the subscriber's favour with no record",
    "unexplained": "No known cause fits",
}

# Each `kind` of what can be contested though no figure is wrong, with the start of its `reason`.
GROUNDS = {
    "over_limit": "Spend above the limit",
    "barred_usage": "Charged while barred",
    "wrongful_suspension": "Suspended with no limit reached",
    "late_answer": "Late answer to a request",
    "missing_notice": "Missing notice",
    "listed_twice": "Call listed twice",
    "knock_on": "Knock-on effect of an earlier fault",
}

# Each `kind` of claim that could not be checked, with its `reason`.
OBSTACLES = {
    "no_start": "The records do not say which tariff the line is on",
    "unknown_price": "A price is unknown",
    "operator_figures": "It adds up, but only from the operator's own charges",
    "unknown_allowance": "An option may have covered it, and no price list says what that gives",
    "opening_balance": "The opening balance is unknown, so later ones are held against this one",
    "partial_bill": "The records begin after the 1st of the billed month",
    "no_bill": "The records give no bill for that month",
    "unknown_funds": "The balance then is unknown, so the plan may have lapsed or been refused",
    "mistyped_command": "The terms give no claim for a charge on a mistyped command [mton 16]",
}

# How the operator's figures were understood, where there was a choice.
NOTES = {
    "rounds_each": "The operator rounds each charge before it adds them up. That is allowed for.",
    "debt_positive": "The operator shows a debt as a positive balance.",
    "billed_only": "The operator's balance leaves out charges that are not yet billed.",
    "operators_funds": "Whether the line could afford an order or a renewal is taken from the "
    "operator's records, since the balance by the terms is not known.",
}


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

    @property
    def found_something(self) -> bool:
        return bool(self.differences or self.contestable)

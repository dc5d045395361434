"""All that a line remembers between facts, apart from its terms' own state. Plain data."""

from attrs import Factory, define

from domain.calendar import Day, Instant
from domain.events.enums import Basis, Kind, Stage
from domain.line.allowances import Allowance
from domain.money import Money


@define(getstate_setstate=False)
class Period:
    """A billing month that is still running."""

    first: Day
    end: Day  # the first day of the next month
    tariffs: list[tuple[Day, str]]  # each with its first day; none after termination
    partial: bool = False  # the records begin after the 1st
    charges: dict[Kind, Money] = Factory(dict)
    total: Money = 0
    counted: Money = 0  # toward the minimum spend
    counted_at_switches: list[Money] = Factory(list)
    minimum: Money | None = None
    bases: set[Basis] = Factory(set)


@define(getstate_setstate=False)
class Bill:
    period: str
    at: Instant
    total: Money
    vat: Money
    charges: dict[Kind, Money]
    counted: Money
    minimum: Money | None
    partial: bool
    further: bool  # for records that arrived after termination
    basis: Basis  # the weakest that any of its figures rests on; "unknown" if one is missing
    paid: Money = 0
    minimum_used_later: Money = 0  # by roaming of its month that arrived after it


@define(getstate_setstate=False)
class LateCharge:
    """A usage record, priced when it was made, that has not yet reached the operator."""

    due: Instant
    used: Instant
    cause: int
    kind: Kind
    amount: Money
    counted: Money
    clause: str | None
    basis: Basis
    missing: str | None = None  # the price that it lacks


@define(getstate_setstate=False, eq=False, repr=False)
class LineState:
    number: str
    now: Instant = 0
    stage: Stage = Stage.UNOPENED
    predecessor: Stage = Stage.UNOPENED  # how the number's last subscription stood as this began
    start_is_implied: bool = False  # by --tariff, so an `open` that comes later may replace it
    former_numbers: list[str] = Factory(list)
    tariff_name: str | None = None
    tariff_cause: int = 0
    holder: str | None = None
    customer: str = "private"
    favourite: str | None = None
    suspensions: dict[str, Day] = Factory(dict)  # each reason, with the day it began
    allowances: list[Allowance] = Factory(list)

    balance: Money = 0
    balance_known: bool = True
    period: Period | None = None
    bills: list[Bill] = Factory(list)
    bills_settled: int = 0  # they are paid oldest first, so these are the first ones
    unspent: Money = 0  # paid in and not yet set against a bill
    late: list[LateCharge] = Factory(list)
    claimed_renewals: list[tuple[Instant, str | None, Money]] = Factory(list)

    # Tallies over the whole history, so a summary needs no trace.
    money_in: Money = 0
    totals: dict[Kind, Money] = Factory(dict)
    findings: dict[Kind, int] = Factory(dict)
    refusals: dict[Kind, int] = Factory(dict)
    missing: dict[str, int] = Factory(dict)  # each price that is lacking, and how often
    bases: set[Basis] = Factory(set)
    assumptions: set[str] = Factory(set)
    # Each reading whose other values might have changed an outcome, with the first time it might.
    consulted: dict[str, Instant] = Factory(dict)
    # Renewals that nothing explains count twice; usage that is free by only one side counts once.
    signs_of_gaps: int = 0
    first_under: dict[str, Instant] = Factory(dict)  # when each set of terms first applied

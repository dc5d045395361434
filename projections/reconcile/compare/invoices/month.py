"""What the records say of an invoice's month, and where a check puts what it finds."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from attrs import Factory, define

from domain.calendar import Instant, day_of, first_day, month_of, start_of
from domain.events import facts
from domain.events.enums import Basis, Topic
from domain.events.facts import BillClaimed
from domain.line.state import Bill
from domain.line.terms_interface import terms_named
from domain.money import FENING, Money, rounded
from domain.prices.tariff import Tariff
from projections.columns import Value
from projections.reconcile.compare.claim_interval import ClaimInterval
from projections.reconcile.comparison import Cause, Comparison, Fault, Skipped, Values
from projections.reconcile.invoice import Invoice, InvoiceCheck
from projections.reconcile.replay.replay_index import ReplayIndex


@define(slots=False)
class InvoicedMonth:
    invoice: Invoice
    indexed: ReplayIndex
    comparison: Comparison
    bill: Bill | None = None  # by the terms, where the records give one
    interval: ClaimInterval = Factory(lambda: ClaimInterval(0))
    line_months: Sequence["InvoicedMonth"] = ()  # all of the line's, this one too
    checks: list[InvoiceCheck] = Factory(list)
    unchecked: dict[int, Skipped] = Factory(dict)  # by the claim's `seq`
    faults: list[Fault] = Factory(list)

    @cached_property
    def span(self) -> tuple[Instant, Instant]:
        """The month's first and last instant."""
        first, following = month_of(first_day(self.invoice.head.period))
        return start_of(first), start_of(following) - 1

    @cached_property
    def tariff(self) -> Tariff:
        """The one that the invoice names, or else the line's."""
        start, last = self.indexed.first_start, self.span[1]
        name = self.invoice.head.tariff or self.indexed.tariff_name(last)
        return self.tariff_named(name or (start.tariff if start else "unknown"))

    def tariff_named(self, name: str) -> Tariff:
        return self.indexed.rules.prices.at(self.span[1]).tariff(name)

    def clause(self, topic: Topic) -> str | None:
        return terms_named(self.tariff.terms).clause(topic)

    @cached_property
    def tariffs(self) -> set[str]:
        """All that the records or the invoice give for the month."""
        named = (each.tariff for each in self.invoice.items if each.tariff)
        return {self.tariff.name, *named, *self._switched_among}

    @cached_property
    def _switched_among(self) -> list[str]:
        has_switch = any(self.holds(each.at) for each in self.indexed.recorded(facts.Switched))
        return self.indexed.tariff_names(*self.span) if has_switch else []

    @property
    def replay_knows_tariffs(self) -> bool:
        return self.bill is not None and self.tariffs <= set(self.indexed.tariff_names(*self.span))

    @property
    def whole_months_alike(self) -> list["InvoicedMonth"]:
        """The line's other invoices on the same tariff that were read whole."""
        others = (e for e in self.line_months if e is not self and not e.invoice.head.doubt)
        return [each for each in others if each.tariffs == self.tariffs and each.share is None]

    def holds(self, at: Instant) -> bool:
        return self.span[0] <= at <= self.span[1]

    @cached_property
    def share(self) -> Fraction | None:
        """How much of the month the line ran, if the invoice or the records say."""
        first, last = map(day_of, self.span)
        if days := self.invoice.head.invoice_days:
            return Fraction(days, last + 1 - first)
        return self.recorded_share

    @cached_property
    def recorded_share(self) -> Fraction | None:
        first, last = map(day_of, self.span)
        starts = [day_of(e.at) for e in self.indexed.recorded(facts.Activated) if self.holds(e.at)]
        ends = [
            day_of(e.at) for e in self.indexed.recorded(facts.Terminated) if e.at <= self.span[1]
        ]
        days = min([last, *ends]) + 1 - max([first, *starts])
        return Fraction(max(days, 0), last + 1 - first) if starts or ends else None

    def prorated(self, whole: Money | Fraction) -> Money:
        return rounded(Fraction(whole) * (1 if self.share is None else self.share))

    def say(
        self, kind: str, state: str, how: str, paper: str | None = None, **values: Value
    ) -> None:
        self.checks.append(InvoiceCheck(kind, state, how, values, paper))

    def leave(self, claims: Sequence[BillClaimed], obstacle: str) -> None:
        self.unchecked |= {each.seq: Skipped(each, obstacle) for each in claims}

    def take_as_checked(self, claims: Sequence[BillClaimed]) -> None:
        for claim in claims:
            self.unchecked.pop(claim.seq, None)

    def fault(
        self, claim: BillClaimed, claimed: Money, over: Money, cause: Cause, basis: Basis
    ) -> Fault:
        """Note that `over` of what is `claimed` was not due."""
        head, shown = self.invoice.head, rounded(claimed, FENING)
        said: Values = {"period": head.period, "invoice": head.invoice, "label": claim.label}
        said["own_price"] = basis is Basis.INFERRED
        cause = cause._replace(values=cause.values | {k: v for k, v in said.items() if v})
        due = shown - self.invoice.without(over)
        self.faults.append(Fault(claim.at, claim, shown, due, cause, basis, cause.clause))
        self.take_as_checked([claim])
        return self.faults[-1]

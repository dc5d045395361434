"""Reconciling the part of a line that a complaint is about."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property

from msgspec.structs import replace

from domain.calendar import Instant, end_of
from domain.events.facts import Credited, Fact, Upheld
from domain.line.credits import refunds_among
from domain.line.timeline import Opening, Timeline
from domain.money import Money, from_km
from domain.registry.readings import not_default
from projections.complaints.scope import Scope, standing_records
from projections.reconcile.reconciliation import LineReconciliation
from projections.reconcile.verdict import Examined, examine_subscription
from projections.reconcile.window import Window
from tefter.access import LedgerAccess
from tefter.periods import When
from tefter.store.events import ComplaintReceived, Judged, RunOptions, Subject
from tefter.view import Settings, View, restored, stored

_MINUTE = 60


def options_of(settings: Settings) -> RunOptions:
    tariff, balance, plan = settings.opening or (None, None, None)
    return RunOptions(
        prices=tuple(map(stored, settings.prices)),
        readings=not_default(settings.readings),
        tariff=tariff,
        balance=balance,
        plan=plan,
        infers=settings.infers,
        whole=settings.whole,
        denied=tuple(sorted(settings.denied)),
    )


def as_then(access: LedgerAccess, then: Judged) -> LedgerAccess:
    """Return the ledger with the options of that step, unless this run has its own."""
    options = then.options
    if options_of(access.settings) != RunOptions() or options == RunOptions():
        return access
    return access.with_settings(_settings_of(options))


def _settings_of(options: RunOptions) -> Settings:
    return Settings(
        tuple(map(restored, options.prices)),
        options.readings,
        Opening(options.tariff, options.balance, options.plan) if options.tariff else None,
        infers=options.infers,
        whole=options.whole,
        denied=frozenset(options.denied),
    )


def subject_of(record: Fact, timeline: Timeline) -> Subject:
    has_own_id = record.id and timeline.named(record.id) == [record]
    return Subject(str(record.id if has_own_id else timeline.reference_of(record.seq)), record.at)


class Judgement:
    """One complaint against a line's records, as they stood at the end of `day`."""

    def __init__(
        self,
        view: View,
        number: str,
        receipt: ComplaintReceived,
        day: date | None = None,
        timeline: Timeline | None = None,
    ) -> None:
        self.view, self.number, self.receipt, self._day = view, number, receipt, day
        self.timeline = timeline or view.subscription(receipt.line, self._subject_time)

    @classmethod
    def of(
        cls,
        access: LedgerAccess,
        number: str,
        receipt: ComplaintReceived,
        day: date | None = None,
        known_at: When = None,
    ) -> "Judgement":
        return cls(access.judging_view(known_at, receipt.line), number, receipt, day)

    @property
    def _subject_time(self) -> Instant | None:
        return max((each.at for each in self.receipt.about), default=self.receipt.end)

    @cached_property
    def records(self) -> list[Fact]:
        return [fact for subject in self.receipt.about for fact in self._records_of(subject)]

    def _records_of(self, subject: Subject) -> list[Fact]:
        if self.timeline.named(subject.name):
            return standing_records(self.timeline, subject.name)
        minute = subject.at // _MINUTE
        facts = self.timeline.facts
        return [e for e in facts if e.at // _MINUTE == minute and not isinstance(e, Upheld)]

    @cached_property
    def _examined(self) -> Examined:
        receipt, facts = self.receipt, self.timeline.facts
        at = end_of(self._day.toordinal()) if self._day else None
        if at and facts and at >= facts[-1].at:
            at = None  # time that passes after the records would bring renewals that they lack
        window = Window.between(receipt.start, receipt.end)
        return examine_subscription(self.timeline, self.view.rules, at, window, readings=False)

    @cached_property
    def found(self) -> LineReconciliation:
        found = self._examined.reconciled
        return Scope(self.timeline, self.records).of(found) if self.receipt.about else found

    @property
    def checked_records(self) -> list[Fact]:
        unchecked = {each.claim.seq for each in self._examined.found.comparison.skipped}
        return [each for each in self.records if each.seq not in unchecked]

    @property
    def refunds(self) -> list[Credited]:
        return refunds_naming(self.number, refunds_among(self.timeline.facts), self._day)

    @property
    def amount(self) -> Money:
        """What is owed on it, before the credits that name it."""
        credited = sum(each.amount for each in self.refunds)
        return min(self.overcharged, from_km(self.found.owed) + credited)

    @property
    def overcharged(self) -> Money:
        return from_km(self.found.overcharged - self.found.absorbed)

    @property
    def is_checked(self) -> bool:
        checked = self.checked_records if self.receipt.about else self.found.checked
        return bool(checked or self.found.overcharged)

    def with_facts(self, new: Sequence[Fact]) -> "Judgement":
        """Return the judgement as it will be once these are recorded."""
        if not new:
            return self
        recorded = self.timeline.recorded
        following = max(fact.seq for fact in self.timeline.whole.recorded) + 1
        added = [replace(fact, seq=seq) for seq, fact in enumerate(new, following)]
        timeline = self.timeline.with_facts([*recorded, *added], self.view.rules.prices)
        return Judgement(self.view, self.number, self.receipt, self._day, timeline)


def refunds_naming(number: str, refunds: Sequence[Credited], day: date | None) -> list[Credited]:
    last = day and end_of(day.toordinal())
    return [each for each in refunds if each.ref == number and (not last or each.at <= last)]

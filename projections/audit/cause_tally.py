"""Each root cause added up over the lines, and each line's rows of the refund list."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from attrs import Factory, define, fields
from msgspec.structs import replace

from domain.calendar import NEVER, Day, Instant, day_of, first_day, local, start_of
from domain.events.enums import Basis
from domain.events.facts import BillClaimed, Fact
from domain.events.price import weakest
from domain.line.aggregate import Line
from domain.money import FENING, Money, from_km, rounded, to_km
from domain.prices.book import PriceBook
from domain.prices.root_cause import DUPLICATE, LEFT_OUT, RATE_KINDS, RootCause
from domain.translation import tr, tr_count
from projections.audit.audit_result import Cause, Refund
from projections.audit.line_flags import Flag
from projections.audit.scope import Scope
from projections.causes.costing import Cost
from projections.causes.scoping import FEWEST_LINES
from projections.causes.words import days_in_words, rule_in_words
from projections.reconcile.comparison import Fault
from projections.reconcile.explain.root_causes import ROOT_CAUSE, UNEXPLAINED, refund_ref
from projections.wording import words_for


@define
class CauseSum:
    # In the audit's scope
    lines: int = 0
    records: int = 0
    overcharged: Money = 0
    undercharged: Money = 0
    refunded: Money = 0
    owed: Money = 0
    in_question: Money = 0
    by_day: Counter[Day] = Factory(Counter)
    bases: Counter[Basis] = Factory(Counter)
    # In all the records
    lines_ever: int = 0
    refunded_ever: Money = 0
    owed_ever: Money = 0
    fits: Counter[Day] = Factory(Counter)
    misfits: Counter[Day] = Factory(Counter)
    overlaid: int = 0
    first: Instant = NEVER
    last: Instant = 0

    def add(self, other: "CauseSum") -> None:
        self.first, self.last = min(self.first, other.first), max(self.last, other.last)
        for name in (each.name for each in fields(CauseSum) if each.name not in ("first", "last")):
            if isinstance(theirs := getattr(other, name), Counter):
                getattr(self, name).update(theirs)
            else:
                setattr(self, name, getattr(self, name) + theirs)

    def count(self, fitting: Sequence[Instant], in_scope: int) -> None:
        """Count one line, given when its records show the cause."""
        if fitting:
            self.lines_ever += 1
            self.fits.update(map(day_of, fitting))
            self.first, self.last = min(self.first, *fitting), max(self.last, *fitting)
        self.lines += in_scope > 0
        self.records += in_scope

    @property
    def is_borne_out(self) -> bool:
        """Enough lines show it, and nine in ten of the records that it touches.

        A record with another fault on top of it counts less against it.
        """
        misfits = sum(count for day, count in self.misfits.items() if day <= day_of(self.last))
        return (
            self.lines_ever >= FEWEST_LINES and self.fits.total() >= 9 * misfits + 2 * self.overlaid
        )

    def as_ended(self, cause: RootCause) -> RootCause:
        """Return the cause with an end, if the latest records no longer show it."""
        last = day_of(self.last)
        later = sum(count for day, count in self.misfits.items() if day > last)
        has_ended = self.fits and later >= FEWEST_LINES and cause.end == NEVER
        return replace(cause, end=start_of(last + 1)) if has_ended else cause

    @property
    def status(self) -> str | None:
        if not self.refunded_ever:
            return "open" if self.owed_ever else None
        return "partly_refunded" if self.owed_ever else "refunded"


class CauseTally:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self.sums: defaultdict[str, CauseSum] = defaultdict(CauseSum)

    def add(self, costs: Iterable[Cost], faults: list[Fault], found: list[Flag]) -> None:
        """Count one line. `faults` are of its whole history, and `found` of the audit's scope."""
        for cost in costs:
            name = cost.cause.id
            own, flags = self.sums[name], [each for each in found if each.root_cause == name]
            own.count(_times_of(cost), self._records_in_scope(cost, flags))
            own.misfits.update(map(day_of, cost.misfits))
            own.overlaid += cost.overlaid
            _add_flags(own, flags)
            _add_history(own, (e for e in faults if e.cause.values.get(ROOT_CAUSE) == name))

    def _records_in_scope(self, cost: Cost, flags: list[Flag]) -> int:
        """A record counts even if it cost nothing in the end, unless a filter may leave it out."""
        scope = self._scope
        if scope.kinds or scope.clauses or scope.tariffs:
            return len(flags)
        return scope.window.number_of(cost.fitting) or len(flags)

    def add_refunds(self, refunds: Iterable[Refund]) -> None:
        for each in refunds:
            if each.cause:
                self.sums[each.cause].owed += from_km(each.owed)

    def add_change(self, cause: RootCause, more: Sequence[tuple[Instant, Money]]) -> None:
        """Count what one line paid more since a price changed that no list gives."""
        own = self.sums[cause.id]
        within = [(at, amount) for at, amount in more if self._scope.window.holds(at)]
        own.count([at for at, _ in more], len(within))
        own.bases[Basis.INFERRED] += 1
        for at, amount in within:
            own.in_question += max(amount, 0)
            own.by_day[day_of(at)] += amount

    def merge(self, other: "CauseTally") -> None:
        for name, part in other.sums.items():
            self.sums[name].add(part)

    def report(
        self, causes: Iterable[RootCause], confirmed: set[str], book: PriceBook
    ) -> tuple[Cause, ...]:
        """The dearest first. An earlier cause is kept in sight once it is confirmed or refunded."""
        begins = self._scope.window.first_instant

        def is_shown(cause: RootCause, own: CauseSum) -> bool:
            is_followed = cause.id in confirmed or own.refunded_ever
            return bool(own.lines or (is_followed and own.first < begins))

        shown = sorted((e for e in causes if is_shown(e, self.sums[e.id])), key=self._rank)
        return tuple(
            _reported(number, each, self.sums[each.id], each.id in confirmed, book)
            for number, each in enumerate(shown, 1)
        )

    def _rank(self, cause: RootCause) -> tuple[int, int, int, str]:
        own = self.sums[cause.id]
        return -own.overcharged, -own.in_question, -own.undercharged, cause.id


def _times_of(cost: Cost) -> list[Instant]:
    """Return when a line's records show a cause, leaving out what only followed from it later."""
    cause, times = cost.cause, [*map(_time_of, cost.fitting)] or [e.at for e in cost.parts]
    if cause.kind not in (*RATE_KINDS, DUPLICATE) and cause.manner != LEFT_OUT:
        return times
    return [at for at in times if at < cause.end] or [cause.end - 1 for _ in times]


def _time_of(claim: Fact) -> Instant:
    """A bill shows what held in the month that it is for."""
    return start_of(first_day(claim.period)) if isinstance(claim, BillClaimed) else claim.at


def _add_flags(own: CauseSum, flags: list[Flag]) -> None:
    for flag in flags:
        assert flag.row and flag.basis
        own.overcharged += max(flag.difference, 0)
        own.undercharged += max(-flag.difference, 0)
        own.refunded += flag.refunded
        own.by_day[flag.row.at.toordinal()] += flag.difference
        own.bases[Basis(flag.basis)] += 1


def _add_history(own: CauseSum, faults: Iterable[Fault]) -> None:
    """A row of the refund list may be a fening off, so that a line's rows add up."""
    against = [each for each in faults if each.amount > 0]
    refunded = sum(each.refunded for each in against)
    owed = rounded(sum(each.amount for each in against) - refunded, FENING)
    own.refunded_ever += refunded
    own.owed_ever += owed if owed > FENING * bool(refunded) else 0


def _reported(
    number: int, cause: RootCause, own: CauseSum, is_confirmed: bool, book: PriceBook
) -> Cause:
    words, first, last = words_for(book), local(own.first), local(own.last)
    said = {"rule": rule_in_words(cause, book), "days": days_in_words(cause, first, last, words)}
    return Cause(
        number=number,
        id=cause.id,
        kind=cause.kind,
        summary=tr("{rule}, {days}: {effect}.", effect=_effect(own, book), **said),
        clause=cause.clause,
        first=first,
        last=last,
        lines=own.lines,
        records=own.records,
        overcharged=to_km(own.overcharged),
        undercharged=to_km(own.undercharged),
        refunded=to_km(own.refunded),
        owed=to_km(own.owed, 2),
        in_question=to_km(own.in_question),
        basis=weakest(*own.bases) if own.bases else None,
        confirmed=is_confirmed,
        status=own.status,
        going_on=cause.end == NEVER,
        refunded_to_date=to_km(own.refunded_ever, 2),
        owed_to_date=to_km(own.owed_ever, 2),
        by_day=tuple((date.fromordinal(day), to_km(km)) for day, km in sorted(own.by_day.items())),
    )


def _effect(own: CauseSum, book: PriceBook) -> str:
    if not own.lines:
        return tr("nothing in this period")
    lines = tr_count("{count:,} line", "{count:,} lines", own.lines)

    def money(amount: Money) -> str:
        return words_for(book).money(to_km(amount, 2))

    if own.in_question:
        return tr("{lines}, {amount} in question", lines=lines, amount=money(own.in_question))
    if own.undercharged > own.overcharged:
        return tr("{lines}, {amount} in their favour", lines=lines, amount=money(own.undercharged))
    if not own.overcharged:
        return tr("{lines}, at no cost to them so far", lines=lines)
    return tr("{lines}, {amount}", lines=lines, amount=money(own.overcharged))


def refunds_of(line: Line, found: list[Flag], costs: Iterable[Cost], owed: Money) -> list[Refund]:
    """Return a row for each cause that the line is owed for. Together they come to `owed`."""
    groups: defaultdict[str | None, list[Flag]] = defaultdict(list)
    for flag in (each for each in found if each.difference > 0):
        groups[flag.root_cause].append(flag)
    shares = {
        name: rounded(sum(e.difference - e.absorbed - e.refunded for e in own), FENING)
        for name, own in groups.items()
    }
    if shares:
        shares[max(shares, key=shares.__getitem__)] += owed - sum(shares.values())
    kinds = {each.cause.id: each.cause.kind for each in costs}
    return list(_rows(line, groups, shares, kinds))


def _rows(
    line: Line,
    groups: dict[str | None, list[Flag]],
    shares: dict[str | None, Money],
    kinds: dict[str, str],
) -> Iterator[Refund]:
    for name, own in groups.items():
        days = [each.row.at.date() for each in own if each.row]
        if shares[name] > 0:
            yield Refund(
                line=line.number,
                holder=line.holder,
                cause=name,
                kind=kinds[name] if name else UNEXPLAINED,
                first=min(days),
                last=max(days),
                records=len(own),
                overcharged=to_km(sum(each.difference for each in own)),
                refunded=to_km(sum(each.refunded for each in own)),
                owed=to_km(shares[name], 2),
                ref=refund_ref(name or UNEXPLAINED, line.number),
            )

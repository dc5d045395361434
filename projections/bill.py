"""A month's bill as a subscriber expects it. A prepaid line gets a statement of the month."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve, frozen

from domain.calendar import Day, Instant, day_of, first_day, local, month_of, period_of, start_of
from domain.errors import InputError
from domain.events import facts as kinds
from domain.events.enums import Basis, Event, Kind, Stage
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.events.price import weakest
from domain.events.trace import Entry
from domain.line import state
from domain.line.timeline import Timeline
from domain.money import FENING, Money, plain_km, rounded, to_km, vat_in
from domain.replay import Run, run, subscription_at
from domain.rules import Rules
from domain.translation import tr
from projections.booking import Books, own_books
from projections.caveats import NO_START, caveats, never_started
from projections.corrections import Correction, Issued, as_issued
from projections.itemising import BillLine, entries_by_bill, is_cost, itemise
from projections.wording import Language


@frozen(kw_only=True)
class Bill:
    line: str
    holder: str | None
    period: str
    # issued; draft, while the month runs, as it will be if nothing more is used; or prepaid
    state: str
    at: datetime  # when it was or will be issued; for a prepaid line, where the statement ends
    as_of: datetime  # the moment that `paid` and `owed` are for
    tariffs: tuple[str, ...]
    lines: tuple[BillLine, ...]
    total: Decimal
    vat: Decimal
    complete: bool  # if not, a price is missing and the total is too low
    missing: tuple[str, ...]
    earlier_complete: bool  # if not, so is what is owed, and a balance is too high
    basis: str
    partial: bool = False  # the records begin after the 1st
    minimum: Decimal | None = None
    counted: Decimal | None = None  # toward the minimum
    paid: Decimal | None = None
    owed: Decimal | None = None
    owed_before: Decimal | None = None  # still unpaid from earlier months
    claimed: Decimal | None = None  # the operator's own total
    opening_balance: Decimal | None = None  # this and the next two for a prepaid line
    money_in: Decimal | None = None
    closing_balance: Decimal | None = None
    issued: Issued | None = None  # as a close first booked it
    corrections: tuple[Correction, ...] = ()
    further: tuple["Bill", ...] = ()  # of the same month, such as for roaming after termination
    periods: tuple[str, ...] = ()  # every month that the records cover
    caveats: tuple[str, ...] = ()


class Month(NamedTuple):
    """A replay carried far enough to give one month's bills."""

    run: Run
    period: str
    periods: tuple[str, ...]
    bills: list[tuple[Bill, list[Entry]]]  # each with what went onto it


def month(
    timeline: Timeline, rules: Rules, words: Language, day: Day | None, at: Instant | None
) -> Month:
    """The month of `day`; by default that of the last bill issued, else the last with a charge."""
    if day and at is None:
        timeline = subscription_at(timeline, rules, start_of(month_of(day)[1]) - 1)
    replayed = run(timeline, rules, at)
    line = replayed.line
    if not line.first_under:
        raise InputError(
            tr(NO_START) if never_started(line) else tr("The line had not begun by then.")
        )
    periods, day = _periods(replayed), day or _usual_month(replayed)
    period = period_of(day)
    if period not in periods:
        raise InputError(
            tr(
                "The records cover {periods}, so there is no bill for {period}. Choose one "
                "of those months with --period, or look ahead with --at DATE.",
                periods=_span(periods),
                period=period,
            )
        )
    return Month(replayed, period, periods, _bills_of(replayed, day, words))


def _bills_of(replayed: Run, day: Day, words: Language) -> list[tuple[Bill, list[Entry]]]:
    """Return the month's bills, and a prepaid statement of any cost that is on none of them."""
    line, (first, end) = replayed.line, month_of(day)
    now, issued = line.now, len(line.bills)
    if line.period is not None and line.period.first == first:
        line.advance(start_of(end))
    groups = list(entries_by_bill(replayed))
    bills = [
        (_postpaid(replayed, place, groups[place], words, now, place < issued), groups[place])
        for place, bill in enumerate(line.bills)
        if bill.period == period_of(day)
    ]
    rest = _unbilled(replayed, groups, start_of(first), start_of(end))
    if not bills or any(isinstance(each.item, Outcome) and is_cost(each.item) for each in rest):
        bills.append((_prepaid(replayed, rest, words, first, now), rest))
    return bills


def _unbilled(
    replayed: Run, billed: list[list[Entry]], start: Instant, end: Instant
) -> list[Entry]:
    on_bills = {id(entry) for group in billed for entry in group}
    return [e for e in replayed.trace.entries if start <= e.at < end and id(e) not in on_bills]


def _usual_month(replayed: Run) -> Day:
    line = replayed.line
    if line.bills and (line.period is not None or line.stage == Stage.TERMINATED):
        return first_day(line.bills[-1].period)
    costs = [each.at for each in replayed.trace.outcomes if is_cost(each)]
    return day_of(costs[-1] if costs else min(line.first_under.values()))


def bill_of(found: Month, books: Books, words: Language) -> Bill:
    first, *further = (bill for bill, _ in found.bills)
    due = [entry for bill, entries in found.bills if bill.state == "issued" for entry in entries]
    issued, corrections = as_issued(
        found.run,
        found.period,
        own_books(books, found.run),
        due,
        int(first.as_of.timestamp()),
    )
    claims = [
        fact
        for fact in found.run.timeline.facts
        if isinstance(fact, kinds.BillClaimed) and fact.period == found.period and not fact.item
    ]
    return evolve(
        first,
        claimed=plain_km(claims[-1].amount) if claims else None,
        issued=issued,
        corrections=corrections,
        further=tuple(further),
        periods=found.periods,
        caveats=tuple(caveats(found.run.line)),
    )


def _postpaid(
    replayed: Run, place: int, entries: list[Entry], words: Language, now: Instant, issued: bool
) -> Bill:
    line = replayed.line
    bill = line.bills[place]
    earlier = line.bills[line.bills_settled : place]
    has_minimum = bill.minimum is not None or bill.counted
    return Bill(
        line=line.number,
        holder=holder(replayed, bill.at),
        period=bill.period,
        state="issued" if issued else "draft",
        at=local(bill.at),
        as_of=local(now),
        tariffs=_tariffs(replayed, entries, words),
        lines=itemise(replayed, entries, words),
        total=to_km(bill.total, 2),
        vat=to_km(bill.vat, 2),
        complete=bill.basis != Basis.UNKNOWN,
        missing=_missing(entries),
        earlier_complete=all(each.basis != Basis.UNKNOWN for each in line.bills[:place]),
        basis=bill.basis,
        partial=bill.partial,
        minimum=None if bill.minimum is None else plain_km(bill.minimum),
        counted=plain_km(bill.counted) if has_minimum else None,
        paid=plain_km(bill.paid),
        owed=plain_km(bill.total - bill.paid),
        owed_before=_owed_before(earlier, line.unspent) if line.balance_known else None,
    )


def _owed_before(earlier: list[state.Bill], unspent: Money) -> Decimal:
    """A debt that the records opened with counts too."""
    return plain_km(sum(bill.total - bill.paid for bill in earlier) + max(-unspent, 0))


def _charged_in(entries: list[Entry]) -> int:
    outcomes = (entry.item for entry in entries if isinstance(entry.item, Outcome))
    return sum(each.amount or 0 for each in outcomes if each.event == Event.CHARGE)


def _place_of(entries: list[Entry], trace: list[Entry], last: Instant) -> int:
    """Return where a month's entries begin in the trace, or where they would if it had any."""
    if entries:
        return next(place for place, each in enumerate(trace) if each is entries[0])
    return sum(each.at <= last for each in trace)


def _prepaid(
    replayed: Run, entries: list[Entry], words: Language, first: Day, now: Instant
) -> Bill:
    line, everything = replayed.line, replayed.trace.entries
    last = min(start_of(month_of(first)[1]) - 1, now)
    lines = itemise(replayed, entries, words)
    total, start = _charged_in(entries), _place_of(entries, everything, last)
    opening = everything[start - 1].balance if start else 0
    closing = entries[-1].balance if entries else opening
    return Bill(
        line=line.number,
        holder=holder(replayed, last),
        period=period_of(first),
        state="prepaid",
        at=local(last),
        as_of=local(now),
        tariffs=_tariffs(replayed, entries or everything[max(start - 1, 0) : start], words),
        lines=lines,
        total=plain_km(total),
        vat=to_km(vat_in(rounded(total, FENING), line.rules.prices.at(last).vat_percent), 2),
        complete=not any(each.unpriced for each in lines),
        missing=_missing(entries),
        earlier_complete=not _missing(everything[:start]),
        basis=weakest(*(Basis(each.basis) for each in lines)),
        opening_balance=plain_km(opening) if line.balance_known else None,
        money_in=plain_km(closing - opening + total),
        closing_balance=plain_km(closing) if line.balance_known else None,
    )


def _missing(entries: list[Entry]) -> tuple[str, ...]:
    outcomes = (entry.item for entry in entries if isinstance(entry.item, Outcome))
    return tuple(sorted({each.item or "" for each in outcomes if each.kind == Kind.UNPRICED}))


def carried_out(replayed: Run, kind: tuple[type[Fact], ...], until: Instant) -> list[Fact]:
    void = {
        each.causes[0]
        for each in replayed.trace.outcomes
        if each.event == Event.REFUSAL or each.kind == Kind.NO_SERVICE
    }
    facts = replayed.timeline.facts
    return [f for f in facts if isinstance(f, kind) and f.at <= until and f.seq not in void]


def holder(replayed: Run, at: Instant) -> str | None:
    named = carried_out(replayed, (kinds.Started, kinds.Transferred), at)
    holders = [getattr(fact, "holder", None) for fact in named]
    return next(filter(None, reversed(holders)), None)


def _tariffs(replayed: Run, entries: list[Entry], words: Language) -> tuple[str, ...]:
    """Those that the line was on while the entries were made."""
    if not entries:
        return ()
    changes = carried_out(replayed, (kinds.Started, kinds.Switched), entries[-1].at)
    inside = {id(entry.item) for entry in entries}
    held = [fact for fact in changes if id(fact) in inside]
    if not held or not isinstance(held[0], kinds.Started):
        began = held[0].at if held else entries[0].at + 1
        held[:0] = [fact for fact in changes if fact.at < began][-1:]
    return tuple(dict.fromkeys(words.title(getattr(fact, "tariff", "")) for fact in held))


def _periods(replayed: Run) -> tuple[str, ...]:
    line = replayed.line
    day, last, found = day_of(min(line.first_under.values())), line.today, []
    if line.stage == Stage.TERMINATED and line.period is None:
        ends = [fact.at for fact in carried_out(replayed, (kinds.Terminated,), line.now)]
        last = day_of(max(ends, default=line.now))
    while day <= last:
        found.append(period_of(day))
        day = month_of(day)[1]
    return tuple(sorted({*found, *(bill.period for bill in line.bills)}))


def _span(periods: tuple[str, ...]) -> str:
    return periods[0] if len(periods) == 1 else f"{periods[0]} to {periods[-1]}"

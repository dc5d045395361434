"""A bill as a close first booked it, and each correction since."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from functools import partial
from itertools import pairwise

from attrs import frozen

from domain.calendar import NEVER, Instant, day_of, month_of, period_of, start_of
from domain.events import facts as kinds
from domain.events.enums import Event, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Outcome
from domain.events.trace import Entry
from domain.line.timeline import Timeline
from domain.money import Money, plain_km, to_km
from domain.registry.readings import choose
from domain.replay import Run
from domain.rules import Rules
from domain.translation import tr
from domain.version import VERSION
from projections.booking import Booked, Books, LineClosed, as_booked
from projections.columns import recorded_time
from projections.wording import Language, words_for
from projections.wording.describing import describe

_CHARGED_WITH_THE_BILL = (Kind.FEE, Kind.MINIMUM, Kind.DISCOUNT, Kind.INSTALMENT, Kind.ROUNDING)
_FACTS_NAMED = 5


@frozen
class Issued:
    booked: datetime
    total: Decimal
    charges: dict[str, Decimal]  # by kind
    complete: bool  # False when a price was missing, so that `total` is only a part


@frozen
class Correction:
    booked: datetime | None  # None until the next close
    change: Decimal
    total: Decimal  # after it
    charges: dict[str, Decimal]  # the change in each kind
    reasons: tuple[str, ...]
    complete: bool  # as of `total`


def as_issued(
    run: Run, period: str, books: Books, due: list[Entry], asked: Instant
) -> tuple[Issued | None, tuple[Correction, ...]]:
    """`due` is all that the month's bills hold at the moment `asked`."""
    versions = [(close, _sums(bookings)) for close, bookings in _after_each_close(books, period)]
    while versions and "bill" not in versions[0][1]:
        del versions[0]
    if not versions:
        return None, ()
    now = _sums(as_booked(entry.item) for entry in due if isinstance(entry.item, Outcome))
    (close, before), corrections = versions[0], []
    total, complete = to_km(before["bill"], 2), "unpriced" not in before
    issued = Issued(recorded_time(close.recorded), total, _by_kind(before), complete)
    # Asked about a moment before the bill, the replay has nothing to hold against it.
    reached = all(each.at <= asked for each in books.in_force if _period(each) == period)
    for later, after in (*versions[1:], *[(None, now)] * reached):
        change = Counter(after)
        change.subtract(before)
        if any(change.values()):
            corrections.append(
                Correction(
                    recorded_time(later.recorded) if later else None,
                    to_km(change["bill"], 2),
                    to_km(after["bill"], 2),
                    _by_kind(change),
                    reasons_between(
                        run.timeline, run.line.rules, close, later, partial(_may_bear_on, period)
                    ),
                    "unpriced" not in after,
                )
            )
        close, before = later or close, after
    return issued, tuple(corrections)


def _after_each_close(books: Books, period: str) -> Iterator[tuple[LineClosed, list[Booked]]]:
    """The month's charges and bills that stood booked once each close was done."""
    mine = [each for each in books.booked if _period(each) == period]
    gone = {booking: reversal.seq for booking, reversal in books.reversals.items()}
    ends = [*(close.seq for close in books.closes), NEVER]
    for close, (_, end) in zip(books.closes, pairwise(ends), strict=True):
        yield close, [each for each in mine if each.seq < end <= gone.get(each.seq, NEVER)]


def _period(booking: Booked) -> str | None:
    if booking.outcome == Event.BILL or booking.kind in (
        Kind.FEE,
        Kind.MINIMUM,
        Kind.DISCOUNT,
        Kind.ROUNDING,
    ):
        return booking.item
    day = day_of(booking.at)
    price, unpriced = booking.item or "", booking.kind == Kind.UNPRICED
    monthly = unpriced and price.startswith("tariffs.") and price.endswith((".fee", ".minimum"))
    with_the_bill = monthly or booking.kind in _CHARGED_WITH_THE_BILL
    if with_the_bill and booking.at == start_of(month_of(day)[0]):
        day -= 1
    return period_of(day) if booking.outcome == Event.CHARGE or unpriced else None


def _sums(bookings: Iterable[Booked]) -> Counter[str]:
    sums: Counter[str] = Counter()
    for each in bookings:
        if each.outcome in (Event.CHARGE, Event.BILL):
            sums[each.kind or each.outcome] += each.amount or 0
        elif each.kind == Kind.UNPRICED:
            sums["unpriced"] = 0
    return sums


def _by_kind(sums: dict[str, Money]) -> dict[str, Decimal]:
    return {kind: plain_km(amount) for kind, amount in sums.items() if amount and kind != "bill"}


def reasons_between(
    timeline: Timeline,
    rules: Rules,
    earlier: LineClosed,
    later: LineClosed | None,
    bears: Callable[[Fact], bool],
) -> tuple[str, ...]:
    """Say what reached the ledger, or was read otherwise, between two closes or since one."""
    found = list(_late_facts(timeline, earlier, later, bears, words_for(rules.prices)))
    if sum(fact.recorded <= earlier.recorded for fact in timeline.whole.recorded) < earlier.facts:
        found.append(
            tr(
                "Some of its facts were since taken back, given more fully, or joined to another "
                "line."
            )
        )
    if earlier.prices != (later.prices if later else rules.prices.digest):
        found.append(tr("The price lists are not the same."))
    before, now = choose(earlier.readings), choose(later.readings) if later else rules.readings
    found += [
        tr("The reading {name} went from {old} to {new}.", name=name, old=before[name], new=value)
        for name, value in now.items()
        if value != before[name]
    ]
    if earlier.version != (version := later.version if later else VERSION):
        found.append(
            tr("The version of tefter went from {old} to {new}.", old=earlier.version, new=version)
        )
    return tuple(found)


def _late_facts(
    timeline: Timeline,
    earlier: LineClosed,
    later: LineClosed | None,
    bears: Callable[[Fact], bool],
    words: Language,
) -> Iterator[str]:
    until = NEVER if later is None else later.recorded
    cancelled = {void.seq: timeline.by_seq[seq] for seq, void in timeline.voided.items()}
    new = (fact for fact in timeline.recorded if earlier.recorded < fact.recorded <= until)
    late = [fact for fact in new if bears(cancelled.get(fact.seq, fact))]
    for fact in late[:_FACTS_NAMED]:
        named = cancelled.get(fact.seq, fact)
        record = f"{words.time(named.at)}, {describe(named, words)} ({named.source})"
        yield (
            tr("Recorded late: {record}", record=record)
            if named is fact
            else tr("Voided: {record}", record=record)
        )
    if rest := len(late[_FACTS_NAMED:]):
        yield tr("And {records} more.", records=words.count(rest, "record"))


def _may_bear_on(period: str, fact: Fact) -> bool:
    if isinstance(fact, kinds.Claim):
        return False
    reached: Instant = getattr(fact, "received", None) or fact.at
    month = period_of(day_of(reached))
    return month == period if isinstance(fact, kinds.Usage) else month <= period

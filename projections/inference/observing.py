"""Taking from one line's replay the charges that show a price: those that no list accounts for."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

from domain.calendar import Day, Instant, day_of, first_day, month_of
from domain.events import facts
from domain.events.enums import Basis, Event, Kind
from domain.events.outcomes import Outcome, Rating
from domain.events.price import Price
from domain.events.trace import Trace
from domain.line.state import Bill
from domain.line.usual_prices import precision_of, sizes_of
from domain.money import FENING, Money
from domain.prices.book import PriceBook
from domain.prices.pricelist import Path
from domain.prices.schema import NO_PLAN, is_name
from domain.replay import Run
from projections.inference.evidence import Evidence, Keys, RunOut, Subject
from projections.inference.price_names import place_of
from projections.inference.rates import METERS, Observation, Rate

# Each of these prorates a month or cuts it short.
_BREAKS_A_MONTH = (
    facts.Started, facts.Switched, facts.Suspended, facts.Resumed, facts.Terminated,
)  # fmt: skip
# By the telephone numbering plan, a country's code has three digits unless it is one of these.
COUNTRY_CODE = re.compile(r"[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|.{,3}")
_PRICED_ONE_BY_ONE = ("abroad", "premium", "unknown")


class EvidenceTrace(Trace):
    """It lists only the records whose price is unknown or assumed, since no other shows one."""

    def leaves_out(
        self, record: facts.Usage, cost: Money = 0, counted: Money = 0, basis: Basis | None = None
    ) -> bool:
        return basis is not Basis.CHARGED and basis is not Basis.ASSUMED


class Seen(NamedTuple):
    """A charge that shows a price, with what the price would be for."""

    subject: Subject
    keys: Keys
    record: Observation
    at: Instant


def observe(replayed: Run, evidence: Evidence) -> None:
    """Add what this line's records show to `evidence`."""
    salt, usage = crc32(replayed.timeline.number.encode()), list(_usage(replayed))
    for subject, keys, record, at in (*_paid_whole(usage), *_recurring(replayed)):
        evidence.charges[subject][keys].add(hash((salt, at, record)), record)
    for subject, month, run_out in _run_outs(usage, replayed):
        evidence.run_outs[subject].add(hash((salt, month)), run_out)
    evidence.lines += 1
    starts = (e for e in replayed.timeline.facts if isinstance(e, facts.Started | facts.Switched))
    evidence.tariffs.update(each.tariff for each in starts)


def charges_seen(replayed: Run, since: Instant) -> Iterator[Seen]:
    yield from _usage(replayed, since)
    yield from _recurring(replayed)


def _usage(replayed: Run, since: Instant = 0) -> Iterator[Seen]:
    ratings, book = replayed.trace.ratings, replayed.line.rules.prices
    for fact in replayed.timeline.facts:
        if fact.charged is None or fact.charged < 0 or fact.at < since or fact.seq not in ratings:
            continue
        assert isinstance(fact, facts.Usage)
        if price := _sole_price(fact, ratings[fact.seq]):
            yield _seen(fact, fact.charged, price, book)


def _seen(fact: facts.Usage, charged: Money, price: Price, book: PriceBook) -> Seen:
    subject, path = _subject(price.name, Rate.of(price) if price.known else None, book)
    least, most = (1, 1) if subject.service == "once" else sizes_of(fact)
    number = fact.to if isinstance(fact, facts.Dialled) else None
    party = crc32(number.encode()) if number else 0
    record = Observation(day_of(fact.at), least, most, charged, precision_of(fact), party)
    keys = _keys(fact, path, book, is_assumed=price.known)
    return Seen(
        subject, tuple((NO_PLAN, *e) for e in keys) if price.known else keys, record, fact.at
    )


@lru_cache(maxsize=1024)
def _subject(price: str, assumed: Rate | None, book: PriceBook) -> tuple[Subject, Path]:
    heading, path = place_of(price, book)
    return Subject(heading, next((key for key in path if key in METERS), "once"), assumed), path


def _keys(fact: facts.Usage, path: Path, book: PriceBook, *, is_assumed: bool) -> Keys:
    if path[0] == "roaming" and fact.roaming and fact.roaming != "yes":
        return ("roaming", fact.roaming, path[-1]), ("roaming", path[-1])
    if not isinstance(fact, facts.Dialled) or path[0] not in METERS or "favourite" in path:
        return (path,)
    destination = book.at(fact.at).destination(fact.to, fact.network)
    names = destination.keys
    if not is_assumed and destination.network in _PRICED_ONE_BY_ONE:
        names = (*_own_key(fact.to or "", destination.network), destination.network)
    return tuple((path[0], name) for name in names)


def _month_of(seen: Seen) -> tuple[Subject, Day]:
    return seen.subject, month_of(seen.record.day)[0]


def _paid_whole(usage: list[Seen]) -> Iterator[Seen]:
    """An allowance may have paid for a part of the month's first record after the free ones."""
    had_free: dict[tuple[Subject, Day], bool] = {}
    for seen in usage:
        month = _month_of(seen)
        if not seen.record.charged:
            had_free.setdefault(month, True)
        elif had_free.get(month) and seen.subject.service not in ("sms", "mms"):
            had_free[month] = False
        else:
            yield seen


def _recurring(replayed: Run) -> Iterator[Seen]:
    book = replayed.line.rules.prices
    for outcome in filter(_is_one_unlisted_price, replayed.trace.outcomes):
        assert isinstance(outcome.working, Price) and outcome.amount
        heading, path = place_of(outcome.working.name, book)
        if is_name(heading[-1]):
            precision = 1 if outcome.amount % FENING else FENING
            record = Observation(day_of(outcome.at), 1, 1, outcome.amount, precision)
            yield Seen(Subject(heading, "recurring"), (path,), record, outcome.at)
    yield from _monthly_prices(replayed)


def _is_one_unlisted_price(outcome: Outcome) -> bool:
    """An order's charge may hold several prices, so beside options only renewals count."""
    if outcome.basis != Basis.CHARGED or not isinstance(outcome.working, Price):
        return False
    is_alone = outcome.kind == Kind.OPTION or (outcome.kind == Kind.MTON_FEE and not outcome.own)
    return is_alone and (outcome.amount or 0) > 0


def _monthly_prices(replayed: Run) -> Iterator[Seen]:
    """What a bill asks beyond its listed charges is its fee, or the rest of its minimum."""
    claims = (
        each for each in replayed.timeline.beside_usage if isinstance(each, facts.BillClaimed)
    )
    if not (billed := {each.period: each.amount for each in claims if each.item is None}):
        return
    lacking, broken = (
        dict(_monthly_prices_lacking(replayed.trace.outcomes)),
        _broken_months(replayed),
    )
    for bill in filter(_is_of_a_whole_month, replayed.line.bills):
        month, beyond = first_day(bill.period), billed.get(bill.period, 0) - bill.total
        if bill.period in billed and month in lacking.keys() - broken and beyond > 2 * FENING:
            heading, path = place_of(lacking[month], replayed.line.rules.prices)
            record = Observation(
                month, 1, 1, beyond + bill.counted * (path == ("minimum",)), FENING
            )
            yield Seen(Subject(heading, "monthly"), (path,), record, bill.at)


def _is_of_a_whole_month(bill: Bill) -> bool:
    return not (bill.partial or bill.further)


def _broken_months(replayed: Run) -> set[Day]:
    breaks = (each for each in replayed.timeline.beside_usage if isinstance(each, _BREAKS_A_MONTH))
    return {month_of(day_of(each.at))[0] for each in breaks if not _starts_a_month(each)}


def _run_outs(usage: list[Seen], replayed: Run) -> Iterator[tuple[Subject, Day, RunOut]]:
    months: defaultdict[tuple[Subject, Day], list[Seen]] = defaultdict(list)
    for seen in filter(_may_be_included, usage):
        months[_month_of(seen)].append(seen)
    options = filter(_is_an_option, replayed.trace.outcomes)
    unclear = _broken_months(replayed) | {month_of(day_of(each.at))[0] for each in options}
    for (subject, month), own in months.items():
        if month not in unclear and (run_out := _run_out(own)):
            yield subject, month, run_out


def _may_be_included(seen: Seen) -> bool:
    widest = seen.keys[-1]
    return not seen.subject.assumed and widest[0] != "roaming" and widest[-1] in ("bih", "data")


def _is_an_option(outcome: Outcome) -> bool:
    return "option_contents" in outcome.assumes or outcome.kind == Kind.OPTION


def _run_out(month: list[Seen]) -> RunOut | None:
    """A record may be too small to cost a fening, but most are paid for once the free ones end."""
    records = [each.record for each in month]
    free = next((place for place, each in enumerate(records) if each.charged), 0)
    if not free or 4 * sum(not each.charged for each in records[free:]) >= len(records) - free:
        return None
    return RunOut(tuple((e.least, e.most) for e in records[:free]), records[free], month[free].keys)


def _own_key(number: str, network: str) -> tuple[str, ...]:
    """A country has its own price, and so has each premium number and short code."""
    digits = number.lstrip("+")
    if not digits.isdecimal() or not 2 <= len(digits) <= 15 or digits[0] == "0":
        return ()
    if network != "abroad":
        return (number,)
    return (f"+{COUNTRY_CODE.findall(digits)[0]}",)


def _sole_price(fact: facts.Usage, rating: Rating) -> Price | None:
    """Return the one price that a record was paid at, if it is unknown or only assumed."""
    if len(rating.parts) != 1 or getattr(fact, "text", None) or getattr(fact, "daily_sum", False):
        return None
    [(price, units)] = rating.parts
    if rating.uncovered not in (0, rating.units):
        return None
    if price.known:
        is_assumed = (price.basis, rating.basis, units) == (
            Basis.PUBLISHED,
            Basis.ASSUMED,
            rating.units,
        )
        return price if is_assumed else None
    return price if price.name.startswith("tariffs.") else None


def _monthly_prices_lacking(outcomes: list[Outcome]) -> Iterator[tuple[Day, str]]:
    """Yield each month whose bill lacks the monthly price and no other, with that price's name."""
    names: list[str] = []
    for outcome in outcomes:
        if outcome.kind == Kind.UNPRICED:
            names.append(outcome.item or "")
        elif outcome.event == Event.BILL:
            if len(names) == 1 and names[0].endswith((".minimum", ".fee")) and outcome.item:
                yield first_day(outcome.item), names[0]
            names = []


def _starts_a_month(fact: facts.Fact) -> bool:
    day = day_of(fact.at)
    return isinstance(fact, facts.Started) and day == month_of(day)[0]

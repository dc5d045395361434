"""Taking from one line's replay the charges that show a price: those that no list accounts for."""

import re
from collections import defaultdict
from collections.abc import Iterator
from zlib import crc32

from domain.calendar import Day, day_of, first_day, month_of
from domain.events import facts
from domain.events.enums import Basis, Event, Kind
from domain.events.outcomes import Outcome, Rating
from domain.events.price import Price
from domain.events.trace import Trace
from domain.line.usual_prices import precision_of, sizes_of
from domain.money import FENING, Money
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

_Month = list[tuple[Observation, Keys]]


class EvidenceTrace(Trace):
    """It lists only the records whose price is unknown or assumed, since no other shows one."""

    def leaves_out(
        self, record: facts.Usage, cost: Money = 0, counted: Money = 0, basis: Basis | None = None
    ) -> bool:
        return basis is not Basis.CHARGED and basis is not Basis.ASSUMED


def observe(replayed: Run, evidence: Evidence) -> None:
    """Add what this line's records show to `evidence`."""
    observer = _Observer(replayed, evidence)
    observer.usage()
    observer.purchases()
    observer.bills()
    observer.allowances()
    evidence.lines += 1
    evidence.tariffs.update(
        fact.tariff
        for fact in replayed.timeline.facts
        if isinstance(fact, facts.Started | facts.Switched)
    )


class _Observer:
    def __init__(self, replayed: Run, evidence: Evidence) -> None:
        self.replayed, self.evidence = replayed, evidence
        self.book = replayed.line.rules.prices
        self.salt = crc32(replayed.timeline.number.encode())
        self.months: dict[tuple[Subject, Day], _Month] = defaultdict(list)
        self.had_free: dict[tuple[Subject, Day], bool] = {}
        self.broken_months = {
            month_of(day_of(fact.at))[0]
            for fact in replayed.timeline.facts
            if isinstance(fact, _BREAKS_A_MONTH) and not _starts_a_month(fact)
        }

    def keep(self, subject: Subject, keys: Keys, record: Observation, salt: int = 0) -> None:
        self.evidence.charges[subject][keys].add(hash((self.salt, salt, record)), record)

    def usage(self) -> None:
        ratings = self.replayed.trace.ratings
        for fact in self.replayed.timeline.facts:
            rating = ratings.get(fact.seq)
            if rating and fact.charged is not None and isinstance(fact, facts.Usage):
                self._record(fact, fact.charged, rating)

    def _record(self, fact: facts.Usage, charged: Money, rating: Rating) -> None:
        price = _sole_price(fact, rating)
        if price is None or charged < 0:
            return
        heading, path = place_of(price.name, self.book)
        service = next((key for key in path if key in METERS), "once")
        least, most = (1, 1) if service == "once" else sizes_of(fact)
        number = fact.to if isinstance(fact, facts.Dialled) else None
        party = crc32(number.encode()) if number else 0
        record = Observation(day_of(fact.at), least, most, charged, precision_of(fact), party)
        subject = Subject(heading, service, Rate.of(price) if price.known else None)
        keys, month = self._keys(fact, path, price), (subject, month_of(record.day)[0])
        if not fact.roaming and not price.known and keys[-1][-1] in ("bih", "data"):
            self.months[month].append((record, keys))
        if not charged:
            self.had_free.setdefault(month, True)
        elif self.had_free.get(month) and service not in ("sms", "mms"):
            self.had_free[month] = False  # an allowance may have paid for a part of this one
        else:
            self.keep(subject, keys, record, fact.at)

    def _keys(self, fact: facts.Usage, path: Path, price: Price) -> Keys:
        keys: Keys = (path,)
        if fact.roaming and fact.roaming != "yes" and path[0] == "roaming":
            keys = (("roaming", fact.roaming, path[-1]), ("roaming", path[-1]))
        elif isinstance(fact, facts.Dialled) and path[0] in METERS and path[1] != "favourite":
            destination = self.book.at(fact.at).destination(fact.to, fact.network)
            names = destination.keys
            if not price.known and fact.to and destination.network in _PRICED_ONE_BY_ONE:
                names = (*_own_key(fact.to, destination.network), destination.network)
            keys = tuple((path[0], name) for name in names)
        return tuple((NO_PLAN, *key) for key in keys) if price.known else keys

    def purchases(self) -> None:
        """An order's charge may hold several prices, so beside options only renewals count."""
        for outcome in self.replayed.trace.outcomes:
            price, amount = outcome.working, outcome.amount or 0
            if outcome.basis != Basis.CHARGED or not isinstance(price, Price) or amount <= 0:
                continue
            heading, path = place_of(price.name, self.book)
            told = outcome.kind == Kind.OPTION or (
                outcome.kind == Kind.MTON_FEE and not outcome.own
            )
            if told and is_name(heading[-1]):
                precision = 1 if amount % FENING else FENING
                record = Observation(day_of(outcome.at), 1, 1, amount, precision)
                self.keep(Subject(heading, "recurring"), (path,), record, outcome.at)

    def bills(self) -> None:
        """What a bill asks beyond its listed charges is its fee, or the rest of its minimum."""
        claims = [f for f in self.replayed.timeline.facts if isinstance(f, facts.BillClaimed)]
        lacking = dict(_monthly_prices_lacking(self.replayed.trace.outcomes)) if claims else {}
        bills = {bill.period: bill for bill in self.replayed.line.bills if not bill.further}
        for period, billed in {claim.period: claim.amount for claim in claims}.items():
            bill, month = bills.get(period), first_day(period)
            if bill is None or bill.partial or month in self.broken_months or month not in lacking:
                continue
            heading, path = place_of(lacking[month], self.book)
            beyond = billed - bill.total
            if beyond > 2 * FENING:
                amount = beyond + (bill.counted if path == ("minimum",) else 0)
                record = Observation(month, 1, 1, amount, FENING)
                self.keep(Subject(heading, "monthly"), (path,), record)

    def allowances(self) -> None:
        bought = {
            month_of(day_of(outcome.at))[0]
            for outcome in self.replayed.trace.outcomes
            if "option_contents" in outcome.assumes or outcome.kind == Kind.OPTION
        }
        for (subject, month), records in self.months.items():
            free = next((n for n, (record, _) in enumerate(records) if record.charged), 0)
            if not free or month in bought or month in self.broken_months:
                continue
            # A record may be too small to cost a fening, but most are paid for from here on.
            if 4 * sum(not record.charged for record, _ in records[free:]) < len(records) - free:
                sizes = tuple((record.least, record.most) for record, _ in records[:free])
                rank = hash((self.salt, month))
                self.evidence.run_outs[subject].add(rank, RunOut(sizes, *records[free]))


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
    is_command = isinstance(fact, facts.SmsSent) and fact.text is not None
    if (
        len(rating.parts) != 1
        or is_command
        or (isinstance(fact, facts.DataUsed) and fact.daily_sum)
    ):
        return None
    [(price, units)] = rating.parts
    if rating.uncovered not in (0, rating.units):
        return None
    if price.known:
        is_assumed = price.basis == Basis.PUBLISHED and rating.basis == Basis.ASSUMED
        return price if is_assumed and units == rating.units else None
    is_listed_tariff = price.name.startswith("tariffs.") and price.basis == Basis.UNKNOWN
    return price if is_listed_tariff else None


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

"""A stretch of a replay summed up by kind: the lines of a bill or a statement."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from attrs import Factory, define, frozen

from domain.events.enums import Basis, Event, Free, Kind
from domain.events.facts import Fact, Started, Switched, Usage
from domain.events.outcomes import Outcome, Penalty, Rating
from domain.events.price import weakest
from domain.events.trace import Entry
from domain.line.terms_interface import terms_named
from domain.money import Money, to_km
from domain.replay import Run
from projections.wording import Language
from projections.wording.labels import CHARGE_ITEMS, CHARGE_KINDS

_NAMED_ONE_BY_ONE = (Kind.PLAN, Kind.OPTION, Kind.OTHER)
_OF_THE_MONTH = (Kind.FEE, Kind.MINIMUM, Kind.DISCOUNT, Kind.ROUNDING)
_KIND_BY_PRICE = {"plans": "plan", "options": "option", "mton": "melody"}


@frozen
class BillLine:
    kind: str
    item: str | None
    description: str
    count: int | None  # records or purchases
    unit: str | None  # seconds, sms, mms or kb
    used: int | None  # in that unit, after rounding up
    free: int | None  # the part of it that cost nothing
    amount: Decimal
    counted: Decimal  # toward the minimum spend
    unpriced: int  # how many lack a price, and so are not in the amount
    clauses: tuple[str, ...]
    basis: str


@define
class _Sum:
    count: int = 0
    unit: str | None = None
    used: int = 0
    free: int = 0
    amount: Money = 0
    counted: Money = 0
    unpriced: int = 0
    clauses: dict[str | None, None] = Factory(dict)
    basis: str = "published"

    def add_usage(self, rating: Rating) -> None:
        paid = sum(units for price, units in rating.parts if not _is_setup(price.per, rating))
        self.count, self.unit = self.count + 1, rating.unit
        self.used, self.free = self.used + rating.units, self.free + rating.units - paid
        self.clauses[rating.clause] = None

    def add_outcome(self, outcome: Outcome) -> None:
        if outcome.kind == Kind.INSTALMENT:
            self.count += int((outcome.details or {})["count"])
        elif not isinstance(outcome.working, Rating):
            self.count += 1
        self.amount, self.counted = (
            self.amount + (outcome.amount or 0),
            self.counted + outcome.counted,
        )
        self.unpriced += outcome.kind == Kind.UNPRICED
        self.clauses[outcome.clause] = None
        self.basis = weakest(Basis(self.basis), outcome.basis or Basis.UNKNOWN)


def itemise(run: Run, entries: Iterable[Entry], words: Language) -> tuple[BillLine, ...]:
    sums: dict[tuple[str, str | None], _Sum] = {}
    for _, item, _, _ in entries:
        if isinstance(item, Fact):
            rating = run.trace.ratings.get(item.seq)
            if (
                rating
                and rating.free not in (Free.INCOMING, Free.EMPTY)
                and not _is_late(item, rating)
            ):
                sums.setdefault((item.event, None), _Sum()).add_usage(rating)
        elif is_cost(item):
            kind = _kind(item, run)
            named = item.event == Event.CHARGE and kind in _NAMED_ONE_BY_ONE
            tally = sums.setdefault((kind, item.item if named else None), _Sum())
            tally.add_outcome(item)
            rating = item.working if isinstance(item.working, Rating) else None
            if rating and _is_late(run.timeline.by_seq[item.causes[0]], rating):
                tally.add_usage(rating)
    order = list(CHARGE_KINDS)
    keys = sorted(sums, key=lambda key: order.index(key[0]))
    return tuple(_line(kind, name, sums[kind, name], words) for kind, name in keys)


def is_cost(outcome: Outcome) -> bool:
    """A charge, or one that could not be made for want of a price."""
    return outcome.event == Event.CHARGE or outcome.kind == Kind.UNPRICED


def entries_by_bill(run: Run) -> Iterator[list[Entry]]:
    """What went onto each of the line's bills, ending with the bill itself."""
    entries, postpaid = run.trace.entries, False
    pending: list[Entry] = []
    for place, entry in enumerate(entries):
        item = entry.item
        if isinstance(item, Started | Switched) and not _is_refused(entries, place):
            if not postpaid:
                pending = []  # it was paid from prepaid credit
            postpaid = terms_named(run.line.rules.prices.terms.get(item.tariff, "unknown")).postpaid
        pending.append(entry)
        if isinstance(item, Outcome) and item.event == Event.BILL:
            yield pending
            pending = []


def _is_refused(entries: list[Entry], place: int) -> bool:
    following = entries[place + 1].item if place + 1 < len(entries) else None
    if not isinstance(following, Outcome):
        return False
    return following.event == Event.REFUSAL or following.kind == Kind.NO_SERVICE


def _is_late(record: Fact, rating: Rating) -> bool:
    """It is billed when it reaches the operator, so it is listed there."""
    late = isinstance(record, Usage) and (record.received or 0) > record.at
    return late and bool(rating.parts)


def _is_setup(per: int, rating: Rating) -> bool:
    return rating.unit == "seconds" and per == 1


def _kind(outcome: Outcome, run: Run) -> str:
    if outcome.event == Event.CHARGE:
        return outcome.kind or "other"
    if isinstance(outcome.working, Rating):
        return run.timeline.by_seq[outcome.causes[0]].event
    if isinstance(outcome.working, Penalty):
        return "penalty"
    section, *_, key = (outcome.item or "").split(".")
    if key in ("minimum", "fee"):
        return "mton_fee" if section == "mton" else key
    return _KIND_BY_PRICE.get(section, "favourite" if key == "change" else "other")


def _line(kind: str, item: str | None, tally: _Sum, words: Language) -> BillLine:
    description = words.term(CHARGE_KINDS, kind)
    if item:
        description += (
            f": {words.term(CHARGE_ITEMS, item) if kind == Kind.OTHER else words.title(item)}"
        )
    return BillLine(
        kind, item, description, None if kind in _OF_THE_MONTH else tally.count,
        tally.unit, tally.used if tally.unit else None, tally.free if tally.unit else None,
        to_km(tally.amount), to_km(tally.counted), tally.unpriced,
        tuple(filter(None, tally.clauses)), tally.basis,
    )  # fmt: skip

"""The figures that the records show, as a price list that a user can check and load."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby

from attrs import frozen

from domain.calendar import NEVER, Day
from domain.events.enums import Basis
from domain.events.price import Price
from domain.prices.book import PriceBook
from domain.prices.needed_prices import unknown_prices
from domain.prices.pricelist import Path, PriceList, parse
from domain.prices.schema import FORMAT
from domain.translation import marked, tr, tr_count
from projections.caveats import INFERRED_PRICES
from projections.inference.evidence import Evidence
from projections.inference.figures import Shown, figures_shown
from projections.inference.price_names import place_of
from projections.inference.rates import CALLS, DATA, Rate

_HEAD = marked(
    "These are the prices that the operator's own charges show. They are its usual prices, and "
    "need not be the lawful ones. Compare each with its published price list, and correct what "
    "differs. A blank is a price that the records do not tell: fill it in if you need it."
)
_SOURCE = marked("the operator's own charges")
_CHECKED = marked("Write true here once you have compared them. Until then reports say inferred.")


@frozen
class InferredFigure:
    heading: str  # such as tariffs.ekstra-15
    key: str  # such as call.bih
    price: Decimal | None  # KM with VAT; None for an allowance, and where the records do not tell
    interval: str | None  # "60+1" for a call, "10 KB" for data
    setup: Decimal | None
    included: int | None  # an allowance's minutes, messages or MB
    first_day: date | None
    last_day: date | None
    records: int  # all that bear on it; the next two count within a sample of a larger number
    fitting: int
    departing: int


@frozen
class InferredPrices:
    lines: int
    figures: tuple[InferredFigure, ...]
    price_list: str  # the same as TOML, ready for `--prices`
    caveats: tuple[str, ...]


def inferred_prices(evidence: Evidence, book: PriceBook) -> InferredPrices:
    shown = figures_shown(evidence)
    shown += _never_charged(evidence, book, shown)
    head = [
        *(f"# {line}" for line in textwrap.wrap(tr(_HEAD), 96)),
        "",
        f"format = {FORMAT}",
        f"source = {_quoted(tr(_SOURCE))}",
        f"checked = false  # {tr(_CHECKED)}",
    ]
    text = "\n".join((*head, *_body(shown, sourced=False), ""))
    return InferredPrices(evidence.lines, tuple(map(_figure, shown)), text, (tr(INFERRED_PRICES),))


def lists_for_a_run(shown: Sequence[Shown]) -> tuple[PriceList, ...]:
    """Return a list if any figure is told. No one reads it, so a price's source is its counts."""
    told = [each for each in shown if each.fitting]
    head = [f"source = {_quoted(tr(_SOURCE))}", "checked = false"]
    text = "\n".join((*head, *_body(told, sourced=True), ""))
    return (parse(text, Basis.INFERRED.value),) if told else ()


def _never_charged(evidence: Evidence, book: PriceBook, shown: Sequence[Shown]) -> list[Shown]:
    edition = book.at(NEVER - 1)
    tariffs = [edition.tariff(name) for name in sorted(evidence.tariffs) if name in book.terms]
    names = dict.fromkeys(name for each in tariffs for name in unknown_prices(edition, each))
    taken = {(each.heading, each.path) for each in shown}
    places = (place_of(name, book) for name in names)
    return [Shown(*place, records=0) for place in places if place not in taken]


def _body(shown: Sequence[Shown], *, sourced: bool) -> Iterator[str]:
    steady = [each for each in shown if each.first_day is None]
    steady.sort(key=lambda each: (each.heading[0] != "tariffs", each.heading, not each.fitting))
    for heading, figures in groupby(steady, lambda each: each.heading):
        yield from ("", f"[{_dotted(heading)}]")
        yield from (_entry(each.path, each, sourced) for each in figures)
    dated = sorted((each for each in shown if each.first_day is not None), key=_span)
    for (first, last), figures in groupby(dated, _span):
        yield from ("", "[[changes]]", f"from = {date.fromordinal(first)}")
        if last:
            yield f"until = {date.fromordinal(last)}"
        yield from (_entry((*each.heading, *each.path), each, sourced) for each in figures)


def _span(shown: Shown) -> tuple[Day, Day]:
    return shown.first_day or 0, shown.last_day or 0


def _entry(path: Path, shown: Shown, sourced: bool) -> str:
    value = '""'
    if shown.size is not None:
        value = f'"{shown.size} MB"' if path[-1] == "data" else str(shown.size)
    elif shown.rate:
        keys = _keys(shown.rate)
        if shown.rivals:
            keys["or"] = f"[{', '.join(_table(_keys(each)) for each in shown.rivals)}]"
        if sourced:
            keys["source"] = _quoted(_counts(shown))
        value = _table(keys) if len(keys) > 1 else keys["price"]
    return f"{_dotted(path)} = {value}" + ("" if sourced else f"  # {_counts(shown)}")


def _counts(shown: Shown) -> str:
    counted = shown.fitting + shown.above + shown.below
    if not shown.records:
        return tr("no record shows it")
    if not shown.fitting:
        return tr_count(
            "{count:,} record does not tell it", "{count:,} records do not tell it", shown.records
        )
    counts = {"fitting": shown.fitting, "departing": counted - shown.fitting}
    if shown.size is not None:
        return tr("months that bear it out: {fitting:,}, that depart: {departing:,}", **counts)
    if counted < shown.records:
        return tr(
            "in a sample of {records:,} records, those that bear it out: {fitting:,}, "
            "that depart: {departing:,}",
            records=shown.records,
            **counts,
        )
    return tr("records that bear it out: {fitting:,}, that depart: {departing:,}", **counts)


def _keys(rate: Rate) -> dict[str, str]:
    keys = {"price": str(_km(rate.fine))}
    if interval := _interval(rate):
        keys["interval" if rate.per == CALLS.per else "step"] = _quoted(interval)
    if rate.setup:
        keys["setup"] = str(_km(rate.setup))
    return keys


def _interval(rate: Rate) -> str | None:
    if rate.per == CALLS.per:
        return f"{rate.first}+{rate.step}"
    return f"{rate.step} KB" if rate.per == DATA.per else None


def _figure(shown: Shown) -> InferredFigure:
    rate = shown.rate
    return InferredFigure(
        heading=".".join(shown.heading),
        key=".".join(shown.path),
        price=_km(rate.fine) if rate else None,
        interval=_interval(rate) if rate else None,
        setup=_km(rate.setup) if rate and rate.setup else None,
        included=shown.size,
        first_day=date.fromordinal(shown.first_day) if shown.first_day else None,
        last_day=date.fromordinal(shown.last_day) if shown.last_day else None,
        records=shown.records,
        fitting=shown.fitting,
        departing=shown.above + shown.below,
    )


def _km(fine: int) -> Decimal | None:
    return Price("", fine).km


def _table(keys: dict[str, str]) -> str:
    return "{ " + ", ".join(f"{key} = {value}" for key, value in keys.items()) + " }"


def _dotted(path: Path) -> str:
    return ".".join(
        key if re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]*", key) else _quoted(key) for key in path
    )


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)

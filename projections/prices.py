"""The figures in force, each with its source, and what a price list adds to them."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from attrs import evolve, frozen

from domain.calendar import NEVER, Instant, local
from domain.errors import InputError
from domain.events.enums import Basis
from domain.events.price import Price
from domain.names import folded, remedy
from domain.prices.book import Edition, PriceBook
from domain.prices.needed_prices import unknown_prices
from domain.prices.pricelist import ALWAYS, Figure, Path, PriceList
from domain.prices.schema import OPERATOR_NAMES, OPERATORS
from domain.prices.tariff import Offer, Section, Tariff
from domain.prices.typed_values import UNLIMITED
from domain.registry import operators as registry
from domain.translation import marked, spoken, tr
from projections.caveats import OF_BASES
from projections.columns import as_date

_A_MINUTE, _A_MONTH = marked("{price} KM a minute"), marked("{price} KM a month")
_PER = {
    **dict.fromkeys(("call", "call_out", "call_in"), _A_MINUTE),
    "data": marked("{price} KM a MB"),
}
_MONTHLY = (("minimum",), ("fee",))
_OWNERS = {name: key for key, each in registry.OPERATORS.items() for name in each.sections}


@frozen
class PriceFigure:
    heading: str  # such as tariffs.ekstra-15
    key: str  # such as call.bih
    value: str  # in words, with its unit
    price: Decimal | None  # KM with VAT, if the figure is a price
    source: str
    basis: str  # published, price_list, inferred, example or assumed
    first_day: date | None  # None: since always
    last_day: date | None  # None: with no end


@frozen
class Prices:
    day: date | None  # None: the figures of every date
    lists: tuple[str, ...]  # the weakest first
    figures: tuple[PriceFigure, ...]
    unknown: tuple[str, ...]  # prices that an ordinary line may need and no list gives
    caveats: tuple[str, ...]


def prices_in_force(book: PriceBook, at: Instant | None, name: str | None) -> Prices:
    """`name` is an operator, a tariff, a plan, an option, or another heading such as mton."""
    wanted = None if name is None else _known_name(book, name)
    day = None if at is None else local(at).date()
    figures = [each for each in _figures(book, wanted) if _holds(each, day)]
    headings = list(dict.fromkeys(each.heading for each in figures))
    figures.sort(key=lambda each: (headings.index(each.heading), each.key))
    bases = {each.basis for each in figures}
    return Prices(
        day,
        tuple(tr(each.name) for each in book.lists),
        tuple(figures),
        _always_unknown(book, at, wanted),
        tuple(tr(caveat) for basis, caveat in OF_BASES.items() if basis in bases),
    )


def _figures(book: PriceBook, wanted: str | None) -> list[PriceFigure]:
    """Return each figure once for each span of time in which it stays the same."""
    spans: dict[tuple[str, str], list[PriceFigure]] = {}
    for start, edition in book.editions():
        for section in _sections(book, edition):
            if _is_wanted(book, edition, section, wanted):
                for path, figure in section.figures.items():
                    shown = described(section.heading, path, figure, start, edition.end)
                    _extend(spans.setdefault((shown.heading, shown.key), []), shown)
    return [each for span in spans.values() for each in span]


def _always_unknown(book: PriceBook, at: Instant | None, wanted: str | None) -> tuple[str, ...]:
    """Return the prices that no list gives at that time, or with none, at any time."""
    editions = [edition for _, edition in book.editions()] if at is None else [book.at(at)]
    lacking = [
        [
            key
            for each in _sections(book, edition)
            if isinstance(each, Tariff) and _is_wanted(book, edition, each, wanted)
            for key in unknown_prices(edition, each)
        ]
        for edition in editions
    ]
    return tuple(dict.fromkeys(key for key in lacking[0] if all(key in e for e in lacking)))


def figures_of(price_list: PriceList) -> Iterator[PriceFigure]:
    """As one list gives them, before any other list is laid over it."""
    for layer in price_list.layers:
        for path, figure in layer.figures.items():
            named = 2 if path[0] in ("tariffs", "plans", "options") else 1
            yield described(path[:named], path[named:], figure, layer.start, layer.end)


def described(
    heading: Path, path: Path, figure: Figure, start: Instant, end: Instant
) -> PriceFigure:
    assumed = heading == ("calendar",) and figure.basis == Basis.PUBLISHED
    return PriceFigure(
        ".".join(heading),
        ".".join(path),
        _price_in_words(path, figure) if figure.is_price else _in_words(path[-1], figure.value),
        Price("", figure.value).km if figure.is_price else None,
        tr(figure.source),
        "assumed" if assumed else figure.basis,
        None if start == ALWAYS else local(start).date(),
        None if end == NEVER else local(end - 1).date(),
    )


def _extend(spans: list[PriceFigure], new: PriceFigure) -> None:
    """A figure that goes on unchanged into the next edition is listed once."""
    last = spans[-1] if spans else None
    adjoins = last and last.last_day and new.first_day and (new.first_day - last.last_day).days == 1
    if last and adjoins and (last.value, last.source) == (new.value, new.source):
        spans[-1] = evolve(last, last_day=new.last_day)
    else:
        spans.append(new)


def _holds(figure: PriceFigure, day: date | None) -> bool:
    return day is None or (figure.first_day or day) <= day <= (figure.last_day or day)


def _sections(book: PriceBook, edition: Edition) -> list[Section]:
    return [
        *map(edition.tariff, book.terms),
        *edition.plans.values(),
        *edition.options.values(),
        *(edition.mton, edition.limits, edition.calendar, edition.numbers),
    ]


def _known_name(book: PriceBook, name: str) -> str:
    headings = (*book.terms, *book.names("plans"), *book.names("options"))
    own = (*headings, "tariffs", "plans", "options", *_OWNERS, "calendar", "numbers")
    known = {each: each for each in own}
    known |= {each: op for each, op in (OPERATOR_NAMES | OPERATORS).items() if each not in known}
    for spelling, found in known.items():
        if folded(spelling) == folded(name):
            return found
    raise InputError(
        tr('No price list names "{name}". {remedy}', name=name, remedy=remedy(name, known))
    )


def _is_wanted(book: PriceBook, edition: Edition, section: Section, wanted: str | None) -> bool:
    if wanted is None or wanted in section.heading:
        return True
    if isinstance(section, Tariff):
        return section.operator == wanted
    if not isinstance(section, Offer):
        return _OWNERS.get(section.name) == wanted
    tariffs = map(edition.tariff, book.terms)
    return any(each.operator == wanted and section.is_for(each) for each in tariffs)


def _price_in_words(path: Path, figure: Figure) -> str:
    per = _A_MONTH if path in _MONTHLY else next(filter(None, map(_PER.get, path)), None)
    words = [tr(per or "{price} KM", price=Price("", figure.value).km)]
    if figure.interval and path[-1] == "data":
        words.append(tr("in steps of {size}", size=_in_words("data", figure.interval[1])))
    elif figure.interval:
        words.append(_in_words("interval", figure.interval))
    if figure.setup is not None:
        words.append(tr("set-up {price} KM", price=Price("", figure.setup).km))
    words += [tr("or {price}", price=_price_in_words(path, each)) for each in figure.rivals]
    return ", ".join(words)


def _in_words(key: str, value: object) -> str:
    if isinstance(value, tuple):
        return ("+" if key == "interval" else ", ").join(map(_item, value))
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if not isinstance(value, int):
        return str(value)
    if key.startswith("offered_"):
        return spoken().format_field(as_date(value), "")
    if value >= UNLIMITED:
        return tr("unlimited")
    if key != "data":
        return str(value)
    unit, size = next(each for each in _VOLUMES if value % each[1] == 0)
    return f"{value // size} {unit}"


_VOLUMES = (("GB", 1024**2), ("MB", 1024), ("KB", 1))


def _item(value: object) -> str:
    return f"{value:.2f}" if isinstance(value, Decimal) else str(value)

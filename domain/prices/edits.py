"""Root causes as edits to the price book, which then rates as the operator's billing does."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise

from domain.calendar import NEVER
from domain.events.enums import Basis, Origin
from domain.prices import root_cause as kinds
from domain.prices.book import Edition, PriceBook
from domain.prices.numbering import AT_HOME
from domain.prices.pricelist import ALWAYS, Figure, Layer, Path
from domain.prices.root_cause import Change, RootCause
from domain.prices.tariff import Section, Tariff

Figures = Iterator[tuple[Path, Figure]]
UNITS = {"minutes": "seconds", "sms": "sms", "data": "kb"}  # by an allowance's key
# Where a price list has the allowances of each origin: in a section, or in a table of a tariff.
SECTIONS = {Origin.PLAN: "plans", Origin.OPTION: "options"}
TABLES = {Origin.TARIFF: "included", Origin.WEEKEND: "weekend", Origin.FAVOURITE: "favourite"}
_ORIGINS = {name: origin for origin, name in (SECTIONS | TABLES).items()}
_DIALLED = ("call", "sms", "mms")
_EVERYWHERE = (*AT_HOME, "voicemail", "premium", "abroad", "unknown", "favourite")
_SERVICES = {"call_out": "call", "call_in": "call", "setup": "call"}
_FLAG = Figure(True, "", Basis.PUBLISHED)


@lru_cache(maxsize=64)
def edited(book: PriceBook, causes: tuple[RootCause, ...]) -> PriceBook:
    """Each cause edits what the earlier ones left, in every edition of its days."""
    if not causes:
        return book
    before, cause = edited(book, causes[:-1]), causes[-1]
    start, edit = cause.start or ALWAYS, _EDITS[cause.kind]
    edges = sorted({start, *before.changes_between(start, cause.end), cause.end})
    return before.overlaid(
        [
            Layer(first, end, dict(f for c in cause.changes for f in edit(cause, c, edition)))
            for first, end in pairwise(edges)
            if (edition := before.at(min(first, NEVER - 1)))
        ]
    )


def section_of(holder: Path, edition: Edition) -> Section:
    if holder[0] == "tariffs":
        return edition.tariff(holder[1])
    if holder[0] == "mton":
        return edition.mton
    offers = edition.plans if holder[0] == "plans" else edition.options
    return offers.get(holder[1]) or Section(holder, {})


def _rate(cause: RootCause, change: Change, edition: Edition) -> Figures:
    section = section_of(change.holder, edition)
    if isinstance(section, Tariff) and cause.key[0] in _DIALLED:
        listed = dict(_by_destination(cause, change.holder, section, edition))
    else:
        listed = {cause.key: _listed(section, change.holder, [cause.key])}
    for path, figure in listed.items():
        if figure:
            yield (*change.holder, *path), _with_value(figure, cause, change.value)
    # In a price list "fixed" takes in Mtel's own fixed network, which a cause names apart.
    narrower = (*cause.key, "mtel-fixed")
    if (*cause.key, "fixed") in listed and narrower not in listed:
        paths = [(*cause.key, key) for key in edition.destination(None, "mtel-fixed").keys]
        if figure := _listed(section, change.holder, paths):
            yield (*change.holder, *narrower), figure._replace(is_net=False)
    if cause.manner == kinds.EVERY_CALL:
        yield (*change.holder[:2], kinds.EVERY_CALL), _FLAG


def _by_destination(
    cause: RootCause, holder: Path, tariff: Tariff, edition: Edition
) -> Iterator[tuple[Path, Figure | None]]:
    (service,), names = cause.key, _spelled_out(cause.destinations or _EVERYWHERE)
    if cause.kind != kinds.PRICE:
        # A prefix with a price of its own is metered as its network is, and so is a favourite.
        names += _priced_prefixes(service, names, tariff, edition)
        for network in sorted(set(names) & set(AT_HOME)) if cause.destinations else ():
            own: Path = (service, "favourite", network)
            yield own, _listed(tariff, holder, [own, own[:2]])
    for name in names:
        number, named = (name, None) if _is_prefix(name) else (None, name)
        keys = (name, *edition.destination(number, named).keys)
        yield (service, name), _listed(tariff, holder, [(service, key) for key in keys])


def _priced_prefixes(
    service: str, networks: list[str], tariff: Tariff, edition: Edition
) -> list[str]:
    priced = (path[-1] for path in tariff.figures if _is_prefix(path[-1]) and service in path)
    return [each for each in priced if edition.destination(each, None).network in networks]


def _listed(section: Section, holder: Path, paths: list[Path]) -> Figure | None:
    if not isinstance(section, Tariff):
        return section.figures.get(paths[0])
    own = [(*holder[2:], *path) for path in paths]  # those with no plan, or with one
    return section.figure_for(own) or section.figure_for(paths)


def _with_value(figure: Figure, cause: RootCause, value: tuple[int, ...]) -> Figure:
    figure = figure._replace(is_net=False, rivals=())  # an edition's figure has its VAT already
    if cause.kind == kinds.INTERVAL:
        return figure._replace(interval=(value[0], value[1]))
    if cause.kind == kinds.SETUP_FEE and cause.key[-1] != "setup":
        return figure._replace(setup=value[0])
    return figure._replace(value=value[0])


def _spelled_out(destinations: tuple[str, ...]) -> list[str]:
    return [each for name in destinations for each in (AT_HOME if name == "bih" else (name,))]


def _is_prefix(name: str) -> bool:
    return name.lstrip("+").isdecimal()


def _size(cause: RootCause, change: Change, edition: Edition) -> Figures:
    """An allowance's units, or a period's days."""
    listed = section_of(change.holder, edition).figures.get(cause.key, _FLAG)
    yield (*change.holder, *cause.key), listed._replace(value=change.value[0])


def _coverage(cause: RootCause, change: Change, edition: Edition) -> Figures:
    holder, key = change.holder, cause.key
    if cause.manner == kinds.LEFT_OUT:
        allowance = _ORIGINS[key[0] if key[1:] else holder[0]], holder[1], UNITS[key[-1]]
        for name in cause.destinations or ("all",):
            yield ("tariffs", "all", kinds.LEFT_OUT, *allowance, name), _FLAG
    elif not cause.destinations:
        yield from _size(cause, Change(holder, (0,)), edition)
    else:
        covered, named = set(_spelled_out(change.covers)), set(_spelled_out(cause.destinations))
        covered = covered | named if cause.manner == kinds.ADDED else covered - named
        yield (*holder, *key[:-1], f"{key[-1]}_to"), _FLAG._replace(value=tuple(sorted(covered)))
        # The table of numbers tells apart only the prefixes that some key ends in.
        yield from (((*holder, kinds.ADDED, name), _FLAG) for name in sorted(named))


def _duplicate(cause: RootCause, change: Change, edition: Edition) -> Figures:
    """Only twice the figure on one record is a matter of prices. A second record is a fact."""
    if cause.manner != kinds.DOUBLED:
        return
    for path, figure in edition.tariff(change.holder[1]).figures.items():
        if figure.is_price and any(_SERVICES.get(key, key) in cause.destinations for key in path):
            twice = {"value": 2 * figure.value, "setup": figure.setup and 2 * figure.setup}
            yield (*change.holder[:2], *path), figure._replace(is_net=False, **twice)


_EDITS: dict[str, Callable[[RootCause, Change, Edition], Figures]] = {
    **dict.fromkeys(kinds.RATE_KINDS, _rate),
    kinds.ALLOWANCE: _size,
    kinds.PERIOD: _size,
    kinds.COVERAGE: _coverage,
    kinds.DUPLICATE: _duplicate,
}

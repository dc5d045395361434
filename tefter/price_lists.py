"""Finding price lists: the built-in ones, the ledger's, and a user's files."""

from collections.abc import Iterator, Sequence
from functools import cache
from importlib import import_module
from itertools import product
from pathlib import Path

from domain.calendar import Instant, local
from domain.errors import InputError, system_cause
from domain.events.enums import Basis
from domain.line.timeline import Opening
from domain.names import folded, remedy
from domain.prices.book import PriceBook
from domain.prices.pricelist import Layer, PriceList, parse
from domain.registry import operators as registry
from domain.translation import tr

BUILT_IN = ("published", "example")
_LARGEST = 2 * 1024 * 1024


@cache
def built_in(name: str) -> PriceList:
    own = parse(_packaged("domain.prices", name), name, basis=Basis(name))
    if own.basis != Basis.PUBLISHED:
        return own
    parts = [parse(_operators_file(key, "prices"), name, own.basis) for key in registry.OPERATORS]
    layers = [layer for part in (*parts, own) for layer in part.layers]
    spans = dict.fromkeys((layer.start, layer.end) for layer in layers)
    return own._replace(layers=tuple(_merged(layers, *span) for span in spans))


def _merged(layers: list[Layer], start: Instant, end: Instant) -> Layer:
    alike = (layer.figures for layer in layers if (layer.start, layer.end) == (start, end))
    return Layer(start, end, {path: figure for each in alike for path, figure in each.items()})


def _operators_file(operator: str, name: str) -> str:
    return _packaged(f"domain.terms.{operator}", name)


def _packaged(package: str, name: str) -> str:
    """It is read by its path, since `importlib.resources` would slow every start."""
    folder = Path(import_module(package).__path__[0])
    return (folder / f"{name}.toml").read_text(encoding="utf-8")


def template(operator: str) -> str:
    """For an operator, named as people name it or by one of its tariffs or texts."""
    from domain.prices.schema import OPERATOR_NAMES, OPERATORS
    from projections.wording.price_template import in_spoken_language

    tariffs = {name: OPERATORS[terms] for name, terms in book_of().terms.items()}
    for name, found in (OPERATOR_NAMES | OPERATORS | tariffs).items():
        if folded(name) == folded(operator):
            return in_spoken_language(_operators_file(found, "template"))
    raise InputError(
        tr(
            'There is no template "{operator}". {remedy}',
            operator=operator,
            remedy=remedy(operator, OPERATORS.values()),
        )
    )


def load(source: str | Path) -> PriceList:
    """A built-in list by its name, or a file."""
    if source in BUILT_IN:
        return built_in(str(source))
    if source == Basis.INFERRED:
        raise InputError(
            tr(
                "Inferred prices are not a list until they are written down. Run `tefter prices "
                "infer --output prices.toml`, and give that file."
            )
        )
    from tefter.reading.text import decode_text

    path = Path(source)
    try:
        with path.open("rb") as file:
            data = file.read(_LARGEST + 1)
    except OSError as error:
        raise InputError(
            tr(
                'Cannot read the price list "{source}": {cause}. Give a TOML file, or "example" '
                "for the made-up prices.",
                source=source,
                cause=system_cause(error),
            )
        ) from None
    if len(data) > _LARGEST:
        raise InputError(
            tr(
                "{source} is over 2 MB, too large for a price list. Is it the right file?",
                source=source,
            )
        )
    return parse(decode_text(data, path.name), path.name)


def book_of(stored: Sequence[PriceList] = (), for_this_run: Sequence[PriceList] = ()) -> PriceBook:
    """Inferred and made-up prices only ever fill gaps, and a run's lists win over the ledger's."""
    examples = [each for each in (*stored, *for_this_run) if each.basis == Basis.EXAMPLE]
    return PriceBook(
        [each for each in (*stored, *for_this_run) if each.basis == Basis.INFERRED],
        [built_in("published")],
        examples[-1:],
        [each for each in stored if each.basis == Basis.PRICE_LIST],
        [each for each in for_this_run if each.basis == Basis.PRICE_LIST],
    )


def with_known_tariff(opening: Opening | None, book: PriceBook) -> Opening | None:
    """The opening, with its tariff's name as the price lists spell it."""
    if opening is None:
        return None
    if name := _tariff_named(opening.tariff, book):
        return opening._replace(tariff=name, plan=opening.plan and _plan_named(opening.plan, book))
    raise InputError(
        tr(
            '--tariff: "{tariff}" is not a known tariff. {remedy}',
            tariff=opening.tariff,
            remedy=remedy(opening.tariff, book.terms),
        )
    )


def _tariff_named(text: str, book: PriceBook) -> str | None:
    for name in book.terms:
        title = book.at(0).tariff(name).get("title", default=name)
        if folded(text) in (folded(name), folded(title)):
            return name
    from tefter.reading.notation.vocabulary import known_name

    return known_name(text, tuple(book.terms))


def _plan_named(text: str, book: PriceBook) -> str:
    from tefter.reading.notation.vocabulary import known_name

    names = (*book.names("plans"), *book.names("options"), *registry.SERVICE_CLAUSES)
    if name := known_name(text, names):
        return name
    advice = remedy(text, book.names("plans"))
    raise InputError(tr('--plan: "{plan}" is not a known plan. {remedy}', plan=text, remedy=advice))


def changes_anything(held: Sequence[PriceList], new: PriceList) -> bool:
    """A list that is already held counts again only if a later one has overridden some of it."""
    if not any(layer.figures for layer in new.layers):
        raise InputError(tr("{file} gives no figure. Fill it in before adding it.", file=new.file))
    book_of([*held, new])  # raises if the two do not go together
    copies = [place for place, each in enumerate(held) if each.layers == new.layers]
    if not copies:
        return new.basis != Basis.PUBLISHED
    own = {(layer.start, path) for layer in new.layers for path in layer.figures}
    later = [each for each in held[copies[-1] + 1 :] if each.basis == new.basis]
    return any(
        (layer.start, path) in own
        for each in later
        for layer in each.layers
        for path in layer.figures
    )


def shadows(held: Sequence[PriceList], new: PriceList) -> Iterator[str]:
    """Say where an older list wins over a new one, since its figures begin on a later date."""
    for older in (each for each in held if each.basis == new.basis):
        hidden = [
            (theirs.start, path)
            for ours, theirs in product(new.layers, older.layers)
            if ours.start < theirs.start < ours.end
            for path, figure in ours.figures.items()
            if path in theirs.figures and theirs.figures[path].value != figure.value
            if not any(e.start == theirs.start and path in e.figures for e in new.layers)
        ]
        if hidden:
            start, path = min(hidden)
            yield tr(
                "From {day}, the older list {older} still gives {key}, since a later date wins. To "
                "replace it, give {file} that date too, or take it back with `tefter undo "
                "{older}`.",
                day=local(start).date(),
                older=older.file,
                key=".".join(path),
                file=new.file,
            )

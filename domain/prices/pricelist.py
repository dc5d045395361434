"""Reading a price list's TOML text into dated layers of figures, each with its source."""

from collections import Counter
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from domain.calendar import NEVER, Instant, start_of
from domain.errors import InputError
from domain.events.enums import Basis
from domain.events.price import FINE_PER_KM
from domain.money import WITH_VAT
from domain.names import remedy
from domain.prices import schema, typed_values
from domain.prices.lenient_toml import document_of
from domain.prices.numbering import international
from domain.translation import joined, text_of, tr

Path = tuple[str, ...]
ALWAYS: Instant = -NEVER
VAT_RATE: Path = ("vat", "rate")
_MOST_ERRORS = 20


class Figure(NamedTuple):
    value: Any  # a price is in FINE_PER_KM, with VAT
    source: str
    basis: Basis
    is_price: bool = False
    interval: tuple[int, int] | None = None
    setup: int | None = None
    rivals: "tuple[Figure, ...]" = ()  # other prices that fit an inferred one's records as well
    is_net: bool = False  # given without VAT, so it follows a change in the rate

    def at_vat(self, percent: Fraction) -> "Figure":
        if not self.is_net:
            return self
        factor = (1 + percent / 100) / WITH_VAT
        return self._replace(
            value=round(self.value * factor), setup=self.setup and round(self.setup * factor)
        )


class Layer(NamedTuple):
    """Figures in force from `start` up to `end`."""

    start: Instant
    end: Instant
    figures: dict[Path, Figure]


class PriceList(NamedTuple):
    name: str
    file: str
    basis: Basis
    text: str
    layers: tuple[Layer, ...]
    blanks: int = 0  # values left empty, as in a template


def parse(text: str, file: str, basis: Basis = Basis.PRICE_LIST) -> PriceList:
    """Raise InputError with every fault found, each with its place."""
    document, reader = document_of(text, file), _Reader(file, basis)
    changes = document.pop("changes", [])
    if not isinstance(changes, list) or not all(isinstance(part, dict) for part in changes):
        raise InputError(
            tr("{file}: changes: start each change with [[changes]] and a from date.", file=file)
        )
    header = reader.header(document, {"source": file, "name": file})
    if header.get("checked") is False:
        basis = reader.basis = Basis.INFERRED
    layers = [reader.layer(document, header)]
    for number, change in enumerate(changes, 1):
        reader.place = f"changes[{number}]."
        if "from" not in change:
            reader.fault(("from",), tr("is missing. Give the day on which the change begins."))
        layers.append(reader.layer(change, reader.header(change, header)))
    if reader.faults:
        raise InputError(joined("\n", reader.faults[:_MOST_ERRORS]))
    return PriceList(header["name"], file, basis, text, tuple(layers), reader.blanks)


class _Reader:
    def __init__(self, file: str, basis: Basis) -> None:
        self.file, self.basis, self.place = file, basis, ""
        self.faults: list[str] = []
        self.figures: dict[Path, Figure] = {}
        self.adds_vat, self.blanks = False, 0

    def fault(self, path: Path, cause: str) -> None:
        self.faults.append(f"{self.file}: {self.place}{'.'.join(path)} " + cause)

    def value(self, path: Path, read: Callable[[object], Any], raw: object) -> Any:
        """None when it is bad, or left blank as in a template."""
        if isinstance(raw, str) and not raw.strip():
            self.blanks += 1
            return None
        try:
            return read(raw)
        except ValueError as error:
            shown = "{...}" if isinstance(raw, dict) else f'"{raw}"'
            self.fault(path, f"= {shown[:60]} " + text_of(error))
            return None

    def header(self, table: dict[str, Any], inherited: Mapping[str, Any]) -> dict[str, Any]:
        given = {
            key: self.value((key,), read, table.pop(key))
            for key, read in schema.HEADER.items()
            if key in table
        }
        header = {**inherited, **{key: value for key, value in given.items() if value is not None}}
        if header.get("format", schema.FORMAT) > schema.FORMAT:
            raise InputError(
                tr(
                    "{file} is a price list of format {header}, and this tefter reads up to "
                    "{format}. Upgrade tefter.",
                    file=self.file,
                    header=header["format"],
                    format=schema.FORMAT,
                )
            )
        return header

    def layer(self, table: dict[str, Any], header: Mapping[str, Any]) -> Layer:
        self.figures, self.adds_vat = {}, header.get("vat") == "excluded"
        start = start_of(header["from"]) if "from" in header else ALWAYS
        end = start_of(header["until"] + 1) if "until" in header else NEVER
        if end <= start:
            self.fault(
                ("until",), tr("is before from. Give the last day on which the prices hold.")
            )
        if "vat_rate" in table:
            self.entry(VAT_RATE, typed_values.percent, table.pop("vat_rate"), header["source"])
        self.table((), schema.BODY, table, header["source"])
        listed = (figure.value for path, figure in self.figures.items() if path[0] == "numbers")
        for entry, count in Counter(international(e) for each in listed for e in each).items():
            if count > 1:
                self.fault(
                    ("numbers",), tr('has "{entry}" twice. Keep it under one network.', entry=entry)
                )
        return Layer(start, end, self.figures)

    def table(self, path: Path, keys: Mapping[Any, Any], table: object, source: str) -> None:
        known = [key for key in keys if isinstance(key, str)]
        if not isinstance(table, dict):
            inside = f"{path[-1]}.{'bih' if 'bih' in known else next(iter(known), 'NAME')}"
            self.fault(
                path,
                tr("is a table, not one value. Write its keys, such as {inside}.", inside=inside),
            )
            return
        if "source" in table:
            source = self.value((*path, "source"), typed_values.text, table["source"]) or source
        named: schema.Named | None = keys.get(schema.ANY)
        for key, raw in table.items():
            if key in known:
                self.entry((*path, key), keys[key], raw, source)
            elif key == "source":
                continue
            elif named and named.fits(key):
                self.entry((*path, named.spelling(key)), named.schema, raw, source)
            elif path and key in schema.HEADER:
                self.fault((*path, key), tr("belongs at the top of the file, before any [table]."))
            else:
                hint = (
                    remedy(key, known if path else [*known, *schema.HEADER, "vat_rate"])
                    if known
                    else ""
                )
                other = (
                    " " + tr("A key may also be {example}.", example=tr(named.example))
                    if named
                    else ""
                )
                self.fault(
                    (*path, key), tr("is not a key of a price list. {hint}", hint=hint + other)
                )

    def entry(self, path: Path, kind: Any, raw: object, source: str) -> None:
        if isinstance(kind, dict):
            self.table(path, kind, raw, source)
        elif kind in schema.KEYS_OF:
            if figure := self.price(path, schema.KEYS_OF[kind], raw, source):
                self.keep(path, figure)
        elif (value := self.value(path, kind, raw)) is not None:
            if path[-1] == "notices":  # amounts, which follow their limit in having VAT added
                value = tuple(Decimal(f"{self.fine(each)}e-10") for each in value)
            self.keep(path, Figure(value, source, self.basis))

    def keep(self, path: Path, figure: Figure) -> None:
        if path in self.figures:
            self.fault(path, tr("is given twice, in two spellings. Keep one."))
        self.figures[path] = figure

    def price(self, path: Path, keys: Mapping[str, Any], raw: object, source: str) -> Figure | None:
        given, rivals = {}, []
        for key, part in (raw if isinstance(raw, dict) else {"price": raw}).items():
            place = (*path, key) if isinstance(raw, dict) else path
            if key in keys:
                given[key] = self.value(place, keys[key], part)
            elif key == "or":
                others = part if isinstance(part, list) else [part]
                rivals = [self.price(place, keys, other, source) for other in others]
            else:
                self.fault(place, tr("is not a key of a price. {remedy}", remedy=remedy(key, keys)))
        if "price" not in given:
            self.fault(path, tr("has no price. Add price = 0.20."))
        if given.get("price") is None:
            return None
        return Figure(
            self.fine(given["price"]),
            given.get("source") or source,
            self.basis,
            is_price=True,
            interval=given.get("interval") or given.get("step"),
            setup=None if given.get("setup") is None else self.fine(given["setup"]),
            rivals=tuple(filter(None, rivals)) if self.basis is Basis.INFERRED else (),
            is_net=self.adds_vat,
        )

    def fine(self, amount: Decimal) -> int:
        whole = int(amount * FINE_PER_KM)
        return int(whole * WITH_VAT) if self.adds_vat else whole

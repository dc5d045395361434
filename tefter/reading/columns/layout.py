"""Layouts: a short TOML file that maps someone else's table onto facts."""

import tomllib
from collections import Counter
from collections.abc import Iterable, Sequence
from importlib.resources import files
from itertools import chain
from pathlib import Path
from typing import Any

from attrs import Factory, evolve, fields_dict, frozen

from domain.errors import InputError, fault_at
from domain.names import folded, remedy
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import excerpt
from tefter.reading.columns.headers import COLUMNS, Meaning, qualified
from tefter.reading.columns.table_shape import Column, Shape, cleaned, value_key
from tefter.reading.notation.vocabulary import words
from tefter.reading.options import ReadOptions
from tefter.reading.text import decode_text

SHIPPED = ("asterisk", "freeswitch")
_SETTINGS = (
    "encoding", "sheet", "dates", "decimal", "timezone", "vat", "delimiter", "time_format",
)  # fmt: skip
_SUMMED = ("amount", "bonus", "charged", "duration", "volume", "quantity", "count")
_SPELT_OUT = {"s": "seconds", "min": "minutes", "bytes": "b", ",": "comma", ".": "point"}
_TABLES = ("columns", "constants", "values", "units", "skip")


@frozen
class Layout:
    name: str
    text: str
    columns: dict[str, str]  # ours, and the file's header
    constants: dict[str, str] = Factory(dict)
    values: dict[str, dict[str, str]] = Factory(dict)
    skip: dict[str, frozenset[str]] = Factory(dict)
    header: tuple[str, ...] = ()  # for a file that has none
    settings: dict[str, str] = Factory(dict)
    addends: dict[str, list[str]] = Factory(dict)  # the headers that are added to a column's own

    @property
    def headers(self) -> list[str]:
        """All that a file must have."""
        added = chain.from_iterable(self.addends.values())
        return list(dict.fromkeys((*self.columns.values(), *added, *self.skip)))

    def under(self, options: ReadOptions) -> ReadOptions:
        """The user's options, and the layout's where the user gave none."""
        names = set(fields_dict(ReadOptions)) - {"encoding"}
        mine = {k: v for k, v in self.settings.items() if k in names and not getattr(options, k)}
        return evolve(options, **mine)

    def absent_from(self, cells: Sequence[str]) -> list[str]:
        present = {_key(cell) for cell in cells}
        return [name for name in self.headers if _key(name) not in present]

    def shape(self, cells: Sequence[str]) -> Shape:
        header = cleaned(cells)
        places = {_key(name): index for index, name in reversed(list(enumerate(header)))}
        uses = Counter(map(_key, self.columns.values()))

        def column(ours: str, theirs: str) -> Column:
            index = places[_key(theirs)]
            meant = qualified(Meaning(ours, 1), words(theirs)[1:])
            values, is_shared = self.values.get(ours, {}), uses[_key(theirs)] > 1
            return Column(index, header[index], meant, values, is_spare=is_shared)

        def summed(ours: str, theirs: str) -> Column:
            others = (each for each in self.addends.get(ours, ()) if _key(each) in places)
            return evolve(column(ours, theirs), addends=tuple(column(ours, e) for e in others))

        columns = {
            ours: summed(ours, theirs)
            for ours, theirs in self.columns.items()
            if _key(theirs) in places
        }
        skips = tuple((places[_key(k)], v) for k, v in self.skip.items() if _key(k) in places)
        shape = Shape(header, columns, skips=skips, from_layout=True, is_ragged=bool(self.header))
        for name, value in self.constants.items():
            shape = shape.with_constant(name, value)
        return shape


def _key(header: str) -> str:
    header = header.strip()[: limits.VALUE_LENGTH]
    return folded(header) or header


def load_layout(name: str) -> Layout:
    if name.lower() in SHIPPED and not Path(name).is_file():
        data = (
            files("tefter.reading.columns").joinpath("layouts", f"{name.lower()}.toml").read_bytes()
        )
    else:
        try:
            with Path(name).open("rb") as file:
                data = file.read(limits.MB + 1)
        except (OSError, ValueError):
            raise InputError(
                tr(
                    'No layout "{name}". {advice} Or give a TOML file.',
                    name=excerpt(name),
                    advice=remedy(name, SHIPPED),
                )
            ) from None
    if len(data) > limits.MB:
        raise InputError(tr("{name}: this is too long for a layout. Check the path.", name=name))
    text = decode_text(data, name)
    try:
        return _LayoutParser(name).layout(text, tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr(
                '{name}: this is not TOML: {error}. Write each line as key = "value".',
                name=name,
                error=error,
            )
        ) from None


@frozen
class _LayoutParser:
    name: str

    def layout(self, text: str, document: dict[str, Any]) -> Layout:
        document = self._table("", document, (*_SETTINGS, *_TABLES, "header"))
        headers = self._headers(document.get("columns", {}))
        columns = {ours: theirs[0] for ours, theirs in headers.items()}
        constants = self._texts("constants", document.get("constants", {}), COLUMNS)
        values = self._table("values", document.get("values", {}), columns)
        skip = self._table("skip", document.get("skip", {}), None)
        layout = Layout(
            self.name,
            text,
            columns,
            constants,
            values={
                name: {value_key(k): v for k, v in self._texts(f"values.{name}", table).items()}
                for name, table in values.items()
            },
            skip={
                k: frozenset(map(value_key, self._list(f"skip.{k}", v))) for k, v in skip.items()
            },
            header=tuple(self._list("header", document.get("header", []))),
            settings=self._settings(document),
            addends={ours: theirs[1:] for ours, theirs in headers.items() if theirs[1:]},
        )
        self._check(layout)
        return layout

    def _headers(self, table: object) -> dict[str, list[str]]:
        """Return the file's headers for each of our columns: one, or several to add up."""
        found = {}
        for ours, theirs in self._table("columns", table, (*COLUMNS, "date")).items():
            headers = self._list(place := f"columns.{ours}", theirs)
            if not headers or (headers[1:] and ours not in _SUMMED):
                advice = tr("Only these can be added up: {names}.", names=", ".join(_SUMMED))
                raise self._fault(place, tr("it needs one header"), advice)
            if len(set(map(_key, headers))) < len(headers):
                raise self._fault(place, tr("it adds a column to itself"), tr("Name each once."))
            found["at" if ours == "date" else ours] = headers
        return found

    def _check(self, layout: Layout) -> None:
        if "at" not in layout.columns:
            raise self._fault(
                "columns", tr("no column gives the time"), tr('Add at = "its header".')
            )
        if "event" not in layout.columns | layout.constants:
            advice = tr('Add event = "its header", or event = "call" under [constants].')
            raise self._fault("columns", tr("nothing gives the event"), advice)
        for name in layout.columns.keys() & layout.constants.keys():
            raise self._fault(
                f"constants.{name}", tr("it is a column too"), tr("Remove one of the two.")
            )
        for name in layout.absent_from(layout.header) if layout.header else ():
            raise self._fault(
                "header", tr('it lacks "{name}"', name=name), remedy(name, layout.header)
            )

    def _settings(self, document: dict[str, Any]) -> dict[str, str]:
        settings = {key: self._text(key, document[key]) for key in _SETTINGS if key in document}
        units = self._texts("units", document.get("units", {}), ("duration", "volume"))
        settings |= {f"{name}_unit": unit for name, unit in units.items()}
        settings = {key: self._one_of_its_choices(key, value) for key, value in settings.items()}
        delimiter = settings.get("delimiter", ",")
        if len(delimiter) != 1 or delimiter in '"\r\n\0 ':
            raise self._fault("delimiter", tr("it is not one sign"), 'Write ";", "," or "\\t".')
        return settings

    def _one_of_its_choices(self, key: str, value: str) -> str:
        option = fields_dict(ReadOptions).get(key)
        if not option or not (choices := option.metadata["choices"]):
            return value
        given = folded(_SPELT_OUT.get(value.lower(), value))
        if not (found := [str(choice) for choice in choices if folded(choice) == given]):
            raise self._fault(
                key, tr('"{settings}" is unknown', settings=value), remedy(given, choices)
            )
        return found[0]

    def _table(self, place: str, table: object, keys: Iterable[str] | None) -> dict[str, Any]:
        if not isinstance(table, dict):
            raise self._fault(
                place,
                tr("it is not a table"),
                tr("Write [{place}] and its keys below.", place=place),
            )
        if keys is None:
            return table
        known = {folded(key): key for key in keys}
        for key in table:
            if folded(key) not in known:
                advice = remedy(key, known.values())
                if folded(key) in map(folded, (*_SETTINGS, "header")):
                    advice = tr("Move it above the first [table].")
                raise self._fault(f"{place}.{key}".lstrip("."), tr("unknown key"), advice)
        return {known[folded(key)]: value for key, value in table.items()}

    def _texts(
        self, place: str, table: object, keys: Iterable[str] | None = None
    ) -> dict[str, str]:
        entries = self._table(place, table, keys).items()
        return {key: self._text(f"{place}.{key}", value) for key, value in entries}

    def _list(self, place: str, value: object) -> list[str]:
        return [self._text(place, item) for item in (value if isinstance(value, list) else [value])]

    def _text(self, place: str, value: object) -> str:
        if not isinstance(value, str | int):
            raise self._fault(place, tr("it is not text"), tr("Put it in quotation marks."))
        return str(value).strip(" ")

    def _fault(self, place: str, cause: str, advice: str) -> InputError:
        return InputError(fault_at(f"{self.name}, {excerpt(place)}", cause, advice))

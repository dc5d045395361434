"""A table from fields that follow one another, as a phone's browser or a PDF viewer copies them."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import filterfalse, groupby, pairwise
from operator import attrgetter

from domain.names import folded
from tefter.reading.formats.interface import BillWords, Row
from tefter.reading.formats.pasted.field_groups import Group, grouped, has, is_a_record
from tefter.reading.formats.pasted.loose_fields import LOOKS, Field, Look, fields_in, is_a_service
from tefter.reading.notation.services import event_of

# The columns of fields that no label or header names.
_USUAL = {
    Look.DATE: ["Datum"], Look.CLOCK: ["Vrijeme"], Look.SERVICE: ["Usluga"],
    Look.NUMBER: ["Pozvani broj"], Look.MEASURE: ["Trajanje / količina"],
    Look.AMOUNT: ["Iznos", "Stanje"], Look.STATUS: ["Status"],
}  # fmt: skip
_DETAIL, _OTHER = "Kategorija", "Ostalo"
_DELIMITED = re.compile(r'(?:;.*){2}|(?:[^\d\s],\S.*){2}|","|^\D*\t\D*\t\D*$')
ROW_NUMBERS = ("rb", "rbr", "br", "no", "")  # the header of the rows' numbers
_LONGEST_HEADER, _LEAST_HEADERS = 6, 3  # words in one, and headers in a table


def loose_rows(lines: list[str], known: BillWords) -> list[Row] | None:
    """Return the titles, a header and the rows, if the text is a listing."""
    filled = {row: line.strip() for row, line in enumerate(lines, 1) if line}
    header, rows = _header_in_lines(filled, known) or _header_in_a_line(filled, known)
    lines = ["" if row in rows else line for row, line in enumerate(lines, 1)]
    # A table whose header is not known needs a layout, since its figures may mean anything.
    if any(_DELIMITED.search(line[:300]) for line in lines):
        return None
    groups = grouped(list(fields_in(lines, known)))
    return list(_Columns(header, known, groups).rows(lines)) if groups else None


def _header_in_lines(filled: dict[int, str], known: BillWords) -> tuple[list[str], set[int]] | None:
    """Return a header that has a line for each name, and the rows where it stands."""
    runs = (list(run) for _, run in groupby(filled, lambda row: bool(known.column_of(filled[row]))))
    found = [run for run in runs if _is_header([filled[row] for row in run], known)]
    if not found:
        return None
    names = [*filterfalse(is_a_service, dict.fromkeys(filled[row] for row in found[0]))]
    return names, {row for run in found for row in run if filled[row] in names}


def _header_in_a_line(filled: dict[int, str], known: BillWords) -> tuple[list[str], set[int]]:
    split = {row: _names_in(text.split(), known) for row, text in filled.items() if len(text) < 300}
    found = {row: names for row, names in split.items() if _is_header(names, known)}
    return next(iter(found.values()), []), set(found)


def _is_header(names: list[str], known: BillWords) -> bool:
    is_long = len(names) >= _LEAST_HEADERS
    return is_long and all(map(known.column_of, names)) and known.is_header(names)


def _names_in(words: list[str], known: BillWords) -> list[str]:
    """Split "Datum Pozvani broj Iznos (KM)" into its headers, if it holds nothing else."""
    names: list[str] = []
    words = words[1:] if words and folded(words[0]) in ROW_NUMBERS else words
    while words and not words[0][0].isdigit():
        tried = (" ".join(words[:length]) for length in range(_LONGEST_HEADER, 0, -1))
        if not (name := next(filter(known.column_of, tried), None)):
            break
        names, words = [*names, name], words[len(name.split()) :]
    return [] if words else names


class _Columns:
    """Gives each field its column: by its label, by the header, or else the usual one."""

    def __init__(self, header: list[str], known: BillWords, groups: list[Group]) -> None:
        self._known, self._groups = known, groups
        named: dict[Look | None, list[str]] = {}
        for name in header:
            named.setdefault(LOOKS.get(known.column_of(name) or ""), []).append(name)
        if named.get(Look.MEASURE, [])[1:]:
            del named[Look.MEASURE]  # a figure does not show which, and the usual one holds any
        self._by_look = {look: named.get(look) or usual for look, usual in _USUAL.items()}
        clocks = ([field.text.zfill(5) for field in _bare_clocks(group)] for group in groups)
        orders = [each[0] < each[1] for each in clocks if each[1:]]
        self._time_is_last = 2 * sum(orders) > len(orders)  # calls are short, and made by day

    def rows(self, lines: list[str]) -> Iterator[Row]:
        records = [self._cells(group) if is_a_record(group) else {} for group in self._groups]
        header = self._header(records)
        first = next(filter(None, records), None)
        for group, cells in zip(self._groups, records, strict=True):
            if cells is first:
                yield group[0].row - 1, header
            if cells:
                yield group[0].row, [cells.get(name, "") for name in header]
            else:
                yield from _as_titles(group, lines)

    def _header(self, records: list[dict[str, str]]) -> list[str]:
        """A balance that only the first or the last record has is the page's, and not its own."""
        filled, column_of = list(filter(None, records)), self._known.column_of
        counts = Counter(name for cells in filled for name in cells)
        names = (e for e in counts if column_of(e) != "balance" or counts[e] > 1)
        return sorted(names, key=lambda name: column_of(name) != "at")

    def _cells(self, group: Group) -> dict[str, str]:
        cells: dict[str, str] = {}
        for field in _with_service(_with_short_number(_with_one_time(self._with_durations(group)))):
            name = field.label or self._free_column(field, cells)
            cells[name] = f"{cells[name]} {field.text}" if name in cells else field.text
        return cells

    def _with_durations(self, group: Group) -> Group:
        clocks = _bare_clocks(group)
        if clocks and not _has_its_time(group):
            clocks.remove((_after_a_date(group) or clocks)[-1 if self._time_is_last else 0])
        return [e._replace(look=Look.MEASURE) if e in clocks else e for e in group]

    def _free_column(self, field: Field, cells: dict[str, str]) -> str:
        if field.look is Look.DETAIL:
            return _DETAIL
        return next((e for e in self._by_look.get(field.look, ()) if e not in cells), _OTHER)


def _bare_clocks(group: Group) -> Group:
    return [field for field in group if field.look is Look.CLOCK and not field.label]


def _has_its_time(group: Group) -> bool:
    """Say whether a date or a label already gives the time of day."""
    others = (field for field in group if field not in _bare_clocks(group))
    return any(field.look in (Look.DATE, Look.CLOCK) and ":" in field.text for field in others)


def _after_a_date(group: Group) -> Group:
    return [b for a, b in pairwise(group) if a.look is Look.DATE and b in _bare_clocks(group)]


def _with_one_time(group: Group) -> Group:
    """Give the date its time, since some records may have both on one line and some not."""
    clock = next((field for field in group if field.look is Look.CLOCK), None)
    if not clock or not has(group, Look.DATE):
        return group
    others = (field for field in group if field is not clock)
    return [e._replace(text=f"{e.text} {clock.text}") if e.look is Look.DATE else e for e in others]


def _with_service(group: Group) -> Group:
    """A record's words that name no known service are its service all the same, and a bad one."""
    words = (field for field in group if field.look in (Look.DETAIL, Look.TEXT))
    name = None if has(group, Look.SERVICE) else next(words, None)
    return [field._replace(look=Look.SERVICE) if field is name else field for field in group]


def _with_short_number(group: Group) -> Group:
    """In a record with no other number, "122" is the one that was dialled."""
    service = next((field.text for field in group if field.look is Look.SERVICE), "")
    if has(group, Look.NUMBER) or event_of(service) not in ("call", "sms", "mms"):
        return group
    short = next((e for e in group if not e.label and re.fullmatch(r"1\d{2,4}", e.text)), None)
    return [field._replace(look=Look.NUMBER) if field is short else field for field in group]


def _as_titles(group: Group, lines: list[str]) -> Iterator[Row]:
    """A total and its amount are one row. Any other line stands by itself, with its label."""
    if group[1:] and group[0].look is Look.ASIDE:
        yield group[0].row, [f"{group[0].text.rstrip(':')}: {group[1].text}"]
        return
    for row, own in groupby(group, attrgetter("row")):
        label, line = next(own).label, lines[row - 1].strip()
        yield row, [line if line.startswith(label) else f"{label}: {line}"]

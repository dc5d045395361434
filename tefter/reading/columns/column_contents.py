"""What a table's first rows show about columns that its header leaves in doubt."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import permutations

from attrs import evolve

from domain.names import folded
from tefter.reading import limits
from tefter.reading.columns.headers import Meaning, meaning
from tefter.reading.columns.table_shape import Column, Shape, cleaned
from tefter.reading.notation.services import event_of
from tefter.reading.notation.vocabulary import DIRECTIONS, ROAMING, words

Rows = Sequence[Sequence[str]]
_PHONE_NUMBER = re.compile(r"['=\"(+ ]*(?:\d[ /().-]{0,3}){5}")
_CLOCK = re.compile(r"\d\d?:\d\d(?::\d\d)?")
_TIME_OF_DAY = re.compile(r"(?i)\d\d?[:.]\d\d(?::\d\d)? ?(?:h|[ap]m)?")
_DATE = re.compile(r"\d[-./] ?\d\d?[-./] ?\d")
_TIMED = re.compile(r"\d[ T.]+(?!0?0:00(?::00)?$)\d\d?:\d\d")
_TIME_WORDS = [[word] for word in words("vrijeme vreme time od from početak start sat")]
_BILLED = [[word] for word in words("obračunato naplaćeno charged")]
_MEASURE = re.compile(r"(?i)\d+:[\d:]+|[\d.,]+ ?(?:s|sek|sec|min|[kmg]b)\.?")
_VAT = re.compile("(?:iznos)?(?:pdva?|vat|porez)(?:amount)?(?:17)?(?:u?km|bam)?")
_RATE = re.compile(r"(?:17|0)(?:[.,]0+)? ?%?")
_MEASURES = ("volume", "quantity", "count")
# A "Bonus" may be minutes, or money on an account of its own, which no balance shows.
_ONLY_BY_LAYOUT = ("bonus", "receiver", "spend", "stated_by")


def joined_header(first: Sequence[str], second: Sequence[str]) -> list[str] | None:
    """A header that goes on in the next row, as "Trajanje" above "(min)"."""
    if re.search(r"\d", "".join(second)) or len(second) > limits.COLUMNS:
        return None
    upper, lower = list(cleaned(first)), cleaned(second)
    upper += [""] * (len(lower) - len(upper))
    joined, above, understood = list(upper), "", 0
    for index, text in enumerate(lower):
        above = upper[index] or above  # a merged cell has its text in the first of its columns
        if not words(text):
            continue
        if meaning(both := f"{above} {text}"):
            joined[index], understood = both, understood + 1
        elif not meaning(upper[index]):
            joined[index], understood = text, understood + bool(meaning(text))
    filled = sum(map(bool, lower))
    is_heading = filled == 1 and bool(lower[0])
    return joined if 2 * understood > filled and not is_heading else None


def settled(shape: Shape, rows: Rows) -> Shape:
    """Only for someone else's table: ours is taken at its word."""
    at = shape.columns["at"].index
    rows = [row for row in rows if at < len(row) and row[at].strip(" '")[:1].isdigit()]
    columns = {name: each for name, each in shape.columns.items() if name not in _ONLY_BY_LAYOUT}
    used = {column.index for column in columns.values()}
    spare = [
        Column(index, header, meaning(header) or Meaning("", 1))
        for index, header in enumerate(shape.header)
        if index not in used
    ]
    _settle_times(columns, spare, rows)
    _choose_line(columns, rows)
    _choose_party(columns, spare, rows)
    _find_direction(columns, spare, rows)
    _find_event(columns, spare, rows)
    _find_roaming(columns, spare, rows)
    _pass_over_billed_units(columns, spare, rows)
    vat_beside = _settle_vat(columns, spare, rows)
    _pass_over_unit_price(columns, rows)
    only_calls = _holds_only_calls(columns, rows)
    return evolve(shape, columns=columns, holds_only_calls=only_calls, vat_beside=vat_beside)


def _holds_only_calls(columns: dict[str, Column], rows: Rows) -> bool:
    if not {"to", "duration"} <= columns.keys() or not columns.keys().isdisjoint(_MEASURES):
        return False
    return 0 < len(rows) == len(_filled(columns["duration"], rows))


def _pass_over_billed_units(columns: dict[str, Column], spare: list[Column], rows: Rows) -> None:
    """Beside a column of money, "Obračunato" may be the seconds or the data that were billed."""
    billed = columns.get("charged")
    if not billed or words(billed.header) not in _BILLED:
        return
    others = _meaning("charged", spare)
    money = others[0] if others else columns.get("amount")
    if money and _are_units_beside(money, billed, rows):
        del columns["charged"]
        if others:
            columns["charged"] = money


def _are_units_beside(money: Column, billed: Column, rows: Rows) -> bool:
    if not any(re.search(r"\d[.,]\d", cell) for cell in _filled(money, rows)):
        return False
    cells = _filled(billed, [row for row in rows if _filled(money, [row])])
    are_seconds = all(map(str.isdecimal, cells)) and "60" in cells
    return are_seconds or any(_MEASURE.fullmatch(cell[:50]) for cell in cells)


def _meaning(name: str, columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.meaning.column == name]


def _settle_vat(columns: dict[str, Column], spare: list[Column], rows: Rows) -> str | None:
    """Go by the column that has VAT in it. Returns the header of VAT if that leaves a doubt."""
    if not (vat := _column_of_vat(spare, rows)):
        return None
    taxed, tax = [row for row in rows if _sum(vat, [row])], _sum(vat, rows)
    money = [*filter(None, map(columns.get, ("charged", "amount"))), *_meaning("charged", spare)]
    for net, gross in permutations(money, 2):
        if _differ_by(tax, net, gross, taxed):
            _go_by(gross, net, columns, rows)
            return None
    # VAT is 17 % of a cost without it, and 14.5 % of one with it.
    return vat.header if money and tax > _sum(money[0], taxed) * Decimal("0.15") else None


def _column_of_vat(spare: list[Column], rows: Rows) -> Column | None:
    """Return the column with the amount of VAT, and not with its rate."""
    vat = next((each for each in spare if _VAT.fullmatch(folded(each.header))), None)
    return vat if vat and _sum(vat, rows) and not _all(vat, rows, _RATE.fullmatch) else None


def _differ_by(tax: Decimal, net: Column, gross: Column, rows: Rows) -> bool:
    without, rounding = _sum(net, rows), len(rows) * Decimal("0.005")
    return bool(without) and abs(without + tax - _sum(gross, rows)) <= rounding < tax


def _go_by(gross: Column, net: Column, columns: dict[str, Column], rows: Rows) -> None:
    has_every_row = all(_filled(gross, [row]) for row in rows if _filled(net, [row]))
    if columns.get("amount") is net and has_every_row:
        del columns["amount"]
    columns["charged"] = gross


def _sum(column: Column, rows: Rows) -> Decimal:
    figures = (re.search(r"\d+(?:[.,]\d+)?", cell[:50]) for cell in _filled(column, rows))
    return sum((Decimal(each[0].replace(",", ".")) for each in figures if each), Decimal())


def _pass_over_unit_price(columns: dict[str, Column], rows: Rows) -> None:
    price, amount = columns.get("charged"), columns.get("amount")
    if not (price and amount and price.may_be_unit_price) or amount.meaning.without_vat:
        return
    if any(_filled(price, [row]) and _filled(amount, [row]) for row in rows):
        del columns["charged"]


def _filled(column: Column, rows: Rows) -> list[str]:
    cells = (row[column.index].strip() for row in rows if column.index < len(row))
    return [cell for cell in cells if cell.strip("-/")]


def _holds_numbers(column: Column, rows: Rows) -> bool:
    cells = _filled(column, rows)
    return any(_PHONE_NUMBER.match(cell) for cell in cells)


def _all(column: Column, rows: Rows, test: Callable[[str], object]) -> bool:
    cells = _filled(column, rows)
    return bool(cells) and all(test(cell[: limits.VALUE_LENGTH]) for cell in cells)


def _settle_times(columns: dict[str, Column], spare: list[Column], rows: Rows) -> None:
    at, time = columns["at"], columns.get("time")
    if _all(at, rows, _TIME_OF_DAY.fullmatch):
        if not time and (dates := _column_of_dates(spare, rows)):
            columns["at"], columns["time"] = dates, at  # "Start date" beside "Start time"
    elif not _all(at, rows, _TIMED.search):
        if clocks := time or _column_of_clocks([*spare, columns.get("caller")], rows):
            columns["time"] = clocks
    elif time and "duration" not in columns and not _repeats(time, at, rows):
        columns["duration"] = columns.pop("time")  # "Vrijeme" is also how long it took


def _column_of_dates(spare: list[Column], rows: Rows) -> Column | None:
    dated = [each for each in spare if _all(each, rows, _DATE.search)]
    return next(iter(_meaning("at", dated) or dated * (len(dated) == 1)), None)


def _column_of_clocks(columns: list[Column | None], rows: Rows) -> Column | None:
    named = (each for each in columns if each and words(each.header)[:1] in _TIME_WORDS)
    return next((each for each in named if _all(each, rows, _CLOCK.fullmatch)), None)


def _repeats(time: Column, at: Column, rows: Rows) -> bool:
    return _all(time, rows, lambda clock: any(clock[:5] in row[at.index] for row in rows))


def _find_direction(columns: dict[str, Column], spare: list[Column], rows: Rows) -> None:
    caller = columns.get("caller")
    if caller and _all(
        caller, rows, lambda cell: _CLOCK.fullmatch(cell) or folded(cell) in DIRECTIONS
    ):
        spare.append(columns.pop("caller"))  # "Od" may be a time, and "O/D" a direction
    for column in spare if "event" in columns else ():
        if _all(column, rows, lambda cell: len(cell) > 1 and folded(cell) in DIRECTIONS):
            columns.setdefault("direction", column)


def _find_roaming(columns: dict[str, Column], spare: list[Column], rows: Rows) -> None:
    """A column such as "Zona" may be all that tells roaming from use at home."""
    if not columns.keys().isdisjoint(["roaming", "detail"]):
        return
    for column in spare:
        starts = {tuple(words(cell[: limits.VALUE_LENGTH])[:1]) for cell in _filled(column, rows)}
        if column not in columns.values() and any((word,) in starts for word in ROAMING):
            columns["detail"] = column
            return


def _choose_line(columns: dict[str, Column], rows: Rows) -> None:
    """ "Broj" may count the rows, and "Korisnik" may hold numbers."""
    line = columns.get("line")
    if line and line.meaning.column == "to" and not _holds_numbers(line, rows):
        del columns["line"]
    holder = columns.get("holder")
    if (
        holder
        and columns.keys().isdisjoint(["line", "caller"])
        and _all(holder, rows, _PHONE_NUMBER.match)
    ):
        columns["line"] = columns.pop("holder")


def _choose_party(columns: dict[str, Column], spare: list[Column], rows: Rows) -> None:
    """ "Odredište" may name a network or a town."""
    if "to" in columns and not _holds_numbers(columns["to"], rows):
        for other in _meaning("to", spare):
            if _holds_numbers(other, rows):
                columns["to"] = other
                return


def _find_event(columns: dict[str, Column], spare: list[Column], rows: Rows) -> None:
    """A column that names services is the event, whatever its header."""
    if "event" in columns and _share_of_services(columns["event"], rows) > 0.5:
        return
    others = [columns[name] for name in ("detail", "note") if name in columns]
    for column in (*others, *spare):
        if _share_of_services(column, rows) > 0.9:
            for name in [name for name, each in columns.items() if each is column]:
                del columns[name]
            if "event" in columns:
                columns["detail"] = columns["event"]
            columns["event"] = column
            return


def _share_of_services(column: Column, rows: Rows) -> float:
    known = sum(bool(event_of(cell)) for cell in _filled(column, rows))
    return known / max(len(rows), 1)

"""The fields in lines of text, each told by its label or by its look."""

import re
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from tefter.reading import limits
from tefter.reading.formats.interface import BillWords
from tefter.reading.notation.services import event_of
from tefter.reading.notation.statuses import status
from tefter.reading.notation.usage_phrases import usage
from tefter.reading.notation.vocabulary import words


class Look(StrEnum):
    DATE = "date"  # perhaps with its time
    CLOCK = "clock"  # a time of day, or a duration
    SERVICE = "service"
    NUMBER = "number"
    MEASURE = "measure"
    AMOUNT = "amount"
    DETAIL = "detail"  # as "Roaming" or "Dolazni"
    STATUS = "status"
    TEXT = "text"
    ASIDE = "aside"  # a total, a header or a remark, which ends a record


class Field(NamedTuple):
    look: Look
    text: str
    row: int
    label: str = ""
    follows_a_gap: bool = False  # an empty line


_LETTERS = r"[^\W\d_]"
_TIME = r"\d\d?:\d\d(?::\d\d)?"
_DAY = (
    r"\d\d?\.[ ]?\d\d?\.[ ]?\d{4}|\d\d?[./-]\d\d?[./-](?:\d{4}|\d\d)|\d{4}-\d\d-\d\d"
    rf"|\d\d?\.?[ ]{_LETTERS}{{3,10}}\.?[ ]\d{{4}}"
)
_UNIT = r"(?:h|s|sek|sec|min|m|[kmg]?b|kom|x|с|сек|мин|[кмг]б|ком)\b\.?"
_CURRENCY = r"(?:KM|BAM|КМ|EUR|€)"
_DIGIT = r"[\dx*]"
_FIELD = re.compile(
    rf"""(?<![\w:.,+-])(?:
     (?P<date>(?:{_DAY})\.?(?:[ ](?:god\.?|godine))?(?:,?[ ](?:[uу-][ ])?{_TIME}(?:[ ]?h\b)?)?)
    |(?P<measure>(?:\d+(?:[.,]\d+)*[ ]?{_UNIT}[ ]?)+|{_TIME}[ ]?min\b|^\d+[ ](?:sms|mms)$)
    |(?P<clock>{_TIME}(?:[ ]?h\b)?)
    |(?P<amount>(?:[-+−–][ ]?)?(?:\d+(?:[.,]\d+)*[ ]?{_CURRENCY}|{_CURRENCY}[ ]?-?\d+[.,]\d+
        |\d+[.,]\d\d+(?![.,]\d))
        |besplatno|бесплатно|gratis|(?:iz|u)[ ]paket[au]$|^uklju[čc]eno$)
    |(?P<number>(?:(?:\+|00)?387[ ]?|0)[3-9]\d[ /-]?{_DIGIT}{{3}}[ -]?{_DIGIT}{{3,4}}
        |0\d\d(?:[ ]\d\d){{2,3}}(?![:.,])|(?:\+|00)\d{{2,3}}(?:[ ]?\d{{2,4}}(?![:.,]\d)){{2,4}}
        |0\d{{5,9}}|\*[\d*]+\#?)
    )(?!\w)""",
    re.VERBOSE | re.IGNORECASE,
)
_ROW_NUMBER = re.compile(rf"^\d{{1,4}}[.)]?\s+(?=(?:{_DAY}))")
_BARE = re.compile(r"(?:^|(?<= ))\d{1,9}$")
_SEPARATORS = " \t•·|,:–—-/"
_DAYS_BY_NAME = {*words("danas jučer juče prekjučer prekjuče today yesterday")}
LOOKS = {
    "at": Look.DATE, "time": Look.CLOCK, "event": Look.SERVICE, "to": Look.NUMBER,
    **dict.fromkeys(["duration", "quantity", "volume", "count"], Look.MEASURE),
    **dict.fromkeys(["charged", "amount", "balance"], Look.AMOUNT),
}  # fmt: skip


def fields_in(lines: list[str], known: BillWords) -> Iterator[Field]:
    label, follows_a_gap = "", True
    for row, line in enumerate(map(str.strip, lines), 1):
        if not line:
            follows_a_gap = follows_a_gap or not label
        elif not label and _is_a_label(line, lines[row : row + 2], known):
            label = line.rstrip(": ")
        else:
            found = [_labelled(label, line, row, known)] if label else _of_line(line, row, known)
            yield from (field._replace(follows_a_gap=follows_a_gap) for field in found)
            label, follows_a_gap = "", False


def _is_a_label(line: str, below: list[str], known: BillWords) -> bool:
    """A header on a line of its own labels the next line, if that looks like its value."""
    value = next(filter(None, map(str.strip, below)), "")
    column = known.column_of(line.rstrip(": "))
    if not (column and value) or known.names_total(line) or is_a_service(line):
        return False
    if column not in LOOKS:
        is_a_field = _possible_looks(value) != {Look.SERVICE} or known.column_of(value)
        return _is_a_number(value) if column == "line" else not (is_a_field or event_of(value))
    return LOOKS[column] in _possible_looks(value)


def is_a_service(label: str) -> bool:
    """ "SMS" and "Uplata" are headers too."""
    return event_of(label) not in (None, "balance")


def _is_a_number(value: str) -> bool:
    return Look.NUMBER in _possible_looks(value)


def _possible_looks(value: str) -> set[Look]:
    if not (match := _FIELD.fullmatch(value)):
        return {Look.MEASURE if value.isdecimal() else Look.SERVICE}
    look = Look(match.lastgroup or "")
    return {look, {Look.CLOCK: Look.MEASURE, Look.DATE: Look.CLOCK}.get(look, look)}


def _labelled(label: str, value: str, row: int, known: BillWords) -> Field:
    column = known.column_of(label) or ""
    look = LOOKS.get(column, Look.ASIDE if column == "line" else Look.STATUS)
    is_dated = look is Look.CLOCK and re.match(_DAY, value)
    return Field(Look.DATE if is_dated else look, value, row, label)


def _of_line(line: str, row: int, known: BillWords) -> list[Field]:
    label, *value = re.split(r": +|:?\t+", line, maxsplit=1)
    is_remark = len(re.findall(_DAY, line)) > 1 or len(line) > 2 * limits.VALUE_LENGTH
    if is_remark or known.names_total(line):
        return [Field(Look.ASIDE, line, row)]
    if value and known.column_of(label) and not is_a_service(label) and "\t" not in value[0]:
        return [_labelled(label, value[0], row, known)]
    return list(_by_look(line, row, known))


def _by_look(line: str, row: int, known: BillWords) -> Iterator[Field]:
    if event_of(line) and not re.search(r"^\d|\d[.,:]\d|\d{3} ?\d{3}|KM", line):
        yield Field(_look_of_words(line), line, row)  # "Internet 2GB" is one name
        return
    line, position = _ROW_NUMBER.sub("", line), 0
    for match in _FIELD.finditer(line):
        before, text = line[position : match.start()], match[0].strip()
        if _is_a_label(label := before.strip(_SEPARATORS), [text], known):
            yield _labelled(label, text, row, known)
        else:
            yield from _between(before, row, follows_a_field=bool(position))
            yield Field(Look(match.lastgroup or ""), text, row)
        position = match.end()
    yield from _between(line[position:], row, follows_a_field=bool(position))


def _between(text: str, row: int, *, follows_a_field: bool) -> Iterator[Field]:
    for part in re.split(r"\t| {2,}| [•·|] ", text):
        part = part.strip(_SEPARATORS)
        bare = _BARE.search(part) if follows_a_field or part.isdecimal() else None
        if name := part[: bare.start()].strip() if bare else part:
            yield Field(_look_of_words(name), name, row)
        if bare:
            yield Field(Look.MEASURE, bare[0], row)


def _look_of_words(text: str) -> Look:
    parts = words(text)
    said = usage(parts)
    if said and not said.event and (said.direction or said.roaming):
        return Look.DETAIL
    if event_of(text):
        return Look.SERVICE
    if not _DAYS_BY_NAME.isdisjoint(parts[:1]):
        return Look.DATE  # which then fails to read, as it should
    return Look.STATUS if len(parts) < 3 and status(text) else Look.TEXT

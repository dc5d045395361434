"""Objects of a JSON or JSON Lines file, one at a time."""

import io
import json
import re
from collections.abc import Iterator
from functools import partial

from domain.errors import InputError
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import BadValue, Typed
from tefter.reading.formats.interface import FormatHints, Item, Objects
from tefter.reading.formats.source import Source

_DECODER = json.JSONDecoder(
    object_pairs_hook=tuple, parse_float=Typed, parse_int=Typed, parse_constant=str, strict=False
)
_SCALAR = r'(?:"(?:[^"\\]|\\.)*+"|[^"\[\]{}]|\[[^\[\]{}]*+\])'
# An object around the list of records, as in {"count": 2, "records": [{...
_WRAPPER = re.compile(rf"\s*\{{(?:{_SCALAR}|\{{{_SCALAR}*+\}})*+\[(?=\s*\{{)")
_TIME_KEY = re.compile(r'"(?:at|event)"\s*:')
_BETWEEN = re.compile(r"[\s,]*")


def _not_an_object() -> BadValue:
    example = '{"at": ..., "event": ...}'
    return BadValue(
        tr("is not a JSON object"), tr("Write each fact as {example}.", example=example)
    )


class Json:
    def holds(self, source: Source) -> bool:
        return bool(re.match(r"(?:\{\s*(?:[\"'}]|\w+:|$)|\[\s*(?:[\[\]{\"]|$))", start_of(source)))

    def read(self, source: Source, hints: FormatHints) -> Objects:
        if _is_json_lines(start_of(source)):
            hints.notes.form = f"JSON Lines, {source.encoding_name}"
            return Objects(source.name, partial(_lines, source))
        hints.notes.form = f"JSON, {source.encoding_name}"
        return Objects(source.name, partial(_items, source), _wrapper(source))


def start_of(source: Source) -> str:
    """Return the first characters of a file that are neither blank nor a comment."""
    return _without_comments(source.start()).lstrip()


def starts_as_markup(source: Source) -> bool:
    return bool(re.match(r"<[?!\w]", start_of(source)))


def _without_comments(start: str) -> str:
    """The text with the comment lines that it begins with made empty."""
    comments = re.match(r"(?:\s*+(?:#|//|```)[^\r\n]*+)*+", start)
    end = comments.end() if comments else 0
    return "\n" * start.count("\n", 0, end) + start[end:]


def _is_json_lines(start: str) -> bool:
    first, second, *_ = [*filter(None, map(str.strip, re.split("[\r\n]", start))), "", ""]
    if not first.startswith("{"):
        return False
    if _list_start(start) is not None:
        return (
            first.endswith("}") and second.startswith("{") and first.count("[") == first.count("]")
        )
    return (first.endswith(("}", "},")) and not re.search(r"\}\s*\{\s*\"", first)) or (
        second.startswith("{")
    )


def _lines(source: Source, watched: bool) -> Iterator[Item]:
    blocks = source.blocks(whole_lines=True, watched=watched)
    lines = (line for block in blocks for line in io.StringIO(block, newline=""))
    for row, line in enumerate(lines, 1):
        if not (text := line.strip().strip("\ufeff\x1a\x1e,")):
            continue
        _check_length(source, row, text)
        try:
            yield _item(source, row, _DECODER.decode(text), text)
        except RecursionError:
            raise _too_deep(source, row) from None
        except json.JSONDecodeError as error:
            if not line.endswith(("\n", "\r")) and text[0] == "{" and text[-1] != "}":
                raise _cut_off(source, tr("row {row}", row=row)) from None
            cause = tr(
                "is not JSON ({msg}, character {pos})",
                msg=error.msg.removesuffix(" at"),
                pos=error.pos + 1,
            )
            yield row, BadValue(cause, tr("Write one whole object on each line.")), text


def _item(source: Source, row: int, value: object, text: str) -> Item:
    if text.count("{") + text.count("[") > limits.NESTING and _nests(value, limits.NESTING):
        raise _too_deep(source, row)
    return row, value if type(value) is tuple else _not_an_object(), text


def _items(source: Source, watched: bool) -> Iterator[Item]:
    """The objects of a list, or of a run of objects. The row is the place in the list."""
    window = _Window(source, watched)
    window.text = _without_comments(window.text)
    start = _list_start(window.text)
    window.position, row = start or 0, 0
    while (letter := window.next_letter()) and not (letter == "]" and start):
        row += 1
        value, text = window.value(row)
        _check_length(source, row, text)
        yield _item(source, row, value, text)
    if start and not letter:
        raise _cut_off(source, tr("after record {row}", row=row))
    rest = window.text[window.position + 1 :].strip()
    if re.search(r"\[\s*\{", rest) or rest.startswith(("{", "[")) or len(rest) > limits.MB // 2:
        raise InputError(
            tr(
                "{file}: more follows the list of records. Put all the records in one list.",
                file=source.name,
            )
        )


def _wrapper(source: Source) -> str:
    """What an object around the list of records says before it."""
    start = _without_comments(source.start())
    return start[: _list_start(start) or 0]


def _list_start(start: str) -> int | None:
    if bare := re.match(r"\s*\[", start):
        return bare.end()
    wrapper = _WRAPPER.match(start)
    return wrapper.end() if wrapper and not _TIME_KEY.search(wrapper[0]) else None


class _Window:
    """The text ahead, always as much of it as a record may take."""

    def __init__(self, source: Source, watched: bool) -> None:
        self._source = source
        self._blocks = source.blocks(whole_lines=False, watched=watched)
        self.text, self.position, self._lines, self._ended = "", 0, 1, False
        self._fill()

    def next_letter(self) -> str:
        while True:
            self._fill()
            gap = _BETWEEN.match(self.text, self.position)
            if not gap or gap.end() == self.position:
                return self.text[self.position : self.position + 1]
            self.position = gap.end()

    def value(self, row: int) -> tuple[object, str]:
        start = self.position
        try:
            value, self.position = _DECODER.raw_decode(self.text, start)
        except RecursionError:
            raise _too_deep(self._source, row) from None
        except json.JSONDecodeError as error:
            raise self._broken(error, row) from None
        return value, self.text[start : self.position]

    def _broken(self, error: json.JSONDecodeError, row: int) -> InputError:
        line = self._lines + error.lineno - 1
        place = tr("line {line}, record {row}", line=line, row=row)
        if error.msg.startswith("Unterminated") or len(self.text.rstrip()) - error.pos < 1:
            return _cut_off(self._source, place) if self._ended else _too_long(self._source, row)
        return InputError(
            tr(
                "{file}, {place}: this is not JSON ({cause}). Mend it there.",
                file=self._source.name,
                place=place,
                cause=error.msg.removesuffix(" at"),
            )
        )

    def _fill(self) -> None:
        if self._ended or len(self.text) - self.position >= limits.ROW_BYTES:
            return
        self._lines += self.text.count("\n", 0, self.position)
        self.text, self.position = self.text[self.position :], 0
        while not self._ended and len(self.text) < 2 * limits.ROW_BYTES:
            block = next(self._blocks, "")
            self.text, self._ended = self.text + block, not block


def _check_length(source: Source, row: int, text: str) -> None:
    if len(text) > limits.ROW_BYTES // 4 and len(text.encode(errors="replace")) > limits.ROW_BYTES:
        raise _too_long(source, row)


def _too_long(source: Source, row: int) -> InputError:
    return InputError(
        tr(
            "{file}, record {row}: it is longer than the limit of 1 MB. Shorten it, or export a "
            "phone's messages without their attachments.",
            file=source.name,
            row=row,
        )
    )


def _nests(value: object, levels: int) -> bool:
    """Whether lists and objects go more than so many levels deep."""
    if not isinstance(value, list | tuple):
        return False
    items = value if isinstance(value, list) else [item for _, item in value]
    return not levels or any(_nests(item, levels - 1) for item in items)


def _too_deep(source: Source, row: int) -> InputError:
    return InputError(
        tr(
            "{file}, row {row}: the nesting is deeper than the limit of {nesting}. Write "
            "each fact as one flat object.",
            file=source.name,
            row=row,
            nesting=limits.NESTING,
        )
    )


def _cut_off(source: Source, place: str) -> InputError:
    return InputError(
        tr(
            "{file}, {place}: the file is cut off here. Get a whole copy.",
            file=source.name,
            place=place,
        )
    )

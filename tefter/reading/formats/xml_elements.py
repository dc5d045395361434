"""The children of an XML file's root, one at a time, in flat memory."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from domain.errors import InputError
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.formats.source import Source


class Element(NamedTuple):
    line: int
    name: str
    values: dict[str, str]
    inner: list[tuple[str, dict[str, str]]]  # the name and attributes of each element inside it


# Apps write an emoji as two references and a control character as one; XML allows neither.
_REFERENCE = re.compile(r"&#(?:([0-9]{1,7})|[xX]([0-9a-fA-F]{1,6}));|[\x01-\x08\x0b\x0c\x0e-\x1f]")
_ATTACHMENT = re.compile(r"(?<![A-Za-z0-9+/=])[A-Za-z0-9+/=]{20000,}")
_TOO_LONG = marked("an element is longer than the limit of 4 MB")
_MOST_NAMES = 5_000


def elements(source: Source) -> Iterator[Element]:
    """The root, and then each of its children."""
    parser = create_parser()
    collector = _Collector(source.name, parser.getLineNumber)
    parser.setContentHandler(collector)
    ended, pending = False, 0
    try:
        for block in _mended(source):
            seen = collector.seen
            parser.feed(block)
            pending = pending + len(block) if seen == collector.seen else 0
            if pending > limits.XML_TAG_BYTES:
                raise collector.refusal(tr(_TOO_LONG))
            yield from collector.take()
        ended = True
        parser.close()
    except DefusedXmlException:
        raise collector.refusal(tr("it defines XML entities, which are not read")) from None
    except SAXParseException as error:
        fault = (
            tr("is cut off here")
            if ended
            else tr("is not well-formed XML ({getmessage})", getmessage=error.getMessage())
        )
        raise InputError(
            tr(
                "{file}, line {getlinenumber}: the file {fault}. Make the backup again, or "
                "get a whole copy.",
                file=source.name,
                getlinenumber=error.getLineNumber(),
                fault=fault,
            )
        ) from None
    yield from collector.take()


def _mended(source: Source) -> Iterator[str]:
    held, started = "", False
    for block in source.blocks(whole_lines=False, watched=True):
        block = held + block if started else block.lstrip()
        started = started or bool(block)
        cut = block.rfind("&", -12)
        block, held = (block[:cut], block[cut:]) if cut >= 0 else (block, "")
        yield _REFERENCE.sub(_allowed, _ATTACHMENT.sub("", block))
    yield _REFERENCE.sub(_allowed, held)


def _allowed(match: re.Match[str]) -> str:
    """No wording needs these, so any character that counts the same will do."""
    code = int(match[1]) if match[1] else int(match[2], 16) if match[2] else 0
    is_allowed = code in (9, 10, 13) or 32 <= code < 0xD800 or 0xE000 <= code < 0xFFFE
    return f"&#{code};" if is_allowed or 0x10000 <= code <= 0x10FFFF else "\ufffd"


class _Collector(ContentHandler):
    def __init__(self, file: str, line_number: Callable[[], int | None]) -> None:
        super().__init__()
        self._file, self._line_number = file, line_number
        self._found: list[Element] = []
        self._names: set[str] = set()
        self._depth = self._size = self.seen = 0

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.seen += 1
        self._depth += 1
        self._names.update(attrs.keys(), [name])
        if self._depth > limits.NESTING:
            raise self.refusal(
                tr("the nesting is deeper than the limit of {nesting}", nesting=limits.NESTING)
            )
        if len(self._names) > _MOST_NAMES:
            raise self.refusal(tr("it has more kinds of element than any backup"))
        self._size *= self._depth > 2
        self._count(name, *attrs.keys(), *attrs.values())
        values = {key.lower(): value for key, value in attrs.items()}
        if self._depth <= 2:
            self._found.append(Element(self._line_number() or 0, name.lower(), values, []))
        else:
            self._found[-1].inner.append((name.lower(), values))

    def characters(self, content: str) -> None:
        if self._depth > 1:
            self._count(content)

    def _count(self, *texts: str) -> None:
        """Add to the size of the record that is open, whose children count with it."""
        self._size += len("".join(texts).encode())
        if self._size > limits.XML_TAG_BYTES:
            raise self.refusal(tr(_TOO_LONG))

    def endElement(self, name: str) -> None:
        self._depth -= 1

    def take(self) -> list[Element]:
        """Return the elements so far, but for a record whose end is still to come."""
        whole = len(self._found) - (self._depth > 1)
        found, self._found = self._found[:whole], self._found[whole:]
        return found

    def refusal(self, cause: str) -> InputError:
        return InputError(
            tr(
                "{file}, line {line_number}: {cause}. Use the backup as the app wrote it.",
                file=self._file,
                line_number=self._line_number(),
                cause=cause,
            )
        )

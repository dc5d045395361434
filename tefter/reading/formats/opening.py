"""Opens a file or standard input: hashes it, unpacks it and finds its encoding."""

import codecs
import hashlib
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from domain.errors import InputError
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.formats.source import USE_A_TABLE, NamedFile, Source, first_bytes
from tefter.reading.text import (
    checked_encoding,
    code_page,
    has_strange_letters,
    is_mostly_utf8,
    marked_encoding,
)

_SAMPLE_BYTES = 100_000
# A mail program or a portal may leave a few lines before it.
_PDF_START = re.compile(rb"(?:^|[\r\n])(?:\xef\xbb\xbf|\s)*%PDF-\d")
_OTHER_FORMATS = {
    b"SQLite format": marked("a database"),
    b"Rar!": marked("a RAR archive"),
    b"7z\xbc\xaf": marked("a 7z archive"),
    b"\xfd7zXZ": marked("an xz archive"),
    b"BZh9": marked("a bzip2 archive"),
    b"\x89PNG": marked("a picture"),
    b"\xff\xd8\xff": marked("a picture"),
}


def name_of(source: str | Path) -> str:
    name = "stdin" if source == "-" else Path(source).name or str(source)
    return name.encode("utf-8", "replace").decode("utf-8")


@contextmanager
def opened(file: NamedFile, encoding: str | None, usual: str | None = None) -> Iterator[Source]:
    """`encoding` is the user's word. `usual` is a layout's, and holds for what is not Unicode."""
    with ExitStack() as scratch:
        given = file.path
        source = Source(file.name, Path(given), scratch)
        try:
            _load(source, given)
            if not (source.is_workbook or source.is_pdf):
                source.encoding = _encoding(source, encoding, usual)
        except (OSError, ValueError) as error:
            cause = tr(str(getattr(error, "strerror", None) or error))
            cause = tr("it is a folder") if source.path.is_dir() else cause.lower()
            raise InputError(
                tr("{given}: cannot be read: {cause}. Check the path.", given=given, cause=cause)
            ) from None
        yield source


def _load(source: Source, given: str | Path) -> None:
    if given == "-":
        if sys.stdin is None:
            raise OSError(tr("standard input is closed"))
        _spool(source, sys.stdin.buffer)
    elif not source.path.is_file():
        with source.path.open("rb") as pipe:
            _spool(source, pipe)
    with source.path.open("rb") as file:
        source.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        source.size = file.tell()
    if first_bytes(source.path).startswith((b"\x1f\x8b", b"PK")):
        from tefter.reading.formats.archives import unpack

        unpack(source)
    start = first_bytes(source.path)
    source.is_workbook = start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
    source.is_pdf = not source.is_workbook and bool(_PDF_START.search(start))
    for magic, kind in _OTHER_FORMATS.items():
        if start.startswith(magic):
            raise InputError(
                tr(
                    "{file}: this is {kind}, which cannot be read. {advice}",
                    file=source.name,
                    kind=tr(kind),
                    advice=tr(USE_A_TABLE),
                )
            )


def _spool(source: Source, stream: IO[bytes]) -> None:
    source.path = source.new_file()
    with source.path.open("wb") as copy:
        while block := stream.read(limits.MB):
            if not copy.tell() and not block.strip(b"\0"):
                raise InputError(
                    tr(
                        "{file}: this is not text. {advice}",
                        file=source.name,
                        advice=tr(USE_A_TABLE),
                    )
                )
            copy.write(block)


def _encoding(source: Source, chosen: str | None, usual: str | None) -> str:
    start = first_bytes(source.path)
    chosen = chosen and checked_encoding(chosen)
    if known := marked_encoding(start) or chosen:
        return known
    sample = None if b"\0" in start else _legacy_sample(source.path)
    if sample is None:
        return "utf-8"
    if declared := re.match(rb"\s*<\?xml[^>]*encoding=.([\w-]+)", start):
        usual = None if declared[1].lower().startswith(b"utf") else declared[1].decode()
    if usual:
        return checked_encoding(usual)
    if is_mostly_utf8(sample):
        return "utf-8"  # and the decoder will say where it is not
    page = code_page(sample)
    source.is_doubtful = has_strange_letters(sample, page)
    return page


def _legacy_sample(path: Path) -> bytes | None:
    """Lines that are not plain ASCII, or None if the whole file is UTF-8."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    sample, valid = b"", True
    with path.open("rb") as file:
        while (valid or len(sample) < _SAMPLE_BYTES) and (block := file.read(limits.MB)):
            if len(sample) < _SAMPLE_BYTES and not block.isascii():
                sample += b"\n".join(line for line in block.splitlines() if not line.isascii())
                sample += b"\n"
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                valid = False
    return None if valid and not decoder.getstate()[0] else sample[:_SAMPLE_BYTES]

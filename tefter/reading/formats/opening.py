"""Opens a file or standard input: hashes it, unpacks it and finds its encoding."""

import hashlib
import re
import select
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import BufferedIOBase
from pathlib import Path
from typing import cast

from domain.errors import InputError, fault_at
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.formats.source import (
    INSTEAD_OF_A_PICTURE,
    USE_A_TABLE,
    NamedFile,
    Source,
    first_bytes,
)
from tefter.reading.text import (
    CODE_PAGES,
    MARKED,
    checked_encoding,
    encoding_of,
    is_partly_utf8,
    strange_letters,
)

_SAMPLE_BYTES = 20_000
_WAIT_SECONDS = 0.2
_WORD = re.compile(rb"[A-Za-z]{0,20}+[\x80-\xff][A-Za-z\x80-\xff]*")
# A mail program or a portal may leave a few lines before it.
_PDF_START = re.compile(rb"(?:^|[\r\n])(?:\xef\xbb\xbf|\s)*%PDF-\d")
_OTHER_FORMATS = {
    b"SQLite format": marked("a database"),
    b"Rar!": marked("a RAR archive"),
    b"7z\xbc\xaf": marked("a 7z archive"),
    b"\xfd7zXZ": marked("an xz archive"),
    b"BZh9": marked("a bzip2 archive"),
}
# PNG, JPEG, GIF, TIFF, WebP and a phone's HEIC
_PICTURE = re.compile(rb"(?s)\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|....ftyp")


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
        _spool(source, cast(BufferedIOBase, sys.stdin.buffer))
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
    if _PICTURE.match(start):
        cause = tr("this is a picture, and tefter cannot read a photo or a scan")
        raise InputError(fault_at(source.name, cause, tr(INSTEAD_OF_A_PICTURE)))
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


def _spool(source: Source, stream: BufferedIOBase) -> None:
    source.path = source.new_file()
    only_zeros = True
    with source.path.open("wb") as copy:
        while block := _next_block(stream):
            copy.write(block)
            only_zeros = only_zeros and not block.strip(b"\0")
            if only_zeros and copy.tell() >= limits.MB:  # /dev/zero would fill the disk
                break
        if only_zeros and copy.tell():
            raise InputError(
                tr("{file}: this is not text. {advice}", file=source.name, advice=tr(USE_A_TABLE))
            )


def _next_block(stream: BufferedIOBase) -> bytes:
    """Wait in short spells: a signal that comes just before a read would not interrupt it."""
    with suppress(OSError, ValueError):  # a pipe on Windows, or bytes in memory, cannot be watched
        while not select.select([stream], [], [], _WAIT_SECONDS)[0]:
            continue
    return stream.read1(limits.MB)


def _encoding(source: Source, chosen: str | None, usual: str | None) -> str:
    sample = _sample(source.path)
    found, chosen = encoding_of(sample), chosen and checked_encoding(chosen)
    if chosen and found not in MARKED and not found.startswith(chosen.lower()):
        return chosen
    if found not in CODE_PAGES:
        return found.removesuffix("-sig")
    declared = re.match(rb"(?i)\s*<\?xml[^>]*encoding=.(?!utf)([\w-]+)", first_bytes(source.path))
    if stated := declared[1].decode() if declared else usual:
        return checked_encoding(stated)
    source.is_doubtful = strange_letters(sample, found) > 0
    return "utf-8" if source.is_doubtful and is_partly_utf8(sample) else found


def _sample(path: Path) -> bytes:
    """The words that can tell encodings apart. The first of them may be far into the file."""
    sample = b""
    with path.open("rb") as file:
        if b"\0" in (start := first_bytes(path)):
            return start
        while len(sample) < _SAMPLE_BYTES and (block := file.read(limits.MB)):
            block += file.readline(limits.MB)
            lines = () if block.isascii() else block.splitlines()
            words = _WORD.findall(b" ".join(line for line in lines if not line.isascii()))
            sample += b"".join(word + b" " for word in words)
    return sample[:_SAMPLE_BYTES]

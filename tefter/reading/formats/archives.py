"""gzip and zip, unpacked within limits."""

import gzip
import lzma
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path
from typing import IO

from domain.errors import InputError
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.formats.source import Source, too_many_files

# The zip of SMS Import / Export has this file, and the attachments under data/.
_MESSAGES = "messages.ndjson"


@contextmanager
def unpacking(source: Source) -> Iterator[None]:
    try:
        yield
    except (
        EOFError, OSError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile,
    ) as error:  # fmt: skip
        raise InputError(
            tr(
                "{file}: it cannot be unpacked: it is cut off, damaged or has a password "
                "({name}). Get a whole copy.",
                file=source.name,
                name=type(error).__name__,
            )
        ) from None


def unpack(source: Source) -> None:
    """Replace an archive of one file with that file. A workbook stays as it is."""
    with unpacking(source):
        with source.path.open("rb") as file:
            magic = file.read(4)
        if magic.startswith(b"\x1f\x8b"):
            with gzip.open(source.path) as packed:
                _copy(source, packed, "gzip")
        elif magic in (b"PK\x03\x04", b"PK\x05\x06"):
            _unzip(source)


def members(source: Source, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    found = [member for member in archive.infolist() if not member.is_dir()]
    if len(found) > limits.FILES:
        raise too_many_files(source.name)
    return _readable(source, found)


def _readable(source: Source, found: list[zipfile.ZipInfo]) -> list[zipfile.ZipInfo]:
    # Only deflate can be unpacked a piece at a time.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in found):
        raise InputError(
            tr("{file}: its kind of packing cannot be read. Unpack it first.", file=source.name)
        )
    return found


def too_large(source: Source) -> InputError:
    return InputError(
        tr(
            "{file}: unpacked, it is larger than the limit of {unpacked_bytes} MB. Unpack it "
            "yourself or save it as CSV.",
            file=source.name,
            unpacked_bytes=limits.UNPACKED_BYTES // limits.MB,
        )
    )


def several_members(source: Source) -> list[zipfile.ZipInfo]:
    """Return the files of a zip that holds more than one. A workbook counts as one file."""
    with unpacking(source), zipfile.ZipFile(source.path) as archive:
        found = _packed_files(source, archive)
    return found if len(found) > 1 else []


def unpacked_members(source: Source, chosen: list[zipfile.ZipInfo]) -> list[Path]:
    """Unpack each to a temporary file, whose name owes nothing to the archive."""
    if sum(member.file_size for member in chosen) > _limit(source):
        raise too_large(source)
    first = source.new_file()
    copies = [first.with_name(str(index)) for index in range(len(chosen))]
    with unpacking(source), zipfile.ZipFile(source.path) as archive:
        for member, path in zip(chosen, copies, strict=True):
            with archive.open(member) as packed, path.open("wb") as copy:
                shutil.copyfileobj(packed, copy)
    return copies


def _packed_files(source: Source, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Return the files that a zip was made to carry. A workbook carries none."""
    names = set(archive.namelist())
    if {"[Content_Types].xml", "mimetype", "xl/workbook.xml"} & names:
        return []
    if _MESSAGES in names and all(e == _MESSAGES or e.startswith("data/") for e in names):
        return _readable(source, [archive.getinfo(_MESSAGES)])
    files = [m for m in members(source, archive) if not m.filename.startswith("__MACOSX/")]
    if not files:
        raise InputError(tr("{file}: this archive is empty. Check the path.", file=source.name))
    return files


def _unzip(source: Source) -> None:
    with zipfile.ZipFile(source.path) as archive:
        files = _packed_files(source, archive)
        if len(files) > 1:
            raise InputError(
                tr(
                    "{file}: this archive holds several files. Unpack it and name them.",
                    file=source.name,
                )
            )
        for member in files:
            with archive.open(member) as packed:
                _copy(source, packed, "zip")


def _limit(source: Source) -> int:
    return max(limits.UNPACKED_BYTES, limits.PACKING_RATIO * source.size)


def _copy(source: Source, packed: IO[bytes] | BufferedIOBase, packing: str) -> None:
    source.path, source.packing = source.new_file(), packing
    with source.path.open("wb") as copy:
        while block := packed.read(limits.MB):
            if copy.tell() + len(block) > _limit(source):
                raise too_large(source)
            copy.write(block)

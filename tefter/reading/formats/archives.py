"""gzip and zip, unpacked within limits."""

import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from typing import IO

from domain.errors import InputError
from tefter.reading import limits
from tefter.reading.formats.source import Source

_MOST_MEMBERS = 10_000


@contextmanager
def unpacking(source: Source) -> Iterator[None]:
    try:
        yield
    except (
        EOFError, OSError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile,
    ) as error:  # fmt: skip
        raise InputError(
            f"{source.name}: it cannot be unpacked: it is cut off, damaged or has a password "
            f"({type(error).__name__}). Get a whole copy."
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
    if len(found) > _MOST_MEMBERS:
        raise too_large(source)
    # Only deflate can be unpacked a piece at a time.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in found):
        raise InputError(f"{source.name}: its kind of packing cannot be read. Unpack it first.")
    return found


def too_large(source: Source) -> InputError:
    return InputError(
        f"{source.name}: unpacked, it is larger than the limit of "
        f"{limits.UNPACKED_BYTES // limits.MB} MB. Unpack it yourself or save it as CSV."
    )


def _unzip(source: Source) -> None:
    with zipfile.ZipFile(source.path) as archive:
        if {"[Content_Types].xml", "mimetype", "xl/workbook.xml"} & set(archive.namelist()):
            return
        files = [m for m in members(source, archive) if not m.filename.startswith("__MACOSX/")]
        if len(files) != 1:
            raise InputError(
                f"{source.name}: this archive holds {len(files)} files. Unpack it and name them."
            )
        with archive.open(files[0]) as packed:
            _copy(source, packed, "zip")


def _copy(source: Source, packed: IO[bytes] | BufferedIOBase, packing: str) -> None:
    limit = max(limits.UNPACKED_BYTES, limits.PACKING_RATIO * source.size)
    source.path, source.packing = source.new_file(), packing
    with source.path.open("wb") as copy:
        while block := packed.read(limits.MB):
            if copy.tell() + len(block) > limit:
                raise too_large(source)
            copy.write(block)

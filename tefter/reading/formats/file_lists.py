"""The files that a folder, a pattern or a zip of several stands for."""

import glob
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path, PurePath

from domain.errors import InputError
from domain.translation import tr
from tefter.reading import limits
from tefter.reading.cell_text import excerpt
from tefter.reading.formats.opening import name_of
from tefter.reading.formats.source import NamedFile, Source, first_bytes, too_many_files

_LITTER = re.compile(r"(?i)[.]|~\$|(?:__MACOSX|thumbs\.db|desktop\.ini)$")
_NO_RECORDS = re.compile(
    r"(?i)^readme|\.rejects(?:-\d+)?\.csv$|\.(?:toml|md|py|sh|bat|lnk|url|sig|p7s|db(?:-wal|-shm)?"
    r"|sqlite|docx?|odt|rtf|pptx?|eml|msg|vcf|png|jpe?g|gif|heic|tiff?|webp|svg|mp[34]|mov)$"
)
_MOST_NAMED = 10


def files_in(
    given: Iterable[str | Path | NamedFile], scratch: ExitStack, warn: Callable[[str], None]
) -> list[NamedFile]:
    """Return each file to be read, in order. A zip's files last until `scratch` is closed."""
    lister = _Lister(scratch, warn)
    return [file for each in given for file in lister.files(each)]


class _Lister:
    def __init__(self, scratch: ExitStack, warn: Callable[[str], None]) -> None:
        self._scratch, self._warn = scratch, warn

    def files(self, given: str | Path | NamedFile) -> Iterator[NamedFile]:
        if isinstance(given, NamedFile):
            yield from self._unpacked(given._replace(name=_shown(given.name)))
            return
        is_there = given == "-" or os.path.lexists(given)
        if not is_there and re.search(r"[*?]|\[.+\]", str(given)):
            found = self._gathered(given, _matches(str(given)))
        elif given != "-" and os.path.isdir(given):  # noqa: PTH112 (it never raises)
            found = self._gathered(given, _files_under(Path(given)))
        else:
            found = [NamedFile(given, name_of(given))]
        for file in found:
            yield from self._unpacked(file)

    def _gathered(self, given: str | Path, found: Iterable[Path]) -> list[NamedFile]:
        """Two files of one name keep their folders in their names."""
        paths = list(found)
        kept = [paths[index] for index in self._of_records(str(given), paths)]
        counts = Counter(path.name for path in kept)
        top = Path(os.path.commonpath(kept))
        names = (e.relative_to(top).as_posix() if counts[e.name] > 1 else e.name for e in kept)
        return [NamedFile(path, _shown(name)) for path, name in zip(kept, names, strict=True)]

    def _unpacked(self, file: NamedFile) -> Iterator[NamedFile]:
        if not _is_zip(file.path):
            yield file
            return
        from tefter.reading.formats.archives import several_members, unpacked_members

        path = Path(file.path)
        source = Source(file.name, path, self._scratch, size=path.stat().st_size)
        if not (members := several_members(source)):
            yield file
            return
        names = [PurePath(member.filename) for member in members]
        kept = [members[index] for index in self._of_records(file.name, names)]
        for member, copy in zip(kept, unpacked_members(source, kept), strict=True):
            yield NamedFile(copy, f"{file.name}/{_shown(member.filename)}")

    def _of_records(self, place: str, paths: list[Path] | list[PurePath]) -> list[int]:
        """Return the indexes of the files that may hold records, by their names."""
        visible = [i for i, path in enumerate(paths) if not _LITTER.match(path.name)]
        kept = [i for i in visible if not _NO_RECORDS.search(paths[i].name)]
        if not kept:
            raise InputError(
                tr("{place}: there is no file of records there. Check the path.", place=place)
            )
        if len(kept) > limits.FILES:
            raise too_many_files(place)
        if others := [_shown(paths[i].name) for i in sorted({*visible} - {*kept})]:
            names = ", ".join(others[:_MOST_NAMED]) + ", ..." * (len(others) > _MOST_NAMED)
            self._warn(tr("{place}: these files are not read: {names}", place=place, names=names))
        return sorted(kept, key=lambda index: paths[index])


def _matches(pattern: str) -> Iterator[Path]:
    found = glob.glob(os.path.expanduser(pattern), recursive=True)  # noqa: PTH111, PTH207
    paths = (each for path in map(Path, found) for each in _files_under(path))
    return iter(dict.fromkeys(paths))


def _files_under(top: Path) -> Iterator[Path]:
    if not top.is_dir():
        yield top
        return
    for folder, folders, names in os.walk(top, onerror=_refuse):
        folders[:] = [name for name in folders if not _LITTER.match(name)]
        paths = (Path(folder, name) for name in names)
        yield from (path for path in paths if path.is_file() or not path.exists())  # no pipes


def _refuse(error: OSError) -> None:
    raise InputError(
        tr(
            "{file}: cannot be read: {cause}. Check the path.",
            file=error.filename,
            cause=str(error.strerror).lower(),
        )
    )


def _is_zip(path: str | Path) -> bool:
    try:
        return path != "-" and Path(path).is_file() and first_bytes(Path(path))[:4] == b"PK\x03\x04"
    except (OSError, ValueError):
        return False  # reading it will say what is wrong


def _shown(name: str) -> str:
    return name if name.isprintable() else excerpt(name)

"""A file's unpacked bytes, which can be read as text more than once."""

import io
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, NamedTuple

from attrs import define

from domain.errors import InputError, fault_at
from domain.translation import marked, tr
from tefter.reading import limits

_BLOCK = 65_536
USE_A_TABLE = marked("Save the records as CSV or xlsx.")
INSTEAD_OF_A_PICTURE = marked(
    "Download the original PDF from the operator's app, web page or e-mail. If you have only the "
    "paper, run `tefter serve` and type its figures into the form there."
)

Progress = Callable[[int, int], None]


class NamedFile(NamedTuple):
    path: str | Path  # "-" is standard input
    name: str  # as reports and the ledger call it


@define
class Source:
    name: str
    path: Path  # of the unpacked bytes
    scratch: ExitStack
    sha256: str = ""
    size: int = 0
    packing: str = ""
    is_workbook: bool = False
    is_pdf: bool = False
    encoding: str = "utf-8"
    is_doubtful: bool = False  # the encoding is a guess that gives unlikely letters
    is_scanned: bool = False  # a scanner guessed some of its text from a picture
    dump: Path | None = None  # what was read from a PDF, a workbook or a web page
    progress: Progress | None = None
    _furthest: float = 0

    @property
    def encoding_name(self) -> str:
        return self.encoding.upper().replace("WINDOWS", "Windows")

    def new_file(self) -> Path:
        folder = self.scratch.enter_context(tempfile.TemporaryDirectory(prefix="tefter-"))
        return Path(folder, "data")

    def blocks(self, *, whole_lines: bool, watched: bool = False) -> Iterator[str]:
        """The text, some thousands of characters at a time."""
        with self.path.open("rb") as raw:
            text = io.TextIOWrapper(raw, self.encoding, newline="")
            length = self.path.stat().st_size
            try:
                block = text.read(_BLOCK).lstrip("\ufeff")
                while block:
                    if whole_lines:
                        block += self._rest_of_line(text)
                    if "\0" in block:
                        raise self._not_text()
                    if watched:
                        self.report(raw.tell() / length)
                    yield block
                    block = text.read(_BLOCK)
            except UnicodeError:
                raise self._undecodable() from None

    def start(self) -> str:
        return next(self.blocks(whole_lines=False), "")

    def report(self, share: float) -> None:
        if self.progress and share > self._furthest:
            self._furthest = share
            self.progress(round(share * self.size), self.size)

    def _rest_of_line(self, text: IO[str]) -> str:
        rest = text.readline(limits.ROW_BYTES)
        if len(rest) >= limits.ROW_BYTES:
            raise row_too_long(self.name)
        return rest

    def _not_text(self) -> InputError:
        cause = tr("it holds zero bytes, so it is damaged or not text")
        if_text = tr("If it is UTF-16, pass --encoding utf-16-le or utf-16-be.")
        return InputError(fault_at(self.name, cause, tr(USE_A_TABLE) + " " + if_text))

    def _undecodable(self) -> InputError:
        if self.encoding == "utf-8" and b"\0" in first_bytes(self.path):
            return self._not_text()
        row = 1
        with self.path.open(encoding=self.encoding, errors="replace") as text:
            try:
                while block := text.read(_BLOCK):
                    before, fault, _ = block.partition("\ufffd")
                    row += before.count("\n")
                    if fault:
                        break
            except UnicodeError:
                pass
        return InputError(
            tr(
                "{name}, row {row}: this is not {encoding} text: the file is cut off or "
                "mixes encodings. Save it as UTF-8, or name its encoding with --encoding.",
                name=self.name,
                row=row,
                encoding=self.encoding,
            )
        )


def row_too_long(place: str) -> InputError:
    return InputError(
        tr(
            "{place}: a row is longer than the limit of 1 MB. Check its line ends and "
            "quotation marks.",
            place=place,
        )
    )


def too_many_files(place: str) -> InputError:
    return InputError(
        tr(
            "{place}: it has more than the limit of {most:,} files. Import them in parts.",
            place=place,
            most=limits.FILES,
        )
    )


def first_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1024)

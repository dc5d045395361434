"""A PDF's pages, with only what they show."""

import json
import time
from collections.abc import Iterator
from pathlib import Path

from domain.errors import InputError
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.cell_text import excerpt
from tefter.reading.formats.child_process import Ending, run_capped
from tefter.reading.formats.pdf.printed_lines import PrintedPage, printed_page
from tefter.reading.formats.source import Source
from tefter.reading.report import Notes

_FAULTS = {
    Ending.PASSWORD: marked(
        "{file}: this PDF has a password. Open it with the password, print it to a new PDF "
        "and give that one."
    ),
    Ending.TOO_LARGE: marked(
        "{file}: this PDF is over the limit of {pages:,} pages, {letters:,} letters on a page "
        "or {megabytes} MB of memory. Split it, or ask the operator for a CSV file."
    ),
    Ending.TOO_SLOW: marked(
        "{file}: reading this PDF takes longer than the limit of {seconds} seconds. Split it, "
        "or ask the operator for a CSV file."
    ),
    Ending.DAMAGED: marked("{file}: this PDF is damaged or cut off. Get a whole copy."),
}


def printed_pages(source: Source, notes: Notes, *, watched: bool = False) -> Iterator[PrintedPage]:
    deadline = time.monotonic() + limits.PDF_SECONDS
    source.dump = source.dump or _dumped_words(source)
    length = source.dump.stat().st_size
    with source.dump.open("rb") as file:
        for number, entry in enumerate(map(json.loads, file), 1):
            if time.monotonic() > deadline:
                raise _fault(source, Ending.TOO_SLOW)
            if watched:
                source.report(file.tell() / length)
            if entry["is_scanned"]:
                source.is_scanned = True
                notes.doubt(tr("a scanner guessed its text, so compare the figures with the paper"))
            if text := excerpt(entry["struck"]):
                notes.left_out.add(tr("page {page}, struck out: {text}", page=number, text=text))
            yield printed_page(number, entry)


def _dumped_words(source: Source) -> Path:
    dump = source.new_file()
    arguments = [source.path, dump, limits.PDF_PAGES, limits.PDF_PAGE_LETTERS]
    ending = run_capped(
        f"{__package__}.word_dump",
        arguments,
        memory=limits.CHILD_MEMORY,
        seconds=limits.PDF_SECONDS,
    )
    if ending is not Ending.DONE:
        raise _fault(source, ending)
    return dump


def _fault(source: Source, ending: Ending) -> InputError:
    most = {"pages": limits.PDF_PAGES, "letters": limits.PDF_PAGE_LETTERS}
    most |= {"megabytes": limits.CHILD_MEMORY // limits.MB, "seconds": limits.PDF_SECONDS}
    return InputError(tr(_FAULTS[ending], file=source.name, **most))

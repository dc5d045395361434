"""A PDF's pages, with only what they show."""

import json
import time
from collections.abc import Iterator
from pathlib import Path

from domain.errors import InputError
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.formats.child_process import Overrun, run_capped
from tefter.reading.formats.pdf import word_dump
from tefter.reading.formats.pdf.printed_lines import PrintedPage, printed_page
from tefter.reading.formats.source import Source


def printed_pages(source: Source, *, watched: bool = False) -> Iterator[PrintedPage]:
    deadline = time.monotonic() + limits.PDF_SECONDS
    source.dump = source.dump or _dumped_words(source)
    length = source.dump.stat().st_size
    with source.dump.open("rb") as file:
        for number, line in enumerate(file, 1):
            if time.monotonic() > deadline:
                raise _too_slow(source)
            if watched:
                source.report(file.tell() / length)
            yield printed_page(number, json.loads(line))


def _dumped_words(source: Source) -> Path:
    dump = source.new_file()
    arguments = [source.path, dump, limits.PDF_PAGES, limits.PDF_PAGE_LETTERS]
    status = run_capped(
        word_dump, arguments, memory=limits.CHILD_MEMORY, seconds=limits.PDF_SECONDS
    )
    if status == 0:
        return dump
    if status is Overrun.TIME:
        raise _too_slow(source)
    if status == word_dump.PASSWORD:
        message = marked(
            "{file}: this PDF has a password. Open it with the password, print it to a new PDF "
            "and give that one."
        )
    elif status in (word_dump.TOO_LARGE, Overrun.MEMORY):
        message = marked(
            "{file}: this PDF is over the limit of {pages:,} pages, {letters:,} letters on a page "
            "or {megabytes} MB of memory. Split it, or ask the operator for a CSV file."
        )
    else:
        message = marked("{file}: this PDF is damaged or cut off. Get a whole copy.")
    raise InputError(
        tr(
            message,
            file=source.name,
            pages=limits.PDF_PAGES,
            letters=limits.PDF_PAGE_LETTERS,
            megabytes=limits.CHILD_MEMORY // limits.MB,
        )
    )


def _too_slow(source: Source) -> InputError:
    return InputError(
        tr(
            "{file}: reading this PDF takes longer than the limit of {seconds} seconds. Split it, "
            "or ask the operator for a CSV file.",
            file=source.name,
            seconds=limits.PDF_SECONDS,
        )
    )

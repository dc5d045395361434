"""Writes the words that a PDF shows as JSON Lines, a page a line. It runs in a child process."""

import json
from pathlib import Path

import pypdfium2
from pypdfium2 import raw

from tefter.reading.formats.child_process import Ending
from tefter.reading.formats.pdf.text_runs import upright, words_of
from tefter.reading.formats.pdf.visibility import sight_of


def main(pdf: str, output: str, most_pages: str, most_letters: str) -> Ending:
    try:
        # Given a name, the library would expand a leading "~".
        with Path(pdf).open("rb") as given, Path(output).open("w", encoding="ascii") as file:
            document = pypdfium2.PdfDocument(given)
            if len(document) > int(most_pages):
                return Ending.TOO_LARGE
            for page in document:
                page.set_rotation(0)  # each word says which way it runs
                text = page.get_textpage()
                if text.count_chars() > int(most_letters):
                    return Ending.TOO_LARGE
                print(json.dumps(_entry(page, text)), file=file)
                page.close()
    except pypdfium2.PdfiumError as error:
        is_locked = error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
        return Ending.PASSWORD if is_locked else Ending.DAMAGED
    return Ending.DONE


def _entry(page: pypdfium2.PdfPage, text: pypdfium2.PdfTextPage) -> dict[str, object]:
    sight = sight_of(page, text)
    left, bottom, right, top = page.get_bbox()
    pictures = (each.get_bounds() for each in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
    area = sum((x2 - x1) * (y2 - y1) for x1, y1, x2, y2 in pictures)
    return {
        "words": words_of(sight.shown),
        "struck": " ".join(word[-1] for word in words_of(sight.struck)),
        "is_scanned": sight.is_scanned,
        "pictures": area / max(page.get_width() * page.get_height(), 1),
        "edges": [
            sorted((upright(turn, left, top)[1], upright(turn, right, bottom)[1]))
            for turn in range(4)
        ],
    }

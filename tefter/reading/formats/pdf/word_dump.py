"""Writes a PDF's words as JSON Lines, a page a line.

PDFium is native code that reads someone else's file, so it runs in a process of its own. A word is
[turn, left, right, baseline, size, is_bold, follows_space, text]. `turn` counts the quarter turns
of its writing. Places are in points, as seen with the page turned so that the word is upright.
"""

import ctypes
import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

PASSWORD, DAMAGED, TOO_LARGE = 11, 12, 13
_HYPHENS = {0x02: "-", 0xAD: "-", 0xFFFE: "-"}  # PDFium marks a hyphen that ends a line
_WIDEST_LETTER_GAP_EMS = 0.15
_MOST_SLANT_DEGREES = 3


class _Letter(NamedTuple):
    turn: int
    left: float
    right: float
    baseline: float
    size: float
    text: str


def _upright(turn: int, x: float, y: float) -> tuple[float, float]:
    """A point's distance along the writing, and down the page."""
    return ((x, -y), (y, x), (-x, y), (-y, -x))[turn]


def _letters(raw: Any, text: Any) -> Iterator[tuple[int, _Letter | None]]:
    """Each letter with its index. None stands for a space that the file itself holds."""
    box, matrix, x, y = raw.FS_RECTF(), raw.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()
    for index in range(raw.FPDFText_CountChars(text)):
        code = raw.FPDFText_GetUnicode(text, index)
        letter = _HYPHENS.get(code) or (chr(code) if code <= sys.maxunicode else "")
        if letter.isspace():
            if not raw.FPDFText_IsGenerated(text, index):
                yield index, None
            continue
        raw.FPDFText_GetMatrix(text, index, matrix)
        turn, slant = divmod(math.degrees(math.atan2(matrix.b, matrix.a)) + 45, 90)
        size = abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d)
        if not abs(slant - 45) <= _MOST_SLANT_DEGREES or not 0 < size < math.inf:
            continue  # a stamp or a watermark across the page
        turn = int(turn) % 4
        raw.FPDFText_GetLooseCharBox(text, index, box)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        left, baseline = _upright(turn, x.value, y.value)
        right = max(_upright(turn, box.left, box.top)[0], _upright(turn, box.right, box.bottom)[0])
        shown = letter if letter.isprintable() else "\ufffd"
        yield index, _Letter(turn, left, right, baseline, size, shown)


def _continues(last: _Letter, letter: _Letter) -> bool:
    return (
        letter.turn == last.turn
        and abs(letter.baseline - last.baseline) < 0.2 * last.size
        and last.left - 0.01 <= letter.left < last.right + _WIDEST_LETTER_GAP_EMS * last.size
    )


def _is_bold(raw: Any, text: Any, index: int) -> bool:
    name = ctypes.create_string_buffer(200)
    raw.FPDFText_GetFontInfo(text, index, name, len(name), None)
    return b"bold" in name.value.lower()


def _words(raw: Any, text: Any) -> list[list[Any]]:
    words: list[list[Any]] = []
    last, follows_space = None, False
    for index, letter in _letters(raw, text):
        if letter is None:
            follows_space = True
            continue
        if last and not follows_space and _continues(last, letter):
            words[-1][2] = letter.right
            words[-1][-1] += letter.text
        else:
            words.append([*letter[:5], _is_bold(raw, text, index), follows_space, letter.text])
        last, follows_space = letter, False
    return words


def _picture_share(raw: Any, page: Any) -> float:
    """How much of the page its pictures cover."""
    pictures = page.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE])
    bounds = (picture.get_bounds() for picture in pictures)
    area = sum((right - left) * (top - bottom) for left, bottom, right, top in bounds)
    return float(area / max(page.get_width() * page.get_height(), 1))


def _page_entry(raw: Any, page: Any, text: Any) -> dict[str, object]:
    left, bottom, right, top = page.get_bbox()
    edges = [
        sorted((_upright(turn, left, top)[1], _upright(turn, right, bottom)[1]))
        for turn in range(4)
    ]
    words = _words(raw, text)
    return {"edges": edges, "pictures": _picture_share(raw, page), "words": words}


def main(pdf: str, output: str, most_pages: str, most_letters: str) -> int:
    import pypdfium2
    from pypdfium2 import raw

    try:
        document = pypdfium2.PdfDocument(pdf)
        if len(document) > int(most_pages):
            return TOO_LARGE
        with Path(output).open("w", encoding="ascii") as file:
            for page in document:
                text = page.get_textpage()
                if text.count_chars() > int(most_letters):
                    return TOO_LARGE
                print(json.dumps(_page_entry(raw, page, text)), file=file)
                page.close()
    except pypdfium2.PdfiumError as error:
        is_locked = error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
        return PASSWORD if is_locked else DAMAGED
    return 0

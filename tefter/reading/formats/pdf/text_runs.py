"""All the text that a page holds, shown or not, and where it stands.

A `turn` counts the quarter turns of some writing. Places are in points along the writing and down
the page, as seen with the page turned so that the writing is upright.
"""

import ctypes
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import median, median_low
from typing import Any

from pypdfium2 import PdfTextPage, raw

_HYPHENS = {0x02: "-", 0xAD: "-", 0xFFFE: "-"}  # PDFium marks a hyphen that ends a line
_WIDEST_LETTER_GAP_EMS = 0.15
_WIDEST_TRACKING_EMS = 0.6
_MOST_SLANT_DEGREES = 3
_USUAL_LETTER_EMS = 0.55


@dataclass(eq=False, slots=True)
class Pen:
    """How one of the page's text objects is drawn."""

    address: int
    turn: int | None  # None for a stamp that slants across the page
    size: float
    font: bytes
    colour: tuple[int, ...]
    has_no_ink: bool


@dataclass(eq=False, slots=True)
class Run:
    """Letters of one word that one pen drew, with their punctuation: all are shown or none."""

    pen: Pen
    left: float
    right: float
    baseline: float
    follows_space: bool
    text: str
    index: int  # of its first letter among the page's
    other_pens: tuple[Pen, ...] = ()  # of its punctuation


def upright(turn: int, x: float, y: float) -> tuple[float, float]:
    return ((x, -y), (y, x), (-x, y), (-y, -x))[turn]


def address_of(text_object: Any) -> int:
    return ctypes.cast(text_object, ctypes.c_void_p).value or 0


def text_runs(text: PdfTextPage) -> list[Run]:
    letters = list(_letters(text.raw))
    _mend_sizes(letters)
    _close_up(letters)
    runs: list[Run] = []
    for word in _close_together(letters, _WIDEST_LETTER_GAP_EMS):
        runs.append(word[0])
        for letter in word[1:]:
            if letter.pen is runs[-1].pen or not letter.text.isalnum():
                runs[-1].right, runs[-1].text = letter.right, runs[-1].text + letter.text
                runs[-1].other_pens += () if letter.pen is runs[-1].pen else (letter.pen,)
            else:
                runs.append(letter)
    return runs


def lacks_glyph(text: PdfTextPage, run: Run) -> bool:
    """A font that the file does not bring may be missing here, and not where the file is viewed."""
    left, bottom, right, top = text.get_charbox(run.index)
    return not run.pen.has_no_ink and min(right - left, top - bottom) < 0.02 * run.pen.size


def words_of(runs: Iterable[Run]) -> list[list[Any]]:
    """Each is its turn, and then the fields of a `Word`."""
    words = []
    for parts in _close_together(runs, _WIDEST_LETTER_GAP_EMS):
        first, pen, text = parts[0], parts[0].pen, "".join(part.text for part in parts)
        place = pen.turn, first.left, parts[-1].right, first.baseline
        words.append([*place, pen.size, b"bold" in pen.font.lower(), first.follows_space, text])
    return words


def _letters(text: Any) -> Iterator[Run]:
    box, x, y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()
    pens: dict[int, Pen] = {}
    follows_space = False
    for index in range(raw.FPDFText_CountChars(text)):
        code = raw.FPDFText_GetUnicode(text, index)
        letter = _HYPHENS.get(code) or (chr(code) if code <= sys.maxunicode else "")
        if letter.isspace():
            follows_space |= not raw.FPDFText_IsGenerated(text, index)
            continue
        address = address_of(raw.FPDFText_GetTextObject(text, index))
        pen = pens.get(address) or pens.setdefault(address, _pen(text, index))
        raw.FPDFText_GetLooseCharBox(text, index, box)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        turn = pen.turn or 0
        left, baseline = upright(turn, x.value, y.value)
        right = max(upright(turn, box.left, box.top)[0], upright(turn, box.right, box.bottom)[0])
        if pen.size > 0 and math.isfinite(pen.size + left + right + baseline):
            shown = letter if letter.isprintable() else "\ufffd"
            yield Run(pen, left, right, baseline, follows_space, shown, index)
        follows_space = False


def _pen(text: Any, index: int) -> Pen:
    matrix, font = raw.FS_MATRIX(), ctypes.create_string_buffer(200)
    colour = [ctypes.c_uint() for _ in "RGBA"]
    raw.FPDFText_GetMatrix(text, index, matrix)
    raw.FPDFText_GetFontInfo(text, index, font, len(font), None)
    raw.FPDFText_GetFillColor(text, index, *colour)
    text_object = raw.FPDFText_GetTextObject(text, index)
    size = raw.FPDFText_GetFontSize(text, index)  # a negative one turns the letters round
    turn, slant = divmod(math.degrees(math.atan2(size * matrix.b, size * matrix.a)) + 45, 90)
    return Pen(
        address_of(text_object),
        int(turn) % 4 if abs(slant - 45) <= _MOST_SLANT_DEGREES else None,
        abs(size) * math.hypot(matrix.c, matrix.d),
        font.value,
        tuple(part.value for part in colour),
        raw.FPDFTextObj_GetTextRenderMode(text_object) == raw.FPDF_TEXTRENDERMODE_INVISIBLE,
    )


def _mend_sizes(letters: list[Run]) -> None:
    """A Type 3 font has a scale of its own, so only the width of its letters tells its size."""
    by_font = defaultdict(list)
    for letter in letters:
        by_font[letter.pen.font, letter.pen.size].append(letter)
    for (_, size), own in by_font.items():
        width = median(letter.right - letter.left for letter in own)
        if width > 0 and not 0.15 < width / size < 1.2:
            for letter in own:
                letter.pen.size = width / _USUAL_LETTER_EMS


def _close_up(letters: list[Run]) -> None:
    """Widen each letter of a  s p a c e d  word by the usual gap after it."""
    usual: dict[Pen, float] = {}  # for a word of one letter
    for word in _close_together(letters, _WIDEST_TRACKING_EMS):
        pen, gaps = word[0].pen, [after.left - letter.right for letter, after in pairwise(word)]
        tracking = usual[pen] = median_low(gaps or [usual.get(pen, 0)])
        for letter in word if tracking > _WIDEST_LETTER_GAP_EMS / 2 * pen.size else ():
            letter.right += tracking


def _close_together(runs: Iterable[Run], widest_gap_ems: float) -> list[list[Run]]:
    groups: list[list[Run]] = []
    for run in runs:
        if groups and _continues(groups[-1][-1], run, widest_gap_ems):
            groups[-1].append(run)
        else:
            groups.append([run])
    return groups


def _continues(last: Run, run: Run, widest_gap_ems: float) -> bool:
    return (
        not run.follows_space
        and run.pen.turn == last.pen.turn
        and abs(run.baseline - last.baseline) < 0.15 * last.pen.size
        and last.left - 0.01 <= run.left < last.right + widest_gap_ems * last.pen.size
    )

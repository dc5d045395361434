"""Which of a page's text a person sees.

There is one rule: text is shown if the page looks different without it. So it makes no odds
whether text is off the page, clipped, covered, white on white or on a hidden layer. The page
without its text also shows what strikes a word out, and the picture that a scanner's text lies on.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from operator import sub
from statistics import median
from typing import NamedTuple

import pypdfium2
from pypdfium2 import raw

from tefter.reading.formats.pdf.text_runs import Run, address_of, lacks_glyph, text_runs

_PIXELS_PER_POINT, _MOST_PIXELS = 2, 4000
_MIDDLE_EMS = 0.3  # every letter has ink here, and a row that a page break cuts has it on one page
_FAINTEST, _PALE = 16, 128  # differences in grey, of 255
_LARGE = 2  # times the size of other text


Pairs = list[tuple[Run, Run]]


class Sight(NamedTuple):
    shown: list[Run]
    struck: list[Run]
    is_scanned: bool = False


class _Picture:
    """The page in shades of grey, with the text objects that are switched on."""

    def __init__(self, page: pypdfium2.PdfPage) -> None:
        self._left, _, _, self._top = page.get_bbox()
        self._scale = min(_PIXELS_PER_POINT, _MOST_PIXELS / max(*page.get_size(), 1))
        bitmap = page.render(scale=self._scale, grayscale=True)
        self._greys, self._stride = bytes(bitmap.buffer), bitmap.stride
        self._columns, self._rows = range(bitmap.width), range(bitmap.height)

    def along(self, run: Run, height_ems: float = _MIDDLE_EMS) -> bytes:
        return self._between(run, (run.left, height_ems), (run.right, height_ems))

    def across(self, run: Run, share: float) -> bytes:
        """From the baseline to the top of the letters, at a share of the run's length."""
        place = run.left + share * (run.right - run.left)
        return self._between(run, (place, 0.02), (place, 0.72))

    def _between(self, run: Run, *ends: tuple[float, float]) -> bytes:
        (x1, y1), (x2, y2) = sorted(self._pixel(run, *end) for end in ends)
        xs, ys = self._columns[max(x1, 0) : max(x2 + 1, 0)], self._rows[max(y1, 0) : max(y2 + 1, 0)]
        if not (xs and ys):
            return b""
        start, end = ys[0] * self._stride + xs[0], ys[-1] * self._stride + xs[-1]
        return self._greys[start : end + 1 : self._stride if len(ys) > 1 else 1]

    def _pixel(self, run: Run, along: float, height_ems: float) -> tuple[int, int]:
        down = run.baseline - height_ems * run.pen.size
        x, y = ((along, -down), (down, along), (-along, down), (-down, -along))[run.pen.turn or 0]
        return int((x - self._left) * self._scale), int((self._top - y) * self._scale)


class _Layers:
    """Draws a page with some of its text, to hold against the `bare` page with none."""

    def __init__(self, page: pypdfium2.PdfPage) -> None:
        self._page = page
        self._texts = {address_of(e.raw): e.raw for e in page.get_objects([raw.FPDF_PAGEOBJ_TEXT])}
        self.bare = _Picture(self.without(self._texts))

    def without(self, addresses: Container[int]) -> pypdfium2.PdfPage:
        for address, text in self._texts.items():
            raw.FPDFPageObj_SetIsActive(text, address not in addresses)
        return self._page

    def look_at(self, text: pypdfium2.PdfTextPage) -> tuple[dict[Run, int], Pairs]:
        """How much each run on the page changes it, and which runs lie across each other."""
        runs = text_runs(text)
        stamps = _addresses(run for run in runs if run.pen.turn is None)
        level = [run for run in runs if run.pen.turn is not None and self.bare.along(run)]
        crossings = list(_crossings(level))
        # Text that lies across other text is drawn apart, or it would borrow the other's ink.
        apart = _addresses(min(pair, key=lambda run: run.pen.address) for pair in crossings)
        layers = [_Picture(self.without(apart | stamps))]
        layers += [_Picture(self.without(self._texts.keys() - apart))] if apart else []

        def ink(run: Run) -> int:
            drawn = _ink(run, layers[run.pen.address in apart], self.bare)
            return drawn or _PALE * lacks_glyph(text, run)

        return dict(zip(level, map(ink, level), strict=True)), crossings


def sight_of(page: pypdfium2.PdfPage, text: pypdfium2.PdfTextPage) -> Sight:
    layers = _Layers(page)
    inks, crossings = layers.look_at(text)
    seen, unseen = _by_ink(inks)
    if guessed := _guessed_by_scanner(unseen, len(seen), layers.bare):
        return Sight(seen + guessed, [], is_scanned=True)
    if hidden := _addresses(unseen) - _addresses(seen):
        # PDFium drops a letter that repeats the one beneath it, even if that one is hidden.
        inks, crossings = layers.look_at(layers.without(hidden).get_textpage())
    seen = _without_watermarks({run: inks[run] for run in _by_ink(inks)[0]}, crossings)
    struck = [run for run in seen if _is_struck(run, inks[run], layers.bare)]
    masked = [run for run in unseen if _is_struck(run, _PALE, layers.bare)]  # by a thick line
    return _without_struck(seen, struck + masked)


def _by_ink(inks: dict[Run, int]) -> tuple[list[Run], list[Run]]:
    return [e for e in inks if inks[e] >= _FAINTEST], [e for e in inks if inks[e] < _FAINTEST]


def _addresses(runs: Iterable[Run]) -> set[int]:
    return {pen.address for run in runs for pen in (run.pen, *run.other_pens)}


def _ink(run: Run, drawn: _Picture, bare: _Picture) -> int:
    """A dash, a point or a raised mark need not reach the middle of the letters."""
    has_letter = any(each.isalpha() or each.isdecimal() for each in run.text)
    heights = [_MIDDLE_EMS] if has_letter else [n / 20 for n in range(15)]
    changes = (map(sub, drawn.along(run, height), bare.along(run, height)) for height in heights)
    return max(max(map(abs, each), default=0) for each in changes)


def _crossings(runs: list[Run]) -> Iterator[tuple[Run, Run]]:
    """Each two runs of which one is printed over the other."""
    bands: dict[tuple[int | None, int], list[Run]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.left):
        top = run.baseline - min(run.pen.size / 2, 200)
        for band in range(int(top / 2), int(run.baseline / 2) + 1):
            reaching = bands[run.pen.turn, band]
            reaching[:] = [e for e in reaching if e.right - run.left > _MIDDLE_EMS * e.pen.size]
            yield from ((other, run) for other in reaching if other.pen is not run.pen)
            reaching.append(run)


def _guessed_by_scanner(unseen: list[Run], seen: int, bare: _Picture) -> list[Run]:
    """OCR has no ink or lies under its picture, where the picture shows the same words."""
    pictured = {run for run in unseen if max(greys := bare.along(run)) - min(greys) > _PALE / 2}
    guessed = [run for run in unseen if run.pen.has_no_ink or run in pictured]
    over_picture = sum(run.pen.has_no_ink for run in pictured)
    return guessed if len(guessed) > 3 * seen or 2 * over_picture > len(guessed) else []


def _look(run: Run) -> object:
    return round(run.pen.size), run.pen.colour


def _without_watermarks(inks: dict[Run, int], crossings: Pairs) -> list[Run]:
    """A watermark is large and pale, or is either of these and lies across other text."""
    huge = (_LARGE + 1) * median([run.pen.size for run in inks] or [0])
    marks = [e for e in inks if e.pen.size > huge and inks[e] < _PALE and e.text.isalpha()]
    looks = set(map(_look, (*marks, *_giving_way(inks, crossings))))
    return [run for run in inks if _look(run) not in looks]


def _giving_way(inks: dict[Run, int], crossings: Pairs) -> Iterator[Run]:
    for run, other in (each for pair in crossings for each in (pair, pair[::-1])):
        is_rival = run in inks and other in inks and _look(run) != _look(other)
        if is_rival and (run.pen.size > _LARGE * other.pen.size or inks[run] < inks[other] / 2):
            yield run


def _is_struck(run: Run, ink: int, bare: _Picture) -> bool:
    """A level line runs through it from end to end. An underline or a rule passes it by."""
    heights = []
    for share in (0.5, 0.15, 0.85):
        greys = bare.across(run, share)
        contrasts = [min(abs(grey - greys[0]), abs(grey - greys[-1])) for grey in greys]
        if max(contrasts, default=0) < ink / 3:
            return False
        heights.append(contrasts.index(max(contrasts)))
    return max(heights) - min(heights) <= 1 + (run.right - run.left) / 5


def _without_struck(seen: list[Run], struck: list[Run]) -> Sight:
    """A line through most of a row strikes all of it out, though it stops short of the end."""
    gone = dict.fromkeys(struck)
    through, whole = (Counter(round(e.baseline) for e in runs) for runs in (gone, {*gone, *seen}))
    rows = {row for row, count in through.items() if count > 0.7 * whole[row]}
    gone |= dict.fromkeys(run for run in seen if round(run.baseline) in rows)
    return Sight([run for run in seen if run not in gone], list(gone))

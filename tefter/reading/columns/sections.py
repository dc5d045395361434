"""A bill's headings, which say what the rows under them are and whose."""

import re
from collections.abc import Callable, Sequence

from attrs import evolve

from domain.names import folded
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.cell_text import BadValue, Memo, excerpt
from tefter.reading.columns.table_shape import Shape
from tefter.reading.notation import phone_numbers
from tefter.reading.notation.services import event_of
from tefter.reading.notation.usage_phrases import usage
from tefter.reading.notation.vocabulary import ROAMING, words
from tefter.reading.report import Notes

ONLY_CALLS = marked("no column gives the kind of record, so each is read as a call")
_NUMBER = re.compile(r"(?<![\d.])(?:\+?387|00387|0) ?6\d[ /-]{0,3}\d{3}[ -]?\d{3,4}\b")
_LINE_LABELS = (
    "broj",
    "number",
    "linija",
    "line",
    "msisdn",
    "prikljucak",
    "pretplatnik",
    "telefon",
)
_TITLE_WORDS = words("ispis listing specifikacija broja priključka liniju korisnik bill statement")
_HELP_LINE = words(
    "kontakt contact podrška podrške podršku support info informacije centar centre center "
    "reklamacije prigovori pozovite nazovite fax faks"
)
_OTHER_NUMBERS = words("omiljeni omiljenog pozvani birani favourite favorite")
_OF_A_RECORD = re.compile(r"\d[.,:/-] ?\d")  # a date, a time or an amount
_NAME = re.compile(r"(?:\d{1,3}[.)] )?(?:[A-ZČĆĐŠŽЂ-Я][^\W\d]++[ -]?){0,4}[\s,:(–-]*")
_HEADED_EVENTS = ("call", "sms", "mms", "data", "topup", "payment")
_WITHOUT_VAT = re.compile(
    r"(?:bez|neukljucuj[eu]|nesadrz[ei]|nisuukljucen\w?)pdv|pdvnije(?:ukljucen|uracunat)"
    r"|(?:without|excl|excluding|excludes?|exclusiveof|notinclude)vat"
)
_OF_PRICES = re.compile("cijen|cen[ae]|iznos|price|amount|charge|cost")


def lines_in(text: str) -> list[str]:
    found = []
    for digits in _NUMBER.findall(text):
        try:
            found.append(phone_numbers.line_number(digits))
        except BadValue:
            continue
    return found


def labelled_line(text: str) -> str | None:
    """The number in a heading such as "Pretplatnički broj: 065/123-456" or "065 123 456 - Ana"."""
    if len(lines := lines_in(text)) != 1:
        return None
    before, *_, after = _NUMBER.split(text)
    label = words(before)[-3:]
    if not set(label).isdisjoint((*_HELP_LINE, *_OTHER_NUMBERS)):
        return None
    if not set(label).isdisjoint((*_LINE_LABELS, "korisnik", "broja", "liniju")):
        return lines[0]
    is_bare = not _OF_A_RECORD.search(f"{before} {after}") and set(words(after)).isdisjoint(
        _HELP_LINE
    )
    return lines[0] if is_bare and _NAME.fullmatch(before.strip()) else None


def titled_line(titles: Sequence[str]) -> str | None:
    """Return the one number that a listing's titles give as its own, and not as one to ring."""
    named = set()
    for title in titles:
        for place, before in enumerate(_NUMBER.split(title)[:-1]):
            label = set(words(before)[-5:])
            if label.intersection((*_LINE_LABELS, *_TITLE_WORDS)) and label.isdisjoint(_HELP_LINE):
                named.update(lines_in(_NUMBER.findall(title)[place]))
    return named.pop() if len(named) == 1 else None


def says_without_vat(text: str) -> bool:
    """As "Cijene su bez PDV-a" does, and a sum such as "Iznos bez PDV-a: 12,00" does not."""
    plain = folded(text)
    has_sum = re.search(r"\d[.,]\d\d", text)
    return bool(_WITHOUT_VAT.search(plain) and _OF_PRICES.search(plain) and not has_sum)


def text_of(cells: Sequence[str]) -> str:
    return " ".join(cell.strip()[:200] for cell in cells[: limits.COLUMNS] if cell.strip())[:400]


def heading_in(cells: Sequence[str]) -> str | None:
    """Words that stand alone in their row. With figures it is a summary, as "Roaming | 0,00"."""
    text = re.sub(r"^[\d.) ]+(?=\D\D)", "", text_of(cells))
    is_alone = sum(bool(cell.strip()) for cell in cells) == 1
    has_figures = re.search(r"\d(?![gG])", text)
    return text if is_alone and not has_figures and len(text) < limits.VALUE_LENGTH - 10 else None


def names_event(heading: str | None) -> bool:
    return event_of(heading or "") in _HEADED_EVENTS


def _names_service(heading: str) -> bool:
    return bool(usage(words(heading))) or names_event(heading)


class Sections:
    """Follows the rows that are not records, and gives each record the shape that they imply."""

    def __init__(
        self, sheet: str | None, notes: Notes, has_several_lines: Callable[[], bool]
    ) -> None:
        self.heading: str | None = None
        self._notes, self._has_several_lines = notes, has_several_lines
        self._line: str | None = None
        self._without_vat = False
        self._titles: set[str] = set()  # above the first header: each page may repeat them
        self._shapes = Memo(self._shape, 100)
        self.see([sheet or ""], is_title=True)

    def see(self, cells: Sequence[str], *, is_title: bool = False) -> None:
        text = text_of(cells)
        if (line := labelled_line(text)) and (not is_title or self._has_several_lines()):
            self._begin_line(line)
            return
        self._without_vat |= is_title and says_without_vat(text)
        heading = heading_in(cells)
        if heading and _names_service(heading):
            self.heading = self._under_last_heading(heading)
        elif is_title:
            self._titles.add(text)
        elif heading and text not in self._titles:
            self._end_section(heading)

    def _begin_line(self, line: str) -> None:
        said = usage(words(self.heading or ""))
        if self._line not in (None, line) and said and said.roaming:
            self.heading = None  # it was the last line's
        self._line = line

    def _end_section(self, heading: str) -> None:
        """A heading that is not understood still ends the last one."""
        self.heading = self.heading and heading
        if not set(ROAMING).isdisjoint(words(heading)):
            self._notes.warnings.add(
                tr('the rows under "{text}" are not read as roaming', text=excerpt(heading))
            )

    def _under_last_heading(self, heading: str) -> str:
        """ "Odlazne" under "SMS poruke" is still about SMS."""
        new, last = usage(words(heading)), usage(words(self.heading or ""))
        return (
            f"{last.event}: {heading}" if new and not new.event and last and last.event else heading
        )

    def shape(self, header: Shape) -> Shape:
        return self._shapes[header, self.heading, self._line]

    def _shape(self, key: tuple[Shape, str | None, str | None]) -> Shape:
        shape, heading, line = key
        if line and not {"line", "caller"} & shape.columns.keys():
            if self._has_several_lines():
                self._notes.warnings.add(
                    tr("it has several lines: each row is its heading's line's")
                )
            shape = shape.with_constant("line", line)
        if heading and (said := usage(words(heading))):
            if said.roaming:
                self._notes.warnings.add(
                    tr('the rows under "{heading}" are read as roaming', heading=excerpt(heading))
                )
            shape = shape.with_constant("section", heading)
        if "event" not in shape.columns:
            shape = shape.with_constant("event", self._event(shape, heading))
        return evolve(shape, is_without_vat=True) if self._without_vat else shape

    def _event(self, shape: Shape, heading: str | None) -> str:
        if not shape.holds_only_calls or names_event(heading):
            return heading or ""
        self._notes.warnings.add(tr(ONLY_CALLS))
        return "call"

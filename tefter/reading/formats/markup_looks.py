"""Whether the text at each point of a web page is shown, as its open elements have it."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache, partial

from attrs import define, frozen

from tefter.reading import limits
from tefter.reading.formats.style_sheets import (
    Element,
    Style,
    StyleSheet,
    element_of,
    holds_on_screen,
)

_BROWSERS_OWN = """
    script, style, title, template, noscript, select, textarea, [hidden=], [hidden=hidden],
    [hidden=true], tr[hidden], row[hidden=1], comment, documentproperties, worksheetoptions
        { display: none }
    del, s, strike { text-decoration: line-through }
    sup { vertical-align: super }
"""
# A saved page seldom comes with the sheets that it links to, and these names mean one thing in all.
_USUAL_IN_LINKED = """
    .hidden, .hide, .d-none, .sr-only, .visually-hidden, .ng-hide { display: none }
    .d-sm-table-cell, .d-md-table-cell, .d-lg-table-cell, .d-xl-table-cell, .d-sm-block,
    .d-md-block, .d-lg-block, .d-sm-inline, .d-md-inline, .d-lg-inline, .sm\\:table-cell,
    .md\\:table-cell, .lg\\:table-cell, .sm\\:block, .md\\:block, .lg\\:block { display: block }
"""
_STYLE = re.compile(r"(?is)<style\b([^<>]*+)>(.*?)(</style|\Z)")
_LINK = re.compile(r"(?i)<link\b[^<>]*stylesheet")
_VOID = (
    "area",
    "base",
    "br",
    "col",
    "embed",
    "hr",
    "img",
    "input",
    "link",
    "meta",
    "source",
    "wbr",
)
_SECTIONS = ("thead", "tbody", "tfoot")
# An element whose end tag may be left out ends all that is open in the nearest of its holders.
_HOLDERS = {
    **dict.fromkeys(("td", "th"), ("tr", "table")),
    **dict.fromkeys(_SECTIONS, ("table",)),
    "tr": (*_SECTIONS, "table"),
    "li": ("ul", "ol", "table"),
}
_ENDS_PARAGRAPH = re.compile(r"p|div|table|h\d|ul|ol")
_DEEPEST = 200
_NOTHING = re.compile(r"(?:0|0?\.0+)[a-z%]*")
_FAR_OFF = re.compile(r"-(?:\d{4,}px|999px|\d{3,}r?em)")
_COLOURS = {"white": "#ffffff", "#fff": "#ffffff", "rgb(255,255,255)": "#ffffff"}


@frozen(cache_hash=True)
class Look:
    is_gone: bool = False  # it takes no room, so a cell that is gone leaves no gap in its row
    is_blanked: bool = False  # struck out, clear or out of sight, with all that is in it
    is_raised: bool = False
    visibility: str = "visible"
    font_size: str = "medium"
    colour: str = "black"
    background: str = "#ffffff"

    @cached_property
    def shows_text(self) -> bool:
        has_ink = self.colour not in ("transparent", self.background)
        is_hidden = self.visibility in ("hidden", "collapse") or _NOTHING.fullmatch(self.font_size)
        return has_ink and not (self.is_gone or self.is_blanked or is_hidden)

    def within(self, style: Style) -> "Look":
        """The look of an element of that style, inside one of this look."""
        colour = style.get("color", self.colour)
        behind = (
            style.get("background-image")
            or style.get("background-color")
            or style.get("background")
        )
        behind = self.background if behind in (None, "none", "transparent") else behind or ""
        return Look(
            self.is_gone or style.get("display") == "none",
            self.is_blanked or _blanks(style),
            self.is_raised or style.get("vertical-align") == "super",
            style.get("visibility", self.visibility),
            style.get("font-size", self.font_size),
            _COLOURS.get(colour, colour),
            _COLOURS.get(behind, behind),
        )


def _blanks(style: Style) -> bool:
    lines = style.get("text-decoration", "") + style.get("text-decoration-line", "")
    sides = (style.get(name, "") for name in ("width", "height", "max-width", "max-height"))
    is_speck = any(side == "1px" or _NOTHING.fullmatch(side) for side in sides)
    return bool(
        "line-through" in lines
        or _NOTHING.fullmatch(style.get("opacity", ""))
        or (is_speck and style.get("overflow") == "hidden")
        or re.match(r"rect\([01]", style.get("clip", ""))
        or any(_FAR_OFF.fullmatch(style.get(name, "")) for name in ("left", "top", "text-indent"))
    )


def style_sheet_in(blocks: Iterable[str]) -> StyleSheet:
    """A page's rules hold wherever they stand in it, so they are gathered first."""
    own, linked, rest = "", "", ""
    for block in blocks:
        text, rest = rest + block, block[max(block.rfind("<"), block.rfind(">") + 1) :]
        linked = _USUAL_IN_LINKED if _LINK.search(text) else linked
        for found in _STYLE.finditer(text):
            if not found[3]:
                rest = found[0][: limits.ROW_BYTES]
            elif holds_on_screen(found[1]) and len(own) < limits.ROW_BYTES:
                own += found[2]
    # White text may stand on a ground that comes from a rule which is not followed.
    ground = ":root { background: unknown }" if linked or "background" in own else ""
    return StyleSheet(_BROWSERS_OWN + ground + linked + own)


def _styled(
    sheet: StyleSheet, parent: Element, outer: Look, tag: str, place: int, *given: tuple[str, str]
) -> tuple[Element, Look]:
    attributes = dict(given)
    element = element_of(tag, attributes, place, parent)
    style = sheet.style_of(element, attributes.get("style", ""))
    for name, attribute in (("color", "color"), ("background", "bgcolor")):
        if attribute in attributes:
            style.setdefault(name, attributes[attribute].lower())
    look = outer.within(style)
    if tag in ("html", "body"):  # hidden only until its scripts have run
        look = Look(colour=look.colour, background=look.background)
    return element, look


@define
class _Open:
    element: Element
    look: Look
    children: int = 0


class OpenElements:
    def __init__(self, sheet: StyleSheet) -> None:
        self._styled = lru_cache(1000)(partial(_styled, sheet))  # a table's rows are much alike
        root = Element("", {":root"}, None)
        self._sheet, self._open = sheet, [_Open(root, Look().within(sheet.style_of(root, "")))]

    @property
    def look(self) -> Look:
        return self._open[-1].look

    @property
    def is_inside_gone(self) -> bool:
        """Whether what holds the last element is gone too."""
        return any(each.look.is_gone for each in self._open[-2:-1])

    def start(self, tag: str, attributes: dict[str, str]) -> Look:
        self._end_implied(tag)
        parent = self._open[-1]
        parent.children += 1
        place = parent.children if self._sheet.counts(parent.children) else 0
        element, look = self._styled(parent.element, parent.look, tag, place, *attributes.items())
        if tag not in _VOID and len(self._open) < _DEEPEST:
            self._open.append(_Open(element, look))
        return look

    def end(self, tag: str) -> None:
        depth = self._nearest((tag, "table"))
        if self._open[depth].element.tag == tag:
            del self._open[depth or 1 :]

    def _end_implied(self, tag: str) -> None:
        if tag in _HOLDERS and (depth := self._nearest(_HOLDERS[tag])):
            del self._open[depth + 1 :]
        elif _ENDS_PARAGRAPH.fullmatch(tag):
            self.end("p")
        if tag == "tr" and self._open[-1].element.tag == "table":
            self.start("tbody", {})

    def _nearest(self, tags: tuple[str, ...]) -> int:
        depth = len(self._open) - 1
        while depth and self._open[depth].element.tag not in tags:
            depth -= 1
        return depth

"""As much of CSS as tells which of a web page's elements a rule applies to, on a wide screen."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from attrs import define

Style = dict[str, str]

_SCREEN_PIXELS = 1280
_BLOCK = re.compile(r"([^{}]*+)\{([^{}]*+)\}|([^{}]*+)([{}])")
_TEST = re.compile(
    r"(?P<id>#[\w-]+)|(?P<class>\.(?:[\w-]|\\.)+)|(?P<tag>[\w*-]+)|(?P<attribute>\[[^\]]+\])"
    r"|(?P<place>:root|:first-child|:nth-child\(\d+\))"
)
_STEP = re.compile(r"(>?)\s*((?:[^\s>\[]|\[[^\]]*\])+)")
_WEIGHTS = {"id": 10_000, "tag": 1}  # any other test counts 100


@define(eq=False)
class Element:
    tag: str
    tests: set[str]  # all that it passes, as "td", ".hidden", "[hidden]" and ":nth-child(2)"
    parent: "Element | None"


class _Step(NamedTuple):
    is_child: bool  # of the step before it, and not just any descendant
    tests: frozenset[str]


class _Rule(NamedTuple):
    rank: tuple[int, int]
    steps: list[_Step]
    style: Style


def element_of(tag: str, attributes: dict[str, str], place: int, parent: Element | None) -> Element:
    tests = {"*", tag, f":nth-child({place})", f"#{attributes.get('id')}"}
    tests.update(f".{name}" for name in attributes.get("class", "").split())
    for name, value in attributes.items():
        tests.update((f"[{name}]", f"[{name}={value}]"))
    return Element(tag, tests, parent)


def declared(text: str) -> Style:
    pairs = (each.partition(":") for each in text.lower().split(";"))
    return {name.strip(): "".join(value.split()) for name, _, value in pairs if value}


class StyleSheet:
    """A selector that is not understood, such as one with :hover, applies to nothing."""

    def __init__(self, css: str) -> None:
        self._by_test: defaultdict[str, list[_Rule]] = defaultdict(list)
        self._tests: set[str] = set()
        for order, (selector, style) in enumerate(_on_screen(css)):
            if parsed := _parsed(selector):
                weight, steps = parsed
                self._tests.update(*(step.tests for step in steps))
                self._by_test[min(steps[-1].tests)].append(_Rule((weight, order), steps, style))

    def counts(self, place: int) -> bool:
        """Whether any rule asks for an element at this place among its siblings."""
        return f":nth-child({place})" in self._tests

    def style_of(self, element: Element, inline: str) -> Style:
        rules = [rule for test in element.tests for rule in self._by_test.get(test, ())]
        styles = [rule.style for rule in sorted(rules) if _applies(rule.steps, element)]
        values = [pair for style in (*styles, declared(inline)) for pair in style.items()]
        values.sort(key=lambda pair: pair[1].endswith("!important"))
        return {name: value.removesuffix("!important") for name, value in values}


def _on_screen(css: str) -> Iterator[tuple[str, Style]]:
    within: list[bool] = []  # whether each open @media holds
    for selectors, body, head, brace in _BLOCK.findall(
        re.sub(r"(?s)/\*.*?(?:\*/|$)|<!--|-->", "", css) + "}"
    ):
        if brace:
            within = (
                [*within, holds_on_screen(head.rpartition(";")[2])] if brace == "{" else within[:-1]
            )
        elif all(within):
            yield from ((each, declared(body)) for each in selectors.rpartition(";")[2].split(","))


def holds_on_screen(media: str) -> bool:
    def holds(query: str) -> bool:
        limits = re.findall(r"(min|max)-width: *(\d{1,5})[.\d]*(px|r?em)", query)
        fits = (
            (int(width) * (1 if unit == "px" else 16) <= _SCREEN_PIXELS) == (side == "min")
            for side, width, unit in limits
        )
        return all(fits) and not re.search("(?<!not )print|keyframes|dark|portrait", query)

    return any(map(holds, media.lower().split(",")))


def _parsed(selector: str) -> tuple[int, list[_Step]] | None:
    weight, steps = 0, []
    for arrow, compound in _STEP.findall(selector):
        if _TEST.sub("", compound):
            return None
        tests = list(_TEST.finditer(compound))
        weight += sum(_WEIGHTS.get(test.lastgroup or "", 100) for test in tests if test[0] != "*")
        steps.append(_Step(bool(arrow), frozenset(map(_as_passed, tests))))
    return (weight, steps) if steps else None


def _as_passed(test: re.Match[str]) -> str:
    text = test[0].lower() if test["tag"] else re.sub(r"[\"'\\]", "", test[0])
    return ":nth-child(1)" if text == ":first-child" else text


def _applies(steps: list[_Step], element: Element | None) -> bool:
    """Each descendant's step takes its nearest ancestor that fits."""
    must_fit = True
    for step in reversed(steps):
        while element and not (must_fit or step.tests <= element.tests):
            element = element.parent
        if element is None or not step.tests <= element.tests:
            return False
        element, must_fit = element.parent, step.is_child
    return True

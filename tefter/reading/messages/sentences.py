"""A message's text as sentences of plain words, in which an amount or a name is one word."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from domain.calendar import Day, local, start_of
from domain.money import Money
from domain.names import folded
from tefter.reading.cell_text import BadValue
from tefter.reading.notation.phone_numbers import dialled_number
from tefter.reading.notation.quantities import Quantities, proven_mark
from tefter.reading.notation.vocabulary import gist
from tefter.reading.options import Names

# What stands in a sentence for a word that is no plain one. No plain word has a capital.
AMOUNT, PLAN, OPTION, TARIFF = "AMOUNT", "PLAN", "OPTION", "TARIFF"
OTHER_LINE, OTHER_DAY, DAY, PAUSE, QUESTION = "OTHER_LINE", "OTHER_DAY", "DAY", ",", "?"

_KM = r"(?:KM|КМ|BAM|БАМ|(?:konvertibiln|конвертибилн)\w+ (?:mar|мар)\w+)(?![^\W\d_])"
_FIGURE = r"\d{1,3}(?:\.\d{3})+(?:,\d{1,4})?(?!\d)|\d{1,6}(?:[.,]\d{1,4})?(?![.,]?\d)"
_UNIT = r"%|€|(?:[kmgкмг][bб]|min|мин|sms|смс|eur|еур|h\b|sat|сат|[čc]as|час|dan|дан|bod|бод)"
_MINUS = r"(?:(?<![\w.,])-)?"
_WORD = re.compile(
    rf"""(?P<date>\d\d?\.\ ?\d\d?\.\ ?\d{{4}}|\d\d?[./]\d\d?[./]\d{{2,4}}|\d{{4}}-\d\d-\d\d)
        |(?P<clock>(?:\b[uу]\ )?\d\d?:\d\d(?::\d\d)?(?:\ ?h\b)?)
        |(?P<code>[*#][\d*]+\#|(?:https?://|www\.)\S*\w)
        |(?P<number>(?:\+?387|00387|\b0)\ ?6\d[ /-]?[\dx*]{{3}}[ -]?[\dx*]{{3,4}}|\b6\d{{7}}\b)
        |(?P<amount>{_MINUS}(?:{_FIGURE})\ ?{_KM.replace(" ", r"[ ]")}(?!\ ?/)
            |(?:KM|КМ|BAM)\ ?{_MINUS}\d{{1,6}}[.,]\d\d(?!\d)
            |{_MINUS}\d{{1,6}}[.,]\d\d(?![.,]?\d|\.\ ?-|\ ?(?:{_UNIT}|{_KM.replace(" ", r"[ ]")})))
        |(?P<word>\d+(?:[.,]\d+)?\ ?%|\d+[.,]\d+|[^\W_]+)
        |(?P<end>[.!?;|\n])
        |(?P<pause>,|\ [-–—]\ (?!\d))""",
    re.VERBOSE | re.IGNORECASE,
)
_ASIDE = re.compile(r"\((?![^()]*(?:KM|КМ|BAM|%))[^()]*\d[^()]*\)")  # "(100 min, 200 MB)"
_ABBREVIATED = ("br", "tel", "min", "mj", "uklj", "npr", "tj", "cca")
_BEFORE_A_NAME = re.compile("dopun|plan|paket|tarif")
_UNTIL = ("do", "until")
_LONGEST_NAME = 4  # words
_LONGEST_OPENING = 4  # words, as in "STANJE NA DAN 1.10.2026. IZNOSI"
_LONGEST_MESSAGE = 2_000


class Word(NamedTuple):
    plain: str  # in lower-case Latin letters without diacritics, or a stand-in such as AMOUNT
    written: str
    name: str | None = None  # of a plan, an option or a tariff
    amount: Money = 0
    places: int = 2


class Sentence(NamedTuple):
    text: str
    words: list[Word]


class Sentences:
    """Splits the messages that one line received."""

    def __init__(self, names: Names, line: str) -> None:
        self._line = line
        kinds = {TARIFF: names.tariffs, OPTION: names.options, PLAN: names.plans}
        self._names = {folded(n): (kind, n) for kind, own in kinds.items() for n in own}
        self._gists = {gist(name): (PLAN, name) for name in names.plans}

    def of(self, message: str, day: Day) -> list[Sentence]:
        text = unicodedata.normalize("NFKC", message[:_LONGEST_MESSAGE])
        text = re.sub(r"[^\S\n]+", " ", _ASIDE.sub("", text))
        return [
            Sentence(written, list(self._with_names(words)))
            for written, words in self._split(text, day)
            if words
        ]

    def _split(self, text: str, day: Day) -> Iterator[tuple[str, list[Word]]]:
        words: list[Word] = []
        start = 0
        for match in _WORD.finditer(text):
            if match.lastgroup != "end":
                words += self._words(match, words[-1].plain if words else "", day)
            elif not _goes_on(match, words):
                asks = [Word(QUESTION, QUESTION)] * (match[0] == QUESTION)
                yield " ".join(text[start : match.end()].split()), words + asks
                words, start = [], match.end()
        yield " ".join(text[start:].split()), words

    def _words(self, match: re.Match[str], before: str, day: Day) -> list[Word]:
        text = match[0]
        match match.lastgroup:
            case "amount":
                return [_amount(text)]
            case "date":
                return [Word(DAY if before in _UNTIL or _is_on(text, day) else OTHER_DAY, text)]
            case "number":
                return [] if self._is_the_lines(text) else [Word(OTHER_LINE, text)]
            case "word":
                return [Word(folded(text) + "%" * text.endswith("%"), text)]
            case "pause":
                return [Word(PAUSE, text)]
        return []

    def _is_the_lines(self, number: str) -> bool:
        with suppress(BadValue):
            return dialled_number(number) == self._line
        return False

    def _with_names(self, words: list[Word]) -> Iterator[Word]:
        place = 0
        while place < len(words):
            lengths = range(min(_LONGEST_NAME, len(words) - place), 0, -1)
            found = ((self._name(words, place, length), length) for length in lengths)
            word, length = next((each for each in found if each[0]), (None, 1))
            yield word or words[place]
            place += length

    def _name(self, words: list[Word], place: int, length: int) -> Word | None:
        own, after = words[place : place + length], words[place + length : place + length + 1]
        if not all(word.plain.isalnum() and not word.plain.isupper() for word in own):
            return None
        if own[-1].plain == "s" and (own[-1].written.islower() or _has_amount(after)):
            return None  # "dopuna s 10 KM" is a top-up with 10 KM
        written = " ".join(word.written for word in own)
        return _named(own, self._names, self._gists, written)


def _named(
    words: list[Word],
    names: Mapping[str, tuple[str, str]],
    gists: Mapping[str, tuple[str, str]],
    written: str,
) -> Word | None:
    """Find a name as the lists spell it, or as "Dopunu:M" and "plana M" do."""
    found = names.get("".join(word.plain for word in words))
    if not found and _BEFORE_A_NAME.match(words[0].plain):
        found = gists.get("".join(word.plain for word in words[1:]) or "?")
    return Word(found[0], written, found[1]) if found else None


def _has_amount(words: list[Word]) -> bool:
    return any(word.plain == AMOUNT for word in words)


def _goes_on(end: re.Match[str], words: list[Word]) -> bool:
    """Say whether a full stop or a line's end stands inside a sentence."""
    before, after = end.string[: end.start()], end.string[end.end() :].lstrip()
    if end[0] == "\n":
        return before.rstrip().endswith(":")
    if end[0] != "." or not words:
        return False
    if words[-1].plain not in (DAY, OTHER_DAY, *_ABBREVIATED):
        return False
    opens_the_sentence = len(words) <= _LONGEST_OPENING and after[:2].isupper()
    ends_a_term = any(word.plain in _UNTIL for word in words[-2:])
    return (opens_the_sentence and not ends_a_term) or not after[:1].isupper()


def _amount(text: str) -> Word:
    figure = re.sub(r"[^-\d.,]", "", text)
    with suppress(BadValue):
        amount, places = Quantities(lambda digits: proven_mark(digits) or "comma").money(figure)
        if not re.fullmatch(r"-?[1-9]\d?\d?\.\d{3}", figure) or figure.endswith("000"):
            return Word(AMOUNT, text, amount=amount, places=places)
    return Word(folded(text), text)  # "1.234 KM" may be a thousand or one


def _is_on(date: str, day: Day) -> bool:
    figures = [int(figure) for figure in re.findall(r"\d+", date)]
    moment = local(start_of(day))
    return [moment.day, moment.month] in (figures[:2], figures[:0:-1])

"""Who an operator's messages come from, and how they are worded.

The wordings that all operators share are in `domain/terms/shared/messages.toml`, which describes
the format. An operator's folder adds its senders and its own, and so may a user's file.
"""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import cache, cached_property
from importlib.resources import files
from typing import Any, NamedTuple

from domain.errors import InputError, fault_at
from domain.names import folded, remedy
from domain.prices.numbering import HOME
from domain.registry.operators import OPERATORS
from domain.translation import tr
from tefter.reading.cell_text import BadValue, excerpt, tidy
from tefter.reading.messages.sentences import AMOUNT, OPTION, OTHER_DAY, OTHER_LINE, PLAN, TARIFF
from tefter.reading.notation.phone_numbers import dialled_number
from tefter.reading.notation.users_words import users_table

WITH_AMOUNT = (
    "topup", "payment", "refund", "transfer_in", "transfer_out", "network_fee", "price", "balance",
    "spend",
)  # fmt: skip
KINDS = (
    *WITH_AMOUNT, "plan_on", "plan_off", "renewal", "switch", "mton_on", "mton_off", "mton_fee",
    "limit_off", "limit_grant", "limit", "80_percent", "100_percent", "renewal_notice", "nothing",
)  # fmt: skip
_WORD_LISTS = (
    "preambles", "conditions", "relatives", "offers", "future", "negations", "verbs", "joins",
    "fillers", "of_notices", "of_warnings",
)  # fmt: skip
_TABLES = ("senders", "says", "unless", "unless_before", "unless_after", "unless_anywhere", "words")
_OTHER_WORDS = {"{number}": OTHER_LINE, "{date}": OTHER_DAY, "{amount}": AMOUNT}
_STAND_INS = _OTHER_WORDS | {
    "{amount}": rf"(?P<amount>{AMOUNT})",
    "{plan}": rf"(?P<item>{PLAN}|{OPTION}|plana?|planu)",
    "{tariff}": rf"(?P<item>{TARIFF})",
}
_LONGEST_GAP = 7  # words

Tables = Mapping[str, Mapping[str, list[str]]]


class Wording(NamedTuple):
    kind: str
    pattern: re.Pattern[str]  # of a clause's words, each followed by a space
    own_words: re.Pattern[str]  # which never count against it


class Wordings:
    """Those of one operator. The user's come first, then its own, then the shared ones."""

    def __init__(self, operator: str, users: Tables) -> None:
        self._sources = (users, _shipped(operator), _shipped("shared"))
        self._senders = [_sender(name) for name in self._listed("senders", operator)]
        self._lists: dict[tuple[str, str], re.Pattern[str]] = {}

    def is_sender(self, address: str) -> bool:
        sender = _sender(address[:100], is_pattern=False)
        return any(fnmatchcase(sender, pattern) for pattern in self._senders)

    def words(self, table: str, key: str) -> re.Pattern[str]:
        """Return what matches any word of one list."""
        if (table, key) not in self._lists:
            self._lists[table, key] = re.compile(_any_of(self._listed(table, key)))
        return self._lists[table, key]

    @cached_property
    def all(self) -> list[Wording]:
        return [
            self._compiled(kind, text)
            for source in self._sources
            for kind, texts in source.get("says", {}).items()
            for text in texts
        ]

    def _listed(self, table: str, key: str) -> list[str]:
        return [text for source in self._sources for text in source.get(table, {}).get(key, ())]

    def _compiled(self, kind: str, text: str) -> Wording:
        gaps = {
            "...": rf"(?:(?!{AMOUNT}|{PLAN} |{OPTION} )\S+ ){{0,{_LONGEST_GAP}}}?",
            "..": rf"(?:(?:{self.words('words', 'fillers').pattern}|DAY) )*?",
        }
        parts = text.split()
        pattern = "".join(
            gaps.get(part) or f"{_STAND_INS.get(part) or _any_of([part])} " for part in parts
        )
        own = _any_of(part for part in parts if part not in (*gaps, "{amount}"))
        return Wording(kind, re.compile(rf"(?<!\S){pattern}"), re.compile(own))


def _any_of(texts: Iterable[str]) -> str:
    """Return a regular expression for words such as "dopunjen*|nadoplaćen*"."""
    words = [word for text in texts for word in re.split(r"[\s|]+", text) if word]
    return f"(?:{'|'.join(map(_one_word, words)) or '(?!)'})"


def _one_word(word: str) -> str:
    if word in _OTHER_WORDS:
        return _OTHER_WORDS[word]
    plain = folded(word).replace("dj", "dj?")  # đ is typed as dj or as d
    return plain + "%" * word.endswith("%") + r"[a-z]*" * word.endswith("*")


def _sender(text: str, *, is_pattern: bool = True) -> str:
    """Return a name or a number in one spelling. A pattern keeps its * and ?."""
    if is_pattern and re.search(r"[*?]", text):
        return "".join(e if e in "*?" else folded(e) for e in re.split(r"([*?])", text) if e)
    with suppress(BadValue):
        return dialled_number(tidy(text)).replace(HOME, "0")
    return folded(text)


@cache
def _shipped(folder: str) -> Tables:
    file = files(f"domain.terms.{folder}").joinpath("messages.toml")
    document = tomllib.loads(file.read_text("utf-8")) if file.is_file() else {}
    return _checked(document.get("messages", {}), f"{folder}/messages.toml")


def users_wordings(file: str | None) -> Tables:
    return _checked(users_table(file, "messages"), str(file))


def _checked(messages: object, file: str) -> Tables:
    """Return the table [messages] of a file of words, with each value as a list."""
    keys = {"senders": tuple(OPERATORS), "words": _WORD_LISTS}
    return {
        name: {
            key: list(_texts(value, name, key, f"{file}, messages.{name}.{key}"))
            for key, value in _table(table, keys.get(name, KINDS), f"{file}, messages.{name}")
        }
        for name, table in _table(messages, _TABLES, f"{file}, messages")
    }


def _table(table: object, keys: tuple[str, ...], place: str) -> Iterator[tuple[str, Any]]:
    if not isinstance(table, dict):
        advice = tr("Write [{place}] and its keys below.", place=place.rpartition(" ")[2])
        raise InputError(fault_at(place, tr("it is not a table"), advice))
    for key, value in table.items():
        if key not in keys:
            place = f"{place}.{excerpt(key)}"
            raise InputError(fault_at(place, tr("unknown key"), remedy(key, keys)))
        yield key, value


def _texts(value: object, table: str, key: str, place: str) -> Iterator[str]:
    for text in value if isinstance(value, list) else [value]:
        if not isinstance(text, str) or not folded(text):
            raise InputError(
                fault_at(place, tr("it is not text"), tr("Put it in quotation marks."))
            )
        if table == "says" and (advice := _lacking(text.split(), key)):
            cause = tr('"{wording}" cannot be used', wording=excerpt(text))
            raise InputError(fault_at(place, cause, advice))
        yield text


def _lacking(parts: list[str], kind: str) -> str | None:
    """Return what to do about a wording that cannot give its kind of fact."""
    for part in parts:
        if "{" in part and part not in _STAND_INS:
            return remedy(part, _STAND_INS)
    needed = "{amount}" if kind in WITH_AMOUNT else "{tariff}" if kind == "switch" else None
    if needed and needed not in parts:
        return tr("Put {name} where the message gives it.", name=needed)
    if parts.count("{amount}") > 1 or parts.count("{plan}") + parts.count("{tariff}") > 1:
        return tr("Give at most one amount and one name.")
    return None

"""What the words on an invoice mean, by our phrases, each operator's and the user's."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from attrs import frozen

from domain.errors import InputError, fault_at
from domain.events.facts import INVOICE_ITEMS, INVOICED_USAGE
from domain.names import remedy
from domain.prices.lenient_toml import document_of
from domain.registry.operators import OPERATORS
from domain.translation import tr
from tefter.reading.notation.users_words import users_table
from tefter.reading.notation.vocabulary import words

TOTALS = ("total", "net", "vat", "gross", "payable")
ROLES = (*INVOICE_ITEMS, *TOTALS, "debt", "rounding", "note")
_FILE = "invoice_words.toml"
_NAME_PLACES = ("roaming", "international")  # so any word may be in their labels
_UNITS = ("km", "bam")

Table = list[tuple[str, str]]  # each phrase after its key, in the order of trying


class Meaning(NamedTuple):
    role: str  # one of ROLES
    qualifier: str | None = None  # as `BillClaimed.qualifier`
    may_be_sum: bool = False  # "Pretplate ukupno" is an item, or the sum of those beside it


@frozen(eq=False)
class Labels:
    _tables: dict[str, Table]
    _plain: str  # a phrase that any one plain word fits

    def meaning(self, label: str) -> Meaning:
        """What a row with this label is. One that is not understood is the item `other`."""
        role, _, qualifier = (self.key_for("invoice", label) or "other").partition(".")
        if role in TOTALS:
            return Meaning(role, qualifier or None)
        if role in INVOICED_USAGE:
            is_familiar = role in _NAME_PLACES or (role != "usage" and self.is_plain(label))
            qualifier = self.key_for("qualifiers", label) or ("" if is_familiar else "unfamiliar")
        return Meaning(role, qualifier or None, self.says("invoice", "total", label))

    def key_for(self, table: str, text: str) -> str | None:
        said = _words(text)
        return next((key for key, phrase in self._tables[table] if _fits(phrase, said)), None)

    def says(self, table: str, key: str, text: str) -> bool:
        said = _words(text)
        return any(_fits(phrase, said) for own, phrase in self._tables[table] if own == key)

    def is_plain(self, label: str) -> bool:
        """Whether it has only words that any ordinary usage may have."""
        return all(_fits(self._plain, (word,)) for word in _words(label) if word.isalpha())


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[str, ...]:
    """A leading row number or code is no part of a label, nor is the currency."""
    said = [word for word in words(text[:300]) if word not in _UNITS] or words(text[:300])
    while len(said) > 1 and said[0].isdigit():
        del said[0]
    return tuple(said)


class _Term(NamedTuple):
    exact: frozenset[str]
    stems: tuple[str, ...]

    def is_in(self, said: Iterable[str]) -> bool:
        return any(word in self.exact or word.startswith(self.stems) for word in said)


@cache
def _terms(phrase: str) -> tuple[list[_Term], list[_Term]]:
    """The words that a label must have, and those that it must not."""
    wanted, barred = list[_Term](), list[_Term]()
    for term in re.findall(r"!?[\w*|]+", phrase):
        spellings = [("".join(words(each)), each.endswith("*")) for each in term.split("|")]
        exact = frozenset(word for word, is_stem in spellings if not is_stem)
        stems = tuple(word for word, is_stem in spellings if is_stem and word)
        (barred if term[0] == "!" else wanted).append(_Term(exact, stems))
    return wanted, barred


def _fits(phrase: str, said: tuple[str, ...]) -> bool:
    wanted, barred = _terms(phrase)
    if not wanted or not all(term.is_in(said) for term in wanted):
        return False
    if phrase[0] == "^" and not wanted[0].is_in(said[:1]):
        return False
    if phrase[0] == "=" and sum(word.isalpha() for word in said) > len(wanted):
        return False
    return not any(term.is_in(said) for term in barred)


def labels_for(users_file: str | Path | None = None) -> Labels:
    """The user's phrases are tried first, then each operator's, then the general ones."""
    return _with_users(_users_phrases(Path(users_file)) if users_file else ())


@lru_cache(maxsize=8)
def _with_users(users: tuple[tuple[str, str], ...]) -> Labels:
    folders = [*(f"domain.terms.{name}" for name in OPERATORS), "tefter.reading.notation"]
    paths = (files(folder) / _FILE for folder in folders)
    documents = [document_of(path.read_text("utf-8"), _FILE) for path in paths if path.is_file()]
    tables = {
        name: [pair for each in documents for pair in _phrases(each.get(name, {}))]
        for name in ("invoice", "qualifiers", "fields", "columns", "tariffs")
    }
    tables["invoice"][:0] = users
    plain = documents[-1]["words"]["plain"].split()
    plain += (word for _, phrase in users for word in re.findall(r"[\w*]+", phrase))
    return Labels(tables, "|".join(plain))


def _phrases(table: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key, phrases in table.items():
        for phrase in phrases if isinstance(phrases, list) else [phrases]:
            yield key, phrase


def _users_phrases(path: Path) -> tuple[tuple[str, str], ...]:
    table = users_table(path, "invoice")
    pairs = tuple(_phrases(table if isinstance(table, dict) else {"invoice": table}))
    for key, phrase in pairs:
        if key not in ROLES:
            cause = tr('"{key}" is nothing that a row of an invoice can be', key=key)
            raise InputError(fault_at(str(path), cause, remedy(key, ROLES)))
        if not isinstance(phrase, str) or not words(phrase):
            cause = tr('"{key}" is not a list of phrases', key=key)
            advice = tr('Write it as {key} = ["first phrase", "second phrase"].', key=key)
            raise InputError(fault_at(str(path), cause, advice))
    return pairs

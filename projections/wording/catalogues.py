"""Finds and reads the gettext catalogues in this folder: one CODE.po for each language."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import cache
from importlib.resources import files

from domain.errors import InputError
from domain.translation import (
    CONTEXT_END,
    ENGLISH,
    Catalogue,
    Speech,
    tr,
    use_speech,
)

FOLDER = files(__package__)
_FIELD = re.compile(r'^(msgctxt|msgid|msgstr)(?:\[\d+\])? ((?:".*"\n?)+)', re.MULTILINE)
_FUZZY = re.compile(r"^#,.*\bfuzzy\b", re.MULTILINE)
_ESCAPED = re.compile(r"\\(.)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


def speaking(code: str) -> AbstractContextManager[None]:
    """Word reports, errors and warnings in this language until the `with` block ends."""
    return use_speech(Speech(catalogue_for(code)))


def languages() -> tuple[str, ...]:
    """Return the code of every language, English first."""
    return ("en", *sorted(each.name[:-3] for each in FOLDER.iterdir() if each.name.endswith(".po")))


@cache
def catalogue_for(code: str) -> Catalogue:
    if code == "en":
        return ENGLISH
    if code not in languages():
        *first, last = languages()
        raise InputError(
            tr(
                'There is no language "{code}". Use {first} or {last}.',
                code=code,
                first=", ".join(first),
                last=last,
            )
        )
    return parse_catalogue(code, (FOLDER / f"{code}.po").read_text("utf-8"))


def parse_catalogue(code: str, text: str) -> Catalogue:
    """Read the text of a .po file. Babel would take ten times as long on every run."""
    from gettext import c2py

    messages = dict(_entries(text))
    header = messages.pop("", ("",))[0]
    rule = re.search(r"plural=([^;\n]+)", header)
    return Catalogue(code, messages, c2py(rule[1] if rule else "n != 1"))


def _entries(text: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield each translated message's key and forms. One that is marked fuzzy is a draft."""
    for entry in text.split("\n\n"):
        fields = [(name, _unquoted(lines)) for name, lines in _FIELD.findall(entry)]
        key = CONTEXT_END.join(value for name, value in fields if name != "msgstr")
        forms = tuple(value for name, value in fields if name == "msgstr")
        if forms and all(forms) and not (key and _FUZZY.search(entry)):
            yield key, forms


def _unquoted(lines: str) -> str:
    text = lines.rstrip()[1:-1].replace('"\n"', "")
    return _ESCAPED.sub(lambda found: _ESCAPES.get(found[1], found[1]), text)

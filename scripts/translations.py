"""Keeps the catalogues in projections/wording/ in step with the source.

    python -m scripts.translations update            add new messages, drop unused ones
    python -m scripts.translations missing [PATH]... list untranslated messages, each with an id
    python -m scripts.translations show [PATH]...    list messages with their translations
    python -m scripts.translations add < FILE        take lines of "ID translation"

In a line for `add`, " | " parts the plural forms and \\n is a line break. `--lang CODE` chooses the
catalogue, and `update` starts one that does not exist yet. `update` and `add` also compile CODE.po
into the CODE.mo that tefter reads.
"""

import argparse
import hashlib
import re
import sys
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from scripts.source_messages import ROOT, SourceMessage, source_messages

FOLDER = ROOT / "projections" / "wording"
_PLACEHOLDER = re.compile(r"{(\w*)[^{}]*}|%(?:\((\w+)\))?[sd]")
# click fills these with English words, which a translation may leave out.
_CLICKS_ENGLISH = {"number_type"}
# Babel would write the time of each run and stand-ins for a translator's name.
_NO_DATE = datetime(2000, 1, 1, tzinfo=UTC)
_IDLE_HEADERS = re.compile(
    r'^"(Report-Msgid|POT-Creation|PO-Revision|Last-Translator|Language-Team|Generated-By).*\n',
    re.MULTILINE,
)


def read_catalog(code: str) -> Catalog:
    path = FOLDER / f"{code}.po"
    if not path.exists():
        return Catalog(code, project="tefter", version="", header_comment="# tefter", fuzzy=False)
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def write_catalog(code: str, catalog: Catalog) -> None:
    """Write the messages in a fixed order and with no line numbers, so that changes stay small."""
    for message in catalog:
        message.flags &= {"fuzzy"}
    written = BytesIO()
    write_po(written, catalog, width=0, sort_output=True, include_lineno=False)
    text = _IDLE_HEADERS.sub("", written.getvalue().decode()).rstrip() + "\n"
    (FOLDER / f"{code}.po").write_text(text, "utf-8", newline="\n")
    (FOLDER / f"{code}.mo").write_bytes(compiled(code))


def compiled(code: str) -> bytes:
    """Return the catalogue in the form that the standard library reads."""
    catalog, written = read_catalog(code), BytesIO()
    catalog.creation_date = catalog.revision_date = _NO_DATE
    write_mo(written, catalog)
    return written.getvalue()


def forms_of(message: SourceMessage, catalog: Catalog) -> tuple[str, ...]:
    """Return the message's translation in each plural form, or nothing if one is missing."""
    entry = catalog.get(message.text, message.context or None)
    if entry is None or entry.fuzzy or not entry.string:
        return ()
    forms = (entry.string,) if isinstance(entry.string, str) else tuple(entry.string)
    return forms if all(forms) else ()


def fault_in(message: SourceMessage, forms: Sequence[str], plural_forms: int) -> str | None:
    """Say why these forms cannot stand for the message, if they cannot."""
    if len(forms) != (wanted := plural_forms if message.plural else 1):
        return f"it needs {wanted} forms and has {len(forms)}"
    english = _placeholders(message.text) | _placeholders(message.plural)
    # One language needs the number where another says "a row", and formats choose their parts.
    optional = (
        {"count"} if message.plural else _CLICKS_ENGLISH if message.context == "click" else set()
    )
    for form in forms:
        found = _placeholders(form)
        if message.context == "format" and found <= english | {"month_number"}:
            continue
        if found - optional != english - optional:
            return f"its placeholders are {sorted(found)}, not {sorted(english)}"
        if (form.count("["), form.count("]")) != (message.text.count("["), message.text.count("]")):
            return "its [brackets] differ"
    return None


def put(message: SourceMessage, forms: Sequence[str], catalog: Catalog) -> None:
    context = message.context or None
    places = [(file, 0) for file in source_messages().get(message, ())]
    catalog.delete(message.text, context)
    if message.plural:
        strings = tuple(forms) or ("",) * catalog.num_plurals
        entry = Message((message.text, message.plural), strings, places, context=context)
    else:
        entry = Message(message.text, "".join(forms), places, context=context)
    catalog[entry.id] = entry


def _placeholders(text: str) -> set[str]:
    return {braced or named for braced, named in _PLACEHOLDER.findall(text)}


def _id_of(message: SourceMessage) -> str:
    return hashlib.sha256(f"{message.context}\0{message.text}".encode()).hexdigest()[:7]


def _update(catalog: Catalog) -> None:
    used = {(message.text, message.context or None): message for message in source_messages()}
    for entry in list(catalog)[1:]:
        text = entry.id if isinstance(entry.id, str) else entry.id[0]
        if message := used.pop((text, entry.context), None):
            entry.locations = [(file, 0) for file in source_messages()[message]]
        else:
            catalog.delete(text, entry.context)
    for message in used.values():
        put(message, (), catalog)


def _list(catalog: Catalog, paths: Sequence[str], *, only_missing: bool) -> None:
    wanted = tuple(Path(path).resolve().relative_to(ROOT).as_posix() for path in paths)
    heading = None
    for message, files in source_messages().items():
        file = next((file for file in files if not wanted or file.startswith(wanted)), None)
        forms = forms_of(message, catalog)
        if file is None or (forms and only_missing):
            continue
        if file != heading:
            print(f"# {(heading := file)}")
        english = " | ".join(filter(None, (message.text, message.plural)))
        context = f"  <{message.context}>" if message.context else ""
        print(f"{_id_of(message)} {english}{context}".replace("\n", "\\n"))
        if forms:
            print(f"      > {' | '.join(forms)}".replace("\n", "\\n"))


def _add(catalog: Catalog, lines: Iterable[str]) -> int:
    """Take the good lines, report the others, and return how many those were."""
    by_id = {_id_of(message): message for message in source_messages()}
    refused = 0
    for line in lines:
        id, _, text = line.strip().replace("\\n", "\n").replace("\\t", "\t").partition(" ")
        if not id or id.startswith("#"):
            continue
        fault: str | None = "no message has this id"
        if message := by_id.get(id):
            forms = text.split(" | ") if message.plural else [_spaced_like(message.text, text)]
            if not (fault := fault_in(message, forms, catalog.num_plurals)):
                put(message, forms, catalog)
        if fault:
            print(f"{id} was not taken: {fault}.", file=sys.stderr)
            refused += 1
    return refused


def _spaced_like(english: str, text: str) -> str:
    before, _, after = english.partition(english.strip())
    return before + text.strip() + after


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("action", choices=("update", "missing", "show", "add"))
    parser.add_argument("paths", nargs="*")
    parser.add_argument("--lang", default="bs")
    given = parser.parse_args()
    catalog, refused = read_catalog(given.lang), 0
    if given.action in ("missing", "show"):
        _list(catalog, given.paths, only_missing=given.action == "missing")
        return 0
    if given.action == "update":
        _update(catalog)
    else:
        refused = _add(catalog, sys.stdin)
    write_catalog(given.lang, catalog)
    return 1 if refused else 0


if __name__ == "__main__":
    sys.exit(main())

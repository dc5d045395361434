"""The first page, where files are given, and the list of what was given."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from hashlib import sha256
from io import BytesIO
from typing import Any

from attrs import evolve, fields
from flask import Blueprint, abort, request, send_file
from flask.typing import ResponseReturnValue

from cli.web import intake
from cli.web.pages import asked, desk, go_to, has_lines, ledger, page, progress_page
from cli.web.wording import CHOICES, FIELDS, fields_named_in
from domain.translation import text_of, tr
from tefter import InputError, NamedFile, ReadOptions

views = Blueprint("files", __name__)
_LINES_SHOWN, _IMPORTS_SHOWN, _NAME_LENGTH = 8, 100, 120
_OPERATORS = {"eronet": "HT Eronet", "novotel": "novotel", "bh": "BH Telecom", "mtel": "Mtel"}
_NOT_ENTERED = ("import", "prices", "close", "undo", "copy")  # all else in the log was typed in
_OPTIONS = {each.name: each for each in fields(ReadOptions) if each.name in FIELDS}


def too_large(megabytes: int) -> str:
    return tr(
        "That is more than the {megabytes} MB that can be given at once, so none of it was "
        "taken. Give fewer files at a time, or pack a large table as a zip.",
        megabytes=megabytes,
    )


@views.get("/")
def start() -> str:
    return page(
        "start.html",
        lines=ledger().find_lines(most=_LINES_SHOWN + 1),
        most=_LINES_SHOWN,
        most_bytes=intake.UPLOAD_BYTES,
        too_large=too_large(intake.UPLOAD_MEGABYTES),
        unread=dict(desk().unread),
        labels=FIELDS,
        choices={name: each.metadata["choices"] for name, each in _OPTIONS.items()},
        choice_names=CHOICES,
        fields_named_in=fields_named_in,
    )


@views.post("/")
def give() -> ResponseReturnValue:
    files = []
    for upload in (each for each in request.files.getlist("files") if each.filename):
        upload.save(path := desk().new_path())
        files.append(NamedFile(path, _name_shown(upload.filename or "")))
    if (text := request.form.get("text", "")).strip():
        files.append(text_file(tr("pasted", "a file's name"), "txt", text))
    if not files:
        desk().warn(tr("Choose a file or paste some text first."))
        return go_to(".start")
    return _take(files, ReadOptions())


def text_file(name: str, ending: str, text: str) -> NamedFile:
    """Keep text as a file whose name differs from that of any other text."""
    content, path = text.encode(errors="replace"), desk().new_path()
    path.write_bytes(content)
    return NamedFile(path, f"{name}-{sha256(content).hexdigest()[:4]}.{ending}")


def _name_shown(sent: str) -> str:
    return re.split(r"[/\\]", sent)[-1][-_NAME_LENGTH:] or "?"


def _take(
    files: Sequence[NamedFile], options: ReadOptions, *, skip_bad: bool = False
) -> ResponseReturnValue:
    work = partial(intake.take, desk(), files, options, skip_bad=skip_bad)
    return go_to(".reading", job=desk().start(work))


@views.get("/reading/<job>")
def reading(job: str) -> ResponseReturnValue:
    work = desk().jobs.get(job) or abort(404)
    if not work.ends_soon():
        return progress_page(work, tr("Reading your files"))
    lines = work.result()
    if desk().unread or not lines:
        return go_to(".start")
    return go_to("check.verdict", line=lines[0]) if len(lines) == 1 else go_to("lines.search")


@views.post("/unread/<name>")
def read_again(name: str) -> ResponseReturnValue:
    waiting = desk().unread.pop(name, None)
    if waiting is None or asked("discard"):
        return go_to(".start")
    given: dict[str, Any] = {each: asked(each) for each in _OPTIONS}
    options = evolve(waiting.options, **given)
    return _take([waiting.file], options, skip_bad=bool(asked("skip_bad")))


@views.get("/files")
def given() -> str:
    log = ledger().log() if has_lines() else []
    kept = [e for e in log if e.kind in ("import", "prices") and not (e.undone or e.question)]
    return page(
        "files.html",
        imports=kept[::-1][:_IMPORTS_SHOWN],
        entries=[e for e in log if not (e.undone or e.kind in _NOT_ENTERED)][::-1][:_IMPORTS_SHOWN],
        summaries=desk().summaries,
        kept=desk().taken,
        counts=Counter(name for each in kept for name in each.files),
        operators=_OPERATORS,
    )


@views.post("/files")
def take_back() -> ResponseReturnValue:
    if not (what := asked("what")):
        abort(404)
    try:
        undone = ledger().undo(what).undone
        if again := desk().taken.get(asked("again") or ""):
            desk().set_aside(*again, "")
            return go_to(".start")
        desk().tell(tr("Taken back: {what}.", what=", ".join(undone.files) or undone.what))
    except InputError as error:
        desk().warn(text_of(error))
    return go_to(".given")


@views.get("/prices/<operator>.toml")
def price_template(operator: str) -> ResponseReturnValue:
    text = BytesIO(ledger().price_template(operator).encode())
    return send_file(text, "text/plain", as_attachment=True, download_name=f"{operator}.toml")


@views.get("/tefter.db")
def save() -> ResponseReturnValue:
    copy = desk().new_path()
    desk().saved_digest = ledger().copy(copy).digest
    return send_file(copy, "application/vnd.sqlite3", as_attachment=True, download_name="tefter.db")

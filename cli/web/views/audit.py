"""The audit: its causes, the way down to lines and rows, and what can be downloaded."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from flask import Blueprint, abort, send_file, url_for
from flask.typing import ResponseReturnValue

from cli.web.audits import OpenAudit
from cli.web.jobs import Job
from cli.web.pages import asked, desk, go_to, has_lines, ledger, page, progress_page
from domain.translation import marked, tr
from tefter import InputError

views = Blueprint("audit", __name__, url_prefix="/audit")
_FORMATS = {"audit.xlsx": "xlsx", "refunds.csv": "refunds"}
_MOST_ROWS = 2_000
_GONE = marked("The audit has no such part. The ledger may have changed since it was shown.")


def _audit() -> Job[OpenAudit]:
    return desk().audits.of(ledger().digest(), asked("month"))


def _once_made(show: Callable[[Job[OpenAudit]], ResponseReturnValue]) -> ResponseReturnValue:
    """Show something of the ledger's audit, or else the progress of making it."""
    if not has_lines():
        return page("audit_nothing.html")
    job = _audit()
    return show(job) if job.ends_soon() else progress_page(job, tr("Auditing every line"))


def _page(template: str, job: Job[OpenAudit], **values: Any) -> str:
    month = asked("month")
    return page(
        template,
        **job.result().values,
        **values,
        month=month,
        list_link=lambda key: url_for(".lines", by=key[0], key=key[1], month=month),
        line_link=lambda entry: url_for(".rows", line=entry.line.line, month=month),
    )


@views.get("")
def overview() -> ResponseReturnValue:
    return _once_made(lambda job: _page("audit_page.html", job))


@views.get("/lines")
def lines() -> ResponseReturnValue:
    def show(job: Job[OpenAudit]) -> str:
        by, key, values = asked("by"), asked("key"), job.result().values
        if key not in values["watched"] and (by, key) not in values["lists"]:
            raise InputError(tr(_GONE))
        return _page("audit_list_page.html", job, by=by, key=key)

    return _once_made(show)


@views.get("/lines/<line>")
def rows(line: str) -> ResponseReturnValue:
    def show(job: Job[OpenAudit]) -> str:
        found = job.use(
            lambda made: next((e for e in made.audit.lines() if e.summary.line == line), None)
        )
        if found is None:
            raise InputError(tr(_GONE))
        return _page("audit_line_page.html", job, line=found, most=_MOST_ROWS)

    return _once_made(show)


@views.post("/confirm")
def confirm() -> ResponseReturnValue:
    """The cause is named by its id, since its number may have changed with the ledger."""
    job, cause = _audit(), asked("cause")
    numbers = {each.id: each.number for each in job.result().audit.summary.root_causes}
    if cause not in numbers:
        raise InputError(tr(_GONE))
    job.use(lambda made: made.audit.confirm(numbers[cause]))
    desk().tell(tr("The cause is confirmed, and now holds in each line's own verdict too."))
    return go_to(".overview", month=asked("month"))


@views.get("/<name>")
def download(name: str) -> ResponseReturnValue:
    format, own_desk = _FORMATS.get(name) or abort(404), desk()

    def write(made: OpenAudit) -> Path:
        with (path := own_desk.new_path()).open("w", encoding="utf-8", newline="") as file:
            made.audit.write(format, file)
        return path

    def send(job: Job[OpenAudit]) -> ResponseReturnValue:
        downloads = job.result().downloads
        if name not in downloads:
            downloads[name] = own_desk.start(lambda _: job.use(write))
        writing = own_desk.jobs[downloads[name]]
        if not writing.ends_soon():
            return progress_page(writing, tr("Writing {file}", file=name))
        if asked("waited"):  # a download would leave the progress on the screen
            return page("audit_ready.html", name=name, month=asked("month"))
        return send_file(writing.result(), as_attachment=True, download_name=name)

    return _once_made(send)

"""The audit: its causes, the way down to lines and rows, and what can be downloaded."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from flask import Blueprint, abort, send_file
from flask.typing import ResponseReturnValue

from cli.web.pages import asked, desk, has_lines, ledger, page, progress_page
from domain.translation import tr

if TYPE_CHECKING:
    from tefter.auditing.full_audit import FullAudit

views = Blueprint("audit", __name__, url_prefix="/audit")
_DOWNLOADS = {"audit.xlsx": "xlsx", "audit.html": "html"}


def _shown(show: "Callable[[FullAudit], ResponseReturnValue]") -> ResponseReturnValue:
    """Show something of the ledger's audit, or the progress of making it."""
    if not has_lines():
        return page("audit_page.html", audit=None)
    job = desk().audits.of(ledger().digest(), asked("month"))
    if not job.ends_soon():
        return progress_page(job, tr("Auditing every line"))
    return job.use(lambda made: show(made.audit))


@views.get("")
def overview() -> ResponseReturnValue:
    return _shown(lambda audit: page("audit_page.html", audit=audit.summary))


@views.get("/<name>")
def download(name: str) -> ResponseReturnValue:
    format, path = _DOWNLOADS.get(name) or abort(404), desk().new_path()

    def written(audit: "FullAudit") -> ResponseReturnValue:
        with path.open("w", encoding="utf-8", newline="") as file:
            audit.write(format, file)
        return send_file(path, as_attachment=True, download_name=name)

    return _shown(written)

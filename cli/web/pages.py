"""What every view needs: the desk, this request's ledger, and a way to fill a template."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING, Any, cast

from flask import current_app, g, redirect, request, url_for
from markupsafe import Markup
from werkzeug.wrappers import Response

from cli.web.desk import Desk
from cli.web.guard import SEE_OTHER
from cli.web.jobs import Job
from cli.web.wording import LANGUAGE_NAMES
from domain.translation import spoken, text_of
from tefter import InputError, Ledger, TefterError, languages, page_templates

if TYPE_CHECKING:
    from tefter.documents.case_file import CaseFile

BAD_REQUEST = 400


def desk() -> Desk:
    return cast(Desk, current_app.extensions["desk"])


def ledger() -> Ledger:
    """Return this request's own, which is released when the request ends."""
    if "ledger" not in g:
        g.ledger = g.resources.enter_context(desk().ledger())
    return cast(Ledger, g.ledger)


def has_lines() -> bool:
    return bool(ledger().find_lines(most=1))


def asked(name: str) -> str | None:
    """Return a field of the form or of the address, or None if it is blank."""
    return request.values.get(name, "").strip() or None


def today() -> str:
    """Return the day as it is typed into a field."""
    return f"{datetime.now().astimezone():%d.%m.%Y}"


def go_to(endpoint: str, **values: Any) -> Response:
    return redirect(url_for(endpoint, **values), SEE_OTHER)


def page(template: str, /, **values: Any) -> str:
    """Fill a template. `problem` is what was wrong with the form that the page holds."""
    words = values.pop("words", None) or ledger().words()
    return filled(template, words, **({"problem": None} | values))


def filled(template: str, words: Any, /, **values: Any) -> str:
    templates = page_templates(words, "cli.web")
    templates.globals.update(
        url_for=url_for,
        here=_here,
        request=request,
        once=lambda: secrets.token_hex(8),
        worded=spoken().worded,
        take_notices=desk().take_notices,
        languages={code: LANGUAGE_NAMES.get(code, code) for code in languages()},
        is_unsaved=_is_unsaved,
    )
    return templates.get_template(template).render(values)


def submitted(
    act: Callable[[], Response], form: Callable[[str], str]
) -> Response | tuple[str, int]:
    """Do what a form asks. If it cannot be done, show the form again with the reason."""
    try:
        return act()
    except InputError as error:
        return form(text_of(error)), BAD_REQUEST


def progress_page(job: Job[Any], title: str) -> str:
    return page("progress.html", job=job, title=title)


def body_of(document: "CaseFile") -> Markup:
    """Return what a document shows. It is our own HTML, in which users' text is escaped."""
    return Markup(document.html.partition("<body>")[2].rpartition("</body>")[0])


def _here(**changes: object) -> str:
    """Return this page's address with some of its arguments changed."""
    if request.endpoint is None or request.method != "GET":
        return url_for("files.start", **cast(dict[str, Any], changes))
    given = {name: value for name, value in request.args.items() if not name.startswith("_")}
    given.pop("lang", None)
    given.pop("endpoint", None)
    values: dict[str, Any] = given | (request.view_args or {}) | changes
    return url_for(request.endpoint, **values)


def _is_unsaved() -> bool:
    with suppress(TefterError):  # there is no ledger yet
        return desk().is_temporary and ledger().digest() != desk().saved_digest
    return False

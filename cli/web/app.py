"""The page as a WSGI application: its parts, and what surrounds every request."""

import os
from contextlib import ExitStack

from flask import Flask, Response, g, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import Forbidden, HTTPException, RequestEntityTooLarge

from cli.web.desk import Desk
from cli.web.guard import Door, Submissions, with_safe_headers
from cli.web.intake import UPLOAD_BYTES, UPLOAD_MEGABYTES
from cli.web.pages import BAD_REQUEST, filled
from cli.web.views import audit, check, complaints, files, lines, typed
from cli.web.wording import LANGUAGE_COOKIE, PageCatalogue, language_asked
from domain.errors import system_cause
from domain.translation import spoken, text_of, tr, use_catalogue
from tefter import InputError, LedgerError, languages, page_templates

_FAULT, _UNREACHABLE = 500, 503
_YEAR_SECONDS = 365 * 86_400
_PASTED_BYTES, _FILES_AT_ONCE = 16 * 2**20, 10_000


def create_app(desk: Desk, door: Door, first_line: str | None = None) -> Flask:
    app, commands_language, submissions = Flask("cli.web"), spoken().code, Submissions()
    app.extensions["desk"] = desk
    with desk.ledger() as ledger:
        catalogues = {code: PageCatalogue(code, ledger.words()) for code in languages()}
    app.config.update(
        MAX_CONTENT_LENGTH=UPLOAD_BYTES,
        MAX_FORM_MEMORY_SIZE=_PASTED_BYTES,
        MAX_FORM_PARTS=_FILES_AT_ONCE,
    )
    for part in (files, typed, check, lines, complaints, audit):
        app.register_blueprint(part.views)
    app.add_url_rule("/<any(case, audit):document>.css", "style", _style)
    app.view_functions = {name: submissions.once(e) for name, e in app.view_functions.items()}

    def first_page() -> str:
        return url_for("check.verdict", line=first_line) if first_line else url_for("files.start")

    @app.before_request
    def begin() -> ResponseReturnValue | None:
        g.resources = ExitStack()
        g.resources.enter_context(use_catalogue(catalogues[language_asked(commands_language)]))
        return door.admit(first_page)

    app.after_request(_remember_language)
    app.after_request(with_safe_headers)
    app.teardown_request(lambda _: g.pop("resources", ExitStack()).close())
    app.register_error_handler(Forbidden, _refused)
    app.register_error_handler(Exception, _failed)
    return app


def _style(document: str) -> Response:
    templates = page_templates(None, "cli.web")
    sheets = (templates.get_template(f"{each}.css").render() for each in ("base", document, "web"))
    return Response("\n".join(sheets), mimetype="text/css")


def _remember_language(response: Response) -> Response:
    if request.args.get("lang") == spoken().code and response.status_code != Forbidden.code:
        response.set_cookie(LANGUAGE_COOKIE, spoken().code, _YEAR_SECONDS, samesite="Lax")
    return response


def _refused(_: Forbidden) -> Response:
    """A stranger learns nothing of the ledger, and takes no notice that waits for the owner."""
    text = tr("This page opens only from the address that tefter printed when it started.")
    return Response(text, Forbidden.code, mimetype="text/plain")


def _failed(error: Exception) -> tuple[str, int]:
    problem, status = _problem(error)
    return filled("problem.html", None, problem=problem), status


def _problem(error: Exception) -> tuple[str, int]:
    match error:
        case InputError():
            return text_of(error), BAD_REQUEST
        case LedgerError():
            return text_of(error), _UNREACHABLE
        case OSError():
            return tr("{error}. Check the disk and try again.", error=system_cause(error)), _FAULT
        case RequestEntityTooLarge():
            return files.too_large(UPLOAD_MEGABYTES), RequestEntityTooLarge.code
        case HTTPException(code=int(status)):
            return tr("There is nothing at this address."), status
    if os.environ.get("TEFTER_DEBUG"):
        raise error
    fault = tr(
        "A fault in tefter itself ({name}: {error}). Please report it; TEFTER_DEBUG=1 "
        "shows where it happened.",
        name=type(error).__name__,
        error=error,
    )
    return fault, _FAULT

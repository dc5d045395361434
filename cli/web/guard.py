"""Who may use the page: the browser that was given its address, and no other site or program."""

import secrets
import threading
from collections.abc import Callable
from functools import wraps
from hashlib import sha256
from typing import Any

from flask import Response, abort, make_response, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response as AnyResponse

HOST = "127.0.0.1"
SEE_OTHER = 303
_FORBIDDEN = 403
_READING = ("GET", "HEAD")
_HEADERS = {
    # The documents' bars have their lengths in style attributes.
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; "
    "style-src-attr 'unsafe-inline'; script-src 'self'; img-src 'self'; form-action 'self'; "
    "frame-ancestors 'none'; base-uri 'none'",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # with none at all, a form's Origin would be "null"
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Door:
    def __init__(self, port: int) -> None:
        self._token, self._pass = secrets.token_urlsafe(24), secrets.token_urlsafe(24)
        self._cookie = f"tefter-{port}"  # a browser shares a host's cookies among its ports
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}
        self.address = f"http://{HOST}:{port}/?token={self._token}"

    def admit(self, first_page: Callable[[], str]) -> AnyResponse | None:
        """Refuse a stranger, swap the token for a cookie, or return None to let the request in."""
        if request.headers.get("Host") not in self._hosts:
            abort(_FORBIDDEN)
        if request.method in _READING and _is_same(request.args.get("token"), self._token):
            response = redirect(first_page(), SEE_OTHER)
            response.set_cookie(self._cookie, self._pass, httponly=True, samesite="Lax")
            return response
        if not _is_same(request.cookies.get(self._cookie), self._pass):
            abort(_FORBIDDEN)
        if request.method not in _READING and request.origin != f"http://{request.host}":
            abort(_FORBIDDEN)
        return None


def _is_same(given: str | None, secret: str) -> bool:
    return secrets.compare_digest((given or "").encode(errors="replace"), secret.encode())


def with_safe_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response


class Submissions:
    """Takes one form at a time, and one that comes again only leads where it led before.

    Each form holds a random value, so the same answers given on a fresh page are a new submission.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._led_to: dict[bytes, str] = {}

    def once(self, view: Callable[..., Any]) -> Callable[..., ResponseReturnValue]:
        @wraps(view)
        def guarded(**arguments: object) -> ResponseReturnValue:
            if request.method in _READING:
                return make_response(view(**arguments))
            files = [each.filename for _, each in request.files.items(multi=True)]
            sent = repr((request.path, list(request.form.lists()), files))
            key = sha256(sent.encode()).digest()
            with self._lock:
                if key in self._led_to:
                    return redirect(self._led_to[key], SEE_OTHER)
                response = make_response(view(**arguments))
                if response.status_code == SEE_OTHER and "once" in request.form:
                    self._led_to[key] = response.location
                return response

        return guarded

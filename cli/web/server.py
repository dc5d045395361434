"""The page under waitress, on this computer alone."""

import logging
import socket
import threading
import webbrowser
from contextlib import closing
from typing import Any, Self

from waitress.channel import HTTPChannel
from waitress.server import create_server
from waitress.task import ErrorTask, WSGITask

from cli.web.app import create_app
from cli.web.desk import Desk
from cli.web.guard import HOST, Door
from cli.web.intake import UPLOAD_BYTES
from domain.errors import system_cause
from domain.translation import tr
from tefter import InputError

_TOO_LARGE = 413
_THREADS = 6  # as many as the connections that a browser opens


class Server:
    def __init__(self, desk: Desk, port: int) -> None:
        try:
            self._socket = socket.create_server((HOST, port))
        except OSError as error:
            raise InputError(
                tr(
                    "Cannot listen on port {port}: {cause}. Leave --port out to take a free one.",
                    port=str(port),
                    cause=system_cause(error),
                )
            ) from None
        self._desk, self._door = desk, Door(self._socket.getsockname()[1])
        self.address = self._door.address

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._socket.close()

    def run(self, first_line: str | None, *, open_browser: bool) -> None:
        """Serve until interrupted. The first visit leads to the verdict on `first_line`."""
        logging.getLogger("waitress").setLevel(logging.ERROR)
        server: Any = create_server(
            create_app(self._desk, self._door, first_line),
            sockets=[self._socket],
            threads=_THREADS,
            max_request_body_size=UPLOAD_BYTES,
            ident="tefter",
        )
        server.channel_class = _Channel
        if open_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[self.address], daemon=True).start()
        with closing(server):
            server.run()


def _error_task(channel: HTTPChannel, request: Any) -> ErrorTask | WSGITask:
    """Waitress refuses a large upload by its headers alone. The page is to word that refusal."""
    if getattr(request.error, "code", None) != _TOO_LARGE:
        return ErrorTask(channel, request)
    task = WSGITask(channel, request)
    request.headers["CONTENT_LENGTH"] = str(UPLOAD_BYTES + 1)
    task.close_on_finish = True
    return task


class _Channel(HTTPChannel):
    error_task_class = staticmethod(_error_task)  # type: ignore[assignment]

"""`tefter serve` as a real process, and a visitor with no browser."""

import http.client
import os
import re
from html import unescape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from tests.commands import start

EXAMPLES = Path(__file__).parents[1] / "examples"
LISTING, DISPUTED = EXAMPLES / "ispis.pdf", EXAMPLES / "disputed.csv"
LINE = "/lines/+38765123456"


class Got(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        """What the page says, without its tags."""
        return " ".join(unescape(re.sub(r"<[^>]*>", " ", self.body.decode())).split())


class Served:
    def __init__(self, folder, *arguments):
        self.scratch = folder
        folder.mkdir()
        environment = os.environ | {"TMPDIR": str(folder)}
        self.process = start("serve", "--no-browser", "--port", 0, *arguments, env=environment)
        self.address = self.process.stdout.readline().strip()
        assert self.address, self.process.stderr.read()
        self.host = urlsplit(self.address).netloc
        self.origin = f"http://{self.host}"
        entered = self.send("GET", self.address.removeprefix(self.origin))
        self.cookie = entered.headers["Set-Cookie"].partition(";")[0]

    def stop(self):
        self.process.terminate()
        return self.process.communicate(timeout=30)[1]

    def send(self, method, path, body=None, **headers):
        """One request with only these headers. A redirect is not followed."""
        connection = http.client.HTTPConnection(self.host, timeout=60)
        try:
            connection.request(
                method, path, body, {k.replace("_", "-"): headers[k] for k in headers}
            )
            response = connection.getresponse()
            return Got(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path, **headers):
        return self._followed(self.send("GET", path, Cookie=self.cookie, **headers), path)

    def post(self, path, **form):
        return self._posted(path, urlencode(form), "application/x-www-form-urlencoded")

    def upload(self, files):
        """`files` gives each name's bytes."""
        header = '--edge\r\nContent-Disposition: form-data; name="files"; filename="{}"\r\n\r\n'
        parts = (header.format(name).encode() + files[name] + b"\r\n" for name in files)
        return self._posted(
            "/", b"".join(parts) + b"--edge--\r\n", "multipart/form-data; boundary=edge"
        )

    def _posted(self, path, body, kind):
        got = self.send(
            "POST", path, body, Cookie=self.cookie, Origin=self.origin, Content_Type=kind
        )
        return self._followed(got, path)

    def _followed(self, got, path):
        if got.status == 303:
            return self.get(got.headers["Location"].partition("#")[0])
        return self.get(path) if b'http-equiv="refresh"' in got.body else got


def press(page, label):
    """Press a button or follow a link by its words, and wait for the page that follows."""
    with page.expect_navigation():
        page.locator("button:visible, a:visible").get_by_text(label, exact=True).first.click()


def fill(page, values):
    for label, value in values.items():
        field = page.get_by_label(label).first
        is_choice = field.evaluate("field => field.tagName") == "SELECT"
        field.select_option(label=value) if is_choice else field.fill(value)


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")

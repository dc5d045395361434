"""Who gets in, and what a bad or repeated request can do."""

import re
import signal
import socket
from urllib.parse import urlsplit

import pytest

from cli.web.desk import Desk
from cli.web.intake import UPLOAD_BYTES
from cli.web.server import Server
from tefter import Ledger
from tests.commands import tefter
from tests.serving import DISPUTED, LINE, Served

FORM = "application/x-www-form-urlencoded"
HISTORY = b"at,line,event,tariff,holder,amount\n2026-03-01,065111222,activate,standardica,%s,5\n"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = Served(tmp_path_factory.mktemp("served") / "scratch", DISPUTED)
    yield server
    server.stop()


def test_it_listens_on_this_computer_alone():
    with Desk(None, {}) as desk, Server(desk, 0) as server:
        assert server._socket.getsockname() == ("127.0.0.1", urlsplit(server.address).port)


def test_the_token_is_swapped_for_a_cookie_that_no_script_can_read(server):
    path = server.address.removeprefix(server.origin)
    got = server.send("GET", path)
    assert (got.status, got.headers["Location"]) == (303, f"{LINE}/check")
    assert "HttpOnly" in got.headers["Set-Cookie"]
    assert path.partition("=")[2] not in got.headers["Set-Cookie"]


@pytest.mark.parametrize(
    "path", ["/", "/?token=guess", "/?token=%C4%8D", LINE, "/tefter.db", "/case.css", "/nothing"]
)
def test_with_neither_token_nor_cookie_nothing_is_shown(server, path):
    for headers in ({}, {"Cookie": server.cookie[:-1]}):
        got = server.send("GET", path, **headers)
        assert got.status == 403
        assert "065" not in got.text


def test_another_host_is_refused_even_with_the_token_and_the_cookie(server):
    path, port = server.address.removeprefix(server.origin), urlsplit(server.address).port
    for host in (f"other.example:{port}", "127.0.0.1", f"127.0.0.1.other.example:{port}"):
        assert server.send("GET", path, Host=host, Cookie=server.cookie).status == 403


@pytest.mark.parametrize("origin", [None, "null", "http://other.example", "http://127.0.0.1"])
def test_only_the_page_itself_may_write(server, origin):
    headers = {"Cookie": server.cookie, "Content_Type": FORM} | (
        {"Origin": origin} if origin else {}
    )
    assert server.send("POST", "/files", "what=1", **headers).status == 403
    assert "disputed.csv" in server.get("/files").text


@pytest.mark.parametrize("path", ["/", f"{LINE}/letter", "/nothing"])
def test_every_answer_forbids_foreign_content_and_framing(server, path):
    policy = server.get(path).headers["Content-Security-Policy"]
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(
        policy.split("; ")
    )


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(server):
    headers = {"Cookie": server.cookie, "Origin": server.origin, "Accept_Language": "en"}
    headers |= {"Content_Type": "multipart/form-data; boundary=edge"}
    got = server.send("POST", "/", Content_Length=str(UPLOAD_BYTES + 1), **headers)
    assert got.status == 413
    assert "more than the 256 MB" in got.text


@pytest.mark.parametrize(
    "path",
    [
        "/lines/065999999",
        "/lines/nonsense/check",
        f"{LINE}?at=never",
        f"{LINE}/history?month=13.2026",
        f"{LINE}/history?first=-5&line=x&endpoint=y&_external=1",
        f"{LINE}/bill?month=1999-01",
        f"{LINE}/why?what=%00",
        f"{LINE}/whatif?day=31.02.2026&on=nothing&to=nothing",
        f"{LINE}/check?month=2030-01",
        "/lines?q=%25%27&after=%00",
        "/complaints/one?id=none",
        "/audit?month=x",
        "/audit/lines?by=root_cause&key=7",
        "/audit/lines/065999999",
        "/prices/nobody.toml",
        "/reading/nothing",
    ],
)
def test_a_mistaken_address_gets_a_page_and_no_fault(server, path):
    got = server.get(path)
    assert got.status in (200, 400, 404)
    assert "Check my bill" in got.text


def test_an_uploaded_name_is_never_a_path(serve, tmp_path):
    server = serve()
    names = ["../../escaped.csv", f"{tmp_path}/escaped.csv", "../../escaped.toml", "-", "*"]
    server.upload(dict.fromkeys(names, HISTORY % b"Ana"))
    assert "065 111 222" in server.get("/lines").text
    assert not list(tmp_path.rglob("escaped.csv"))
    assert all(each.is_relative_to(server.scratch) for each in tmp_path.rglob("escaped.toml"))


def test_users_text_stays_text(visit, page):
    server, markup = visit(), "<img src=x onerror=alert(1)>{{7*7}}"
    server.upload({f"{markup}.csv": HISTORY % markup.encode(), f"{markup}.txt": markup.encode()})
    server.post("/complaints/new", id=markup, line="065111222", note=markup, by=markup)
    line = "/lines/065111222"
    for path in ("/", "/files", "/lines", "/complaints", line, f"{line}/check", f"{line}/case"):
        page.goto(server.origin + path)
        assert markup in page.inner_text("body"), path
        assert not page.locator("img").count()


def test_a_form_that_is_sent_twice_records_once(serve, tmp_path):
    tefter("import", DISPUTED, "--ledger", ledger := tmp_path / "kept.db")
    server = serve("--ledger", ledger)
    form = {"once": "a1", "id": "41/26", "line": "065123456", "received": "10.07.2026"}
    first, second = (server.post("/complaints/new", **form) for _ in range(2))
    assert (first.status, second.status) == (200, 200)
    assert "41/26" in second.text
    with Ledger(ledger) as kept:
        assert len(kept.log()) == 2


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_temporary_files_go_when_it_stops(serve, stop):
    server = serve(DISPUTED)
    server.upload({"unread.csv": b"what,is\nthis,then\n"})
    server.get("/audit")
    assert list(server.scratch.iterdir())
    server.process.send_signal(stop)
    assert "Traceback" not in server.process.communicate(timeout=30)[1]
    assert not list(server.scratch.iterdir())


def test_a_port_in_use_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = tefter("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (result.status, result.out) == (2, "")
    assert "Cannot listen on port" in result.err


def test_a_ledger_that_cannot_be_read_ends_the_command(tmp_path):
    (tmp_path / "other.db").write_text("no ledger " * 100)
    result = tefter("serve", "--no-browser", "--ledger", tmp_path / "other.db")
    assert (result.status, result.out) == (3, "")


def test_with_no_command_tefter_points_to_the_page():
    assert re.search(r"browser, run `tefter serve`", tefter().out)

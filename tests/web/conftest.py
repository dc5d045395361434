import pytest

from tests.serving import Served


@pytest.fixture
def serve(tmp_path):
    """Start the server with these arguments. It must stop without a traceback."""
    running = []

    def started(*arguments):
        running.append(Served(tmp_path / f"scratch{len(running)}", *arguments))
        return running[-1]

    yield started
    said = [each.stop() for each in running if each.process.returncode is None]
    assert "Traceback" not in "".join(said)


@pytest.fixture
def visit(serve, page):
    """Open a new server in the browser, which must load nothing else and break no policy."""
    complaints, origins = [], []
    page.on("pageerror", lambda error: complaints.append(error))
    page.on(
        "console", lambda said: "Content Security" in said.text and complaints.append(said.text)
    )
    page.on(
        "request", lambda sent: sent.url.startswith(tuple(origins)) or complaints.append(sent.url)
    )

    def opened(*arguments):
        server = serve(*arguments)
        origins.append(f"{server.origin}/")
        page.goto(server.address)
        return server

    yield opened
    assert not complaints

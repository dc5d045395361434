import os

import pytest


@pytest.fixture(autouse=True)
def _own_surroundings(monkeypatch, tmp_path_factory):
    """No test sees the ledger or the cache of whoever runs it."""
    monkeypatch.delenv("TEFTER_LEDGER", raising=False)
    monkeypatch.setenv("TEFTER_CACHE", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.fixture(scope="session")
def postgres():
    from tests.servers import new_postgres

    server = new_postgres()
    yield server
    server.close()


@pytest.fixture
def postgres_location(postgres):
    address = postgres.new_database()
    yield address
    postgres.drop(address)


@pytest.fixture(params=["sqlite", "postgresql"])
def ledger_location(request, tmp_path):
    """Where a new ledger may be made, once on each database."""
    if request.param == "sqlite":
        return str(tmp_path / "ledger.db")
    return request.getfixturevalue("postgres_location")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI skips no test: {report.longrepr}"
    return report

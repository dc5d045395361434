"""A line's facts are let go as soon as it is done with, so memory does not grow with the ledger.

The collector of cycles cannot be relied on for that: facts are not counted toward starting it.
"""

import gc
import io
from collections import deque

import pytest

from domain.line.timeline import Timeline
from scripts.population import write_population
from tefter import Ledger

_LAST_FEW = 3  # a cache may hold them
JOBS = {
    "replay": lambda ledger: deque(ledger.replay(), 0),
    "reconcile": lambda ledger: ledger.reconcile(),
    "audit": lambda ledger: ledger.full_audit().close(),
    "export": lambda ledger: ledger.export(io.StringIO(), format="csv"),
    "journal": lambda ledger: ledger.export(io.StringIO(), format="hledger"),
    "query": lambda ledger: list(ledger.query("SELECT count(*) FROM lines")),
    "close": lambda ledger: (ledger.close("2026-04-20"), ledger.close("2026-04-30")),
    "verify": lambda ledger: (ledger.close("2026-04-30"), ledger.verify()),
}


@pytest.fixture(scope="module")
def population(tmp_path_factory):
    write_population(path := tmp_path_factory.mktemp("memory") / "base.csv", 20, 6_500)
    return path


def timelines():
    return sum(type(each) is Timeline for each in gc.get_objects())


@pytest.mark.parametrize("job", JOBS)
def test_no_line_is_left_to_the_collector(job, population, tmp_path):
    with Ledger(str(tmp_path / "l.db"), prices=["example"], on_warning=lambda _: None) as ledger:
        ledger.import_files(population)
        gc.collect()
        gc.disable()
        try:
            before = timelines()
            JOBS[job](ledger)
            assert timelines() - before <= _LAST_FEW
        finally:
            gc.enable()

import subprocess
import sys

import pytest

from scripts import trials
from scripts.population import write_population
from tefter import InputError, Ledger, plain
from tests.ledgers import JUNE, add, states


@pytest.fixture(scope="module")
def population(tmp_path_factory):
    path = tmp_path_factory.mktemp("fleet") / "population.csv"
    return path, write_population(path, 60, 6_000)


def filled(location, population):
    with Ledger(location) as ledger:
        ledger.add_prices("example")
        ledger.import_files(population[0])
    return location


def answers(location, through, **fleet):
    with Ledger(location) as ledger:
        replayed, audited = plain(list(ledger.replay(**fleet))), plain(ledger.audit(**fleet))
        closed, verified = ledger.close(through, **fleet), ledger.verify(**fleet)
    audited.pop("digest", None)
    return replayed, audited, closed.booked, verified.ok, verified.bookings


def test_results_are_the_same_for_any_number_of_workers(ledger_location, population, tmp_path):
    alone = filled(str(tmp_path / "alone.db"), population)
    filled(ledger_location, population)
    assert answers(ledger_location, population[1], workers=3) == answers(alone, population[1])
    assert trials.contents(ledger_location) == trials.contents(alone)


def test_workers_read_the_agreed_moment_while_an_import_lands(
    ledger_location, population, tmp_path
):
    before = states(filled(ledger_location, population))
    with Ledger(ledger_location) as ledger:
        lines = ledger.replay(workers=2)
        add(
            ledger_location,
            tmp_path,
            JUNE + f"2026-06-09  topup amount=9 line={before[-1]['line']}",
        )
        assert plain(list(lines)) == before


def test_a_cluster_needs_postgresql(population, tmp_path):
    with Ledger(filled(str(tmp_path / "ledger.db"), population)) as ledger:
        with pytest.raises(InputError, match="tefter copy"):
            ledger.close(population[1], scheduler="unused")
        assert ledger.verify().bookings == 0


def test_without_dask_the_error_says_how_to_install_it(postgres_location, tmp_path, monkeypatch):
    add(postgres_location, tmp_path, JUNE)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        states(postgres_location, scheduler="unused")


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, on loopback."""
    from distributed import Client

    def dask(program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments]
        quiet = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        address = ["--scheduler-file", tmp_path / "scheduler.json"]
        return subprocess.Popen([*command, *quiet, *address], stderr=subprocess.DEVNULL)

    processes = [dask("scheduler", "--port", "0")]
    processes += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
    try:
        with Client(scheduler_file=str(tmp_path / "scheduler.json"), timeout=90) as client:
            client.wait_for_workers(2, timeout=90)
            address = client.scheduler.address
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_half_way_books_nothing_twice(
    cluster, postgres_location, population, tmp_path
):
    address, workers = cluster
    alone = filled(str(tmp_path / "alone.db"), population)
    filled(postgres_location, population)

    def kill_half_way(doing, done, total):
        if doing == "Closing" and done > total / 3:
            workers[0].kill()

    with Ledger(postgres_location, on_progress=kill_half_way) as ledger:
        replayed = plain(list(ledger.replay(scheduler=address)))
        audited = plain(ledger.audit(scheduler=address))
        closed = ledger.close(population[1], scheduler=address)
        verified = ledger.verify(scheduler=address)
    audited.pop("digest", None)
    assert workers[0].wait(10) != 0
    expected = answers(alone, population[1])
    assert (replayed, audited, closed.booked, verified.ok, verified.bookings) == expected
    assert trials.contents(postgres_location) == trials.contents(alone)

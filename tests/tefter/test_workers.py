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

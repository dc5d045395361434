"""A real Dask cluster on a real PostgreSQL."""

import io
from contextlib import closing

import pytest
from psycopg.conninfo import conninfo_to_dict

from projections.wording.catalogues import speaking
from scripts import trials
from scripts.population import write_months, write_population
from tefter import Ledger, LedgerError, executors, plain
from tests.commands import tefter
from tests.ledgers import JUNE, OTHER_JUNE, add, execute
from tests.servers import dask_cluster, new_postgres

# A minute at 0.20 that the operator charged 0.50 for.
OVERCHARGED = JUNE + "2026-06-06 18:30  call to=061222333 duration=60 charged=0.50"


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    with dask_cluster(tmp_path_factory.mktemp("cluster"), workers=1) as cluster:
        yield cluster


@pytest.fixture
def cluster(shared_cluster):
    shared_cluster.set_on_workers()
    return shared_cluster


@pytest.fixture(scope="module")
def population(tmp_path_factory):
    path = tmp_path_factory.mktemp("population") / "population.csv"
    return path, write_population(path, 30, 1_500)


def filled(location, population):
    with Ledger(location) as ledger:
        ledger.add_prices("example")
        ledger.import_files(population[0])
    return location


def bookings_in(location):
    with Ledger(location) as ledger:
        return ledger.verify().bookings


def without_server(address):
    """The address of a client that names its server in PGHOST and PGPORT."""
    settings = conninfo_to_dict(address)
    return address.partition("?")[0], {"PGHOST": settings["host"], "PGPORT": settings["port"]}


def test_reconcile_query_and_export_give_what_one_process_gives(
    cluster, postgres_location, population, tmp_path
):
    add(filled(postgres_location, population), tmp_path, OVERCHARGED)

    def answers(**fleet):
        with Ledger(postgres_location, on_warning=lambda _: None) as ledger:
            found = {"reconcile": plain(ledger.reconcile(**fleet))}
            sql = "SELECT * FROM outcomes ORDER BY 1, 2, 3, 4, 5"
            found["query"] = list(ledger.query(sql, rebuild=True, **fleet))
            for format in ("csv", "hledger"):
                ledger.export(text := io.StringIO(), format=format, **fleet)
                found[format] = text.getvalue()
        return found

    before = cluster.tasks_done()
    spread = answers(scheduler=cluster.address)
    assert cluster.tasks_done() - before >= 4 * 8  # each of the four was cut into many ranges
    assert spread == answers()
    differences = spread["reconcile"]["differences"]
    assert [d["difference"] for d in differences if d["line"] == "+38765123456"] == ["0.3000"]
    assert spread["csv"].count("\n") > 1_500 and spread["query"]


def test_a_close_by_workers_changes_no_answer(cluster, postgres_location, tmp_path):
    *closed, last = write_months(tmp_path, 10, 3)
    asked, fleet = {"start": last.stem, "end": last.stem}, {"scheduler": cluster.address}
    with Ledger.from_files(*closed, last, prices=["example"]) as never_closed:
        whole = never_closed.reconcile(**asked), never_closed.audit(months=last.stem)
    with Ledger(postgres_location) as ledger:
        ledger.add_prices("example")
        ledger.import_files(*closed)
        ledger.close(closed[-1].stem, **fleet)
        ledger.import_files(last)
        assert ledger.reconcile(**asked, **fleet).differences == whole[0].differences != ()
        assert ledger.audit(months=last.stem, **fleet) == whole[1]


def test_workers_speak_the_language_of_the_run(cluster, postgres_location, tmp_path):
    add(postgres_location, tmp_path, OVERCHARGED)
    with Ledger(postgres_location) as ledger:
        english = ledger.reconcile(scheduler=cluster.address)
        with speaking("bs"):
            assert english != ledger.reconcile(scheduler=cluster.address) == ledger.reconcile()


def test_workers_close_the_ledger_in_the_clients_schema(
    cluster, postgres_location, tmp_path, monkeypatch
):
    add(postgres_location, tmp_path, JUNE)
    execute(postgres_location, "CREATE SCHEMA client")
    monkeypatch.setenv("PGOPTIONS", "-c search_path=client")
    add(postgres_location, tmp_path, JUNE)
    with Ledger(postgres_location) as ledger:
        ledger.close("2026-06-30", scheduler=cluster.address)
    assert bookings_in(postgres_location) == 4  # three calls and an SMS
    monkeypatch.delenv("PGOPTIONS")
    assert bookings_in(postgres_location) == 0


def test_a_worker_whose_variables_lead_to_an_exact_copy_does_nothing(
    cluster, postgres_location, tmp_path, monkeypatch
):
    add(postgres_location, tmp_path, JUNE)
    address, ours = without_server(postgres_location)
    for name, value in ours.items():
        monkeypatch.setenv(name, value)
    with closing(new_postgres()) as other, Ledger(address) as ledger:
        name = conninfo_to_dict(address)["dbname"]
        other.execute(f"CREATE DATABASE {name}")
        ledger.copy(other.address(name))
        cluster.set_on_workers(**without_server(other.address(name))[1])
        with pytest.raises(LedgerError, match="leads to another ledger"):
            ledger.verify(scheduler=cluster.address)
        with pytest.raises(LedgerError, match="leads to another ledger"):
            ledger.close("2026-06-30", scheduler=cluster.address)
        assert bookings_in(other.address(name)) == 0


def test_a_standby_serves_workers_only_while_it_holds_the_agreed_seal(
    cluster, postgres, postgres_location, tmp_path, monkeypatch
):
    add(postgres_location, tmp_path, JUNE)
    address, ours = without_server(postgres_location)
    for name, value in ours.items():
        monkeypatch.setenv(name, value)
    verify = ["verify", "--ledger", address, "--scheduler", cluster.address]
    with closing(postgres.standby()) as standby, Ledger(address) as ledger:
        cluster.set_on_workers(**without_server(standby.address())[1])
        assert tefter(*verify, "--digest", ledger.digest()).status == 0
        add(address, tmp_path, OTHER_JUNE, "other.csv")
        result = tefter(*verify, "--digest", ledger.digest())
    assert (result.status, "does not hold the digest" in result.err) == (3, True)


def test_a_run_outlives_one_worker_and_ends_with_a_message_after_the_last(
    postgres_location, population, tmp_path, monkeypatch
):
    monkeypatch.setattr(executors, "SECONDS_WITHOUT_WORKERS", 0.5)
    alone, through = filled(str(tmp_path / "alone.db"), population), population[1]
    filled(postgres_location, population)
    with Ledger(alone) as ledger:
        expected = ledger.close(through).booked, plain(list(ledger.replay())), plain(ledger.audit())

    def killing(process):
        def on_progress(doing, done, total):
            if done > total / 3:
                process.kill()

        return Ledger(postgres_location, on_progress=on_progress)

    with dask_cluster(tmp_path, workers=2) as cluster:
        fleet = {"scheduler": cluster.address}
        with killing(cluster.workers[0]) as ledger:
            booked = ledger.close(through, **fleet).booked
            found = booked, plain(list(ledger.replay(**fleet))), plain(ledger.audit(**fleet))
            assert ledger.verify(**fleet).ok
        assert cluster.workers[0].wait(10) != 0
        with killing(cluster.workers[1]) as ledger, pytest.raises(LedgerError, match="no workers"):
            list(ledger.replay(**fleet))
    assert found == expected
    assert trials.contents(postgres_location) == trials.contents(alone)


def test_a_run_that_loses_its_scheduler_ends_with_a_message(
    postgres_location, population, tmp_path
):
    filled(postgres_location, population)
    with (
        dask_cluster(tmp_path, workers=1) as cluster,
        Ledger(postgres_location, on_progress=lambda *_: cluster.scheduler.kill()) as ledger,
        pytest.raises(LedgerError, match="did not do the work"),
    ):
        list(ledger.replay(scheduler=cluster.address))


def test_a_scheduler_without_tefter_is_named_as_the_cause(postgres_location, tmp_path):
    add(postgres_location, tmp_path, OVERCHARGED)
    (without := tmp_path / "without.py").write_text("import sys\nsys.modules['tefter'] = None\n")
    with dask_cluster(tmp_path, 1, ["--preload", str(without)]) as bare:
        result = tefter("reconcile", "--ledger", postgres_location, "--scheduler", bare.address)
    assert result.status == 3
    assert "installed for the scheduler" in result.err

"""PostgreSQL as administrators set it up: schemas, encodings, roles, timeouts and poolers."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import psycopg
import pytest
from eventsourcing.persistence import StoredEvent
from eventsourcing.postgres import PostgresApplicationRecorder, PostgresDatastore
from psycopg.conninfo import conninfo_to_dict

from tefter import Ledger, LedgerError
from tests.commands import tefter
from tests.histories import write_csv
from tests.ledgers import JUNE, OTHER, OTHER_JUNE, add, execute, forge, states
from tests.servers import pgbouncer, wait_until

OURS = "+38765123456"
MANUAL = Path(__file__).parents[3] / "docs" / "databases.md"


def balances(location):
    return {line["line"]: line["balance"] for line in states(location)}


def name_of(location):
    return conninfo_to_dict(location)["dbname"]


def works_from_import_to_verify(location, folder):
    add(location, folder, JUNE.replace("standardica", "standardica holder=Đurđa-Ћирић"))
    with Ledger(location) as ledger:
        ledger.close("2026-06-30")
        ledger.void("c2", note="greška")
        assert ledger.close("2026-06-30").reversed == 1
        [line] = ledger.replay()
        assert (line.holder, line.balance) == ("Đurđa-Ћирић", Decimal("18.93"))
        assert list(ledger.query("SELECT holder FROM lines")) == [("Đurđa-Ћирић",)]
        return ledger.verify().ok


def test_the_ledger_is_in_the_first_schema_of_the_path(postgres_location, tmp_path, monkeypatch):
    add(postgres_location, tmp_path, JUNE)
    execute(postgres_location, "CREATE SCHEMA client")
    monkeypatch.setenv("PGOPTIONS", "-c search_path=client,public")
    with pytest.raises(LedgerError, match=r"no ledger.*do hold a ledger: public"):
        states(postgres_location)
    add(postgres_location, tmp_path, OTHER_JUNE)
    assert list(balances(postgres_location)) == [OTHER]
    monkeypatch.delenv("PGOPTIONS")
    assert list(balances(postgres_location)) == [OURS]


def test_a_misspelt_schema_does_not_lead_to_the_next(postgres_location, tmp_path, monkeypatch):
    add(postgres_location, tmp_path, JUNE)
    monkeypatch.setenv("PGOPTIONS", "-c search_path=clinet,public")
    with pytest.raises(LedgerError, match='begins with "clinet"'):
        add(postgres_location, tmp_path, OTHER_JUNE)


def test_a_schema_named_after_the_role_hides_no_ledger(postgres_location, tmp_path):
    add(postgres_location, tmp_path, JUNE)
    execute(postgres_location, "CREATE SCHEMA postgres")
    add(postgres_location, tmp_path, OTHER_JUNE)
    assert list(balances(postgres_location)) == [OURS, OTHER]


def test_a_neighbouring_application_keeps_its_own_events(postgres_location, tmp_path):
    settings = conninfo_to_dict(postgres_location) | {"password": ""}
    datastore = PostgresDatastore(**settings, originator_id_type="text", enable_db_functions=True)
    with closing(datastore):
        neighbour = PostgresApplicationRecorder(datastore, events_table_name="shop_events")
        neighbour.create_table()
        add(postgres_location, tmp_path, JUNE)
        neighbour.insert_events([StoredEvent("basket", 1, "shop:Opened", b"{}")])
        assert len(neighbour.select_events("basket")) == 1
    assert tefter("verify", "--ledger", postgres_location).status == 0


def test_a_sequence_that_is_behind_puts_no_event_in_an_old_gap(postgres_location, tmp_path):
    add(postgres_location, tmp_path, JUNE)
    forge(postgres_location, "UPDATE {events} SET {position} = {position} + 1000")
    execute(postgres_location, "SELECT setval(pg_get_serial_sequence('{events}', '{position}'), 1)")
    add(postgres_location, tmp_path, OTHER_JUNE)
    assert balances(postgres_location) == {OURS: "18.7300", OTHER: "18.7300"}
    assert tefter("verify", "--ledger", postgres_location).status == 0


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN2", "WIN1250"])
def test_a_database_of_any_encoding_keeps_every_letter(postgres, tmp_path, encoding):
    location = postgres.new_database(f"ENCODING '{encoding}' TEMPLATE template0")
    assert works_from_import_to_verify(location, tmp_path)


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN2"])
def test_the_clients_encoding_changes_nothing(postgres_location, tmp_path, monkeypatch, encoding):
    monkeypatch.setenv("PGCLIENTENCODING", encoding)
    assert works_from_import_to_verify(postgres_location, tmp_path)


def test_a_slow_import_outlives_the_idle_session_timeout(postgres, postgres_location, tmp_path):
    add(postgres_location, tmp_path, JUNE)
    name, pauses = name_of(postgres_location), []
    postgres.execute(f"ALTER DATABASE {name} SET idle_session_timeout = '300ms'")

    def pause_until_the_server_hangs_up(doing, done, total):
        busy = "SELECT 1 FROM pg_stat_activity WHERE datname = ? AND state = 'idle'"
        pauses.append(bool(execute(postgres.address(), busy, [name])))
        wait_until(lambda: not execute(postgres.address(), busy, [name]))

    with Ledger(postgres_location, on_progress=pause_until_the_server_hangs_up) as ledger:
        ledger.digest()
        ledger.import_files(write_csv(tmp_path / "other.csv", OTHER_JUNE))
        ledger.close("2026-06-30")
        assert ledger.verify().ok
    assert any(pauses)
    assert balances(postgres_location) == {OURS: "18.7300", OTHER: "18.7300"}


def test_writers_share_a_pooler_in_transaction_mode(postgres, postgres_location, tmp_path):
    numbers = [f"+3876677788{digit}" for digit in range(4)]
    with pgbouncer(postgres, postgres_location) as pooled:
        assert works_from_import_to_verify(pooled, tmp_path)

        def write_and_read(number):
            add(pooled, tmp_path, OTHER_JUNE.replace(OTHER, number), f"{number}.csv")
            with Ledger(pooled, on_warning=lambda _: None) as ledger:
                # psycopg would prepare a statement at its sixth use.
                return {ledger.line(number).balance for _ in range(8)}

        with ThreadPoolExecutor(4) as threads:
            assert list(threads.map(write_and_read, numbers)) == [{Decimal("18.73")}] * 4
        assert tefter("verify", "--ledger", pooled, "--workers", 2).status == 0
        # Nothing of ours stays in the sessions that other clients are given.
        assert execute(pooled, "SHOW idle_in_transaction_session_timeout") == [("0",)]


def test_the_rights_in_the_manual_are_enough_and_no_more(postgres, postgres_location, tmp_path):
    add(postgres_location, tmp_path, OTHER_JUNE)
    postgres.execute("CREATE ROLE clerk LOGIN; CREATE ROLE auditor LOGIN")
    execute(postgres_location, "REVOKE ALL ON SCHEMA public FROM PUBLIC")
    execute(postgres_location, re.search(r"```sql\n(.*?)```", MANUAL.read_text("utf-8"), re.S)[1])
    clerk, auditor = (postgres.address(name_of(postgres_location), r) for r in ("clerk", "auditor"))
    add(clerk, tmp_path, JUNE)
    for command in (["close", "--through", "2026-06-30"], ["void", "c2", "--line", OURS]) * 2:
        assert tefter(*command, "--ledger", clerk).status == 0
    for command in ("replay", "reconcile", "verify", "audit", "export"):
        assert tefter(command, "--ledger", auditor).status == 0
    refused = tefter("void", "t1", "--line", OURS, "--ledger", auditor)
    assert (refused.status, "permission denied" in refused.err) == (3, True)
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        execute(clerk, "ALTER TABLE {events} DISABLE TRIGGER refuse_changes")


def test_an_upsert_cannot_change_an_event(postgres_location, tmp_path):
    add(postgres_location, tmp_path, JUNE)
    upsert = (
        "INSERT INTO {events} SELECT * FROM {events} "
        "ON CONFLICT (originator_id, originator_version) DO UPDATE SET topic = 'x'"
    )
    with pytest.raises(psycopg.Error, match="immutable"):
        execute(postgres_location, upsert)

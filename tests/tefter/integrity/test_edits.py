"""Edits that slip past an ordered read, and upkeep that is no tampering."""

import sqlite3
from contextlib import closing

import pytest

from tefter import Ledger, LedgerError
from tefter.store.links import link
from tests.commands import tefter
from tests.histories import LINE
from tests.ledgers import JUNE, OTHER, OTHER_JUNE, add, execute, forge, states

ONE = "originator_id = ? AND originator_version = ?"
LATE_SMS = "2026-06-06 10:00  sms to=061222333"


@pytest.fixture
def location(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE + OTHER_JUNE)
    return ledger_location


@pytest.fixture
def file(tmp_path):
    add(str(tmp_path / "ledger.db"), tmp_path, JUNE + OTHER_JUNE)
    return str(tmp_path / "ledger.db")


def run(location, *arguments):
    return tefter(*arguments, "--ledger", location)


def digest_of(location):
    with Ledger(location) as ledger:
        return ledger.digest()


@pytest.mark.parametrize("event", [(LINE, 6), ("ledger", 1), ("seals", 1)])
@pytest.mark.parametrize(
    "edit",
    [
        "originator_version = NULL",
        "originator_version = 'x'",
        "topic = NULL",
        "state = CAST(state AS TEXT)",
        "state = replace(state, 'event', 'evenT')",
    ],
)
def test_a_column_emptied_or_of_another_type_is_found(file, tmp_path, event, edit):
    forge(file, f"UPDATE {{events}} SET {edit} WHERE {ONE}", *event)
    for options in ((), ("--line", LINE)):
        result = run(file, "verify", *options)
        assert (result.status, event[0] in result.out) == (1, True)
    assert {run(file, "replay").status, run(file, "void", "c2", "--line", LINE).status} <= {0, 3}


def test_a_line_put_in_ahead_of_the_whole_log_is_found(location):
    number, body = "+38765999999", b'{"event":"terminate","seq":1,"at":0,"line":"+38765999999"}'
    state = link(bytes(32), number, 1, "terminate/1", body) + body
    columns = "{position}, originator_id, originator_version, topic, state"
    insert = f"INSERT INTO {{events}} ({columns}) VALUES (0, ?, 1, 'terminate/1', ?)"
    execute(location, insert, [number, state])
    assert f"inserted: {number}, event 1" in run(location, "verify").out


def test_a_kept_digest_checks_every_line_though_one_is_named(location):
    kept = digest_of(location)
    forge(location, f"UPDATE {{events}} SET topic = 'sms/1' WHERE {ONE}", OTHER, 3)
    assert run(location, "verify", "--line", LINE, "--digest", kept).status == 1


def test_a_removed_line_is_named_when_it_is_asked_for(location):
    forge(location, "DELETE FROM {events} WHERE originator_id = ?", LINE)
    assert f"removed: {LINE}" in run(location, "verify", "--line", LINE).out


def test_an_emptied_ledger_fails_its_kept_digest(location):
    kept = digest_of(location)
    forge(location, "DELETE FROM {events}")
    assert run(location, "verify", "--digest", kept).status == 1


def test_a_line_with_a_gap_gives_no_figure(location):
    forge(location, f"DELETE FROM {{events}} WHERE {ONE}", LINE, 3)
    with pytest.raises(LedgerError, match="tefter verify"):
        states(location)


def test_a_guard_that_keeps_its_name_and_refuses_nothing_is_found(file):
    execute(file, "DROP TRIGGER refuse_delete")
    execute(file, "CREATE TRIGGER refuse_delete BEFORE DELETE ON {events} BEGIN SELECT 1; END")
    assert "unguarded" in run(file, "verify").out


def test_a_table_that_refuses_every_event_is_an_error_and_no_endless_retry(file, tmp_path):
    refuse = "BEGIN SELECT RAISE(ABORT, 'frozen'); END"
    execute(file, f"CREATE TRIGGER frozen BEFORE INSERT ON {{events}} {refuse}")
    with pytest.raises(LedgerError, match="refuses new events: frozen"):
        add(file, tmp_path, LATE_SMS)


def test_a_ledger_works_without_its_table_of_snapshots(location, tmp_path):
    before = states(location)
    execute(location, "DROP TABLE {snapshots}")
    for command in (["close", "--through", "2026-06-30"], ["verify"], ["copy", tmp_path / "c.db"]):
        assert run(location, *command).status == 0
    assert states(location) == before


def test_a_vacuum_and_a_dump_restored_are_no_tampering(file, tmp_path):
    kept, restored = digest_of(file), tmp_path / "restored.db"
    with closing(sqlite3.connect(file)) as old, closing(sqlite3.connect(restored)) as new:
        old.execute("VACUUM")
        new.executescript("\n".join(old.iterdump()))
    assert [run(each, "verify", "--digest", kept).status for each in (file, restored)] == [0, 0]


def test_query_follows_a_ledger_that_was_replaced_by_a_copy_numbered_afresh(file, tmp_path):
    count, copy = "SELECT count(*) FROM facts", tmp_path / "copy.db"
    forge(file, "UPDATE {events} SET rowid = rowid + 1000")  # as rollbacks leave gaps on a server
    with Ledger(file) as ledger:
        assert list(ledger.query(count)) == [(12,)]
        ledger.copy(copy)
    copy.replace(file)
    add(file, tmp_path, LATE_SMS)
    with Ledger(file) as ledger:
        assert list(ledger.query(count)) == [(13,)]


def test_a_late_charge_in_a_closed_time_is_no_fault_but_is_pointed_out(file, tmp_path):
    run(file, "close", "--through", "2026-06-30")
    add(file, tmp_path, LATE_SMS)
    result = run(file, "verify")
    assert (result.status, "not booked yet: 1" in result.err) == (0, True)


def test_a_close_says_what_is_made_up_or_unpriced(tmp_path):
    location = str(tmp_path / "ledger.db")
    add(location, tmp_path, "2026-06-01  activate tariff=ekstra-15\n" + LATE_SMS)
    with Ledger(location, prices=["example"]) as ledger:
        assert ledger.close("2026-06-30").made_up == 1
    with Ledger(location) as ledger:
        report = ledger.close("2026-06-30")
    assert (report.made_up, report.corrections[0].complete) == (0, False)


def test_a_schema_that_is_not_there_makes_no_tables_elsewhere(postgres_location, tmp_path):
    with pytest.raises(LedgerError, match="search_path"):
        add(f"{postgres_location}&options=-csearch_path%3Dnowhere", tmp_path, JUNE)
    assert execute(postgres_location, "SELECT to_regclass('{events}')") == [(None,)]

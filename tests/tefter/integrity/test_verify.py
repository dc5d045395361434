import sqlite3
from hashlib import sha256

import msgspec
import psycopg
import pytest

from tefter import InputError, Ledger
from tefter.store.links import link
from tests.histories import LINE
from tests.ledgers import JUNE, OTHER, OTHER_JUNE, add, execute, forge

ONE = "originator_id = ? AND originator_version = ?"
INSERT = "INSERT INTO {events} (originator_id, originator_version, topic, state) VALUES (?,?,?,?)"


@pytest.fixture
def location(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE + OTHER_JUNE)
    return ledger_location


def verify(location, *digest, **options):
    with Ledger(location) as ledger:
        return ledger.verify(*digest, **options)


def found(location):
    return [(each.kind, each.line, each.event) for each in verify(location).problems]


def stored(location, version, stream=LINE):
    return execute(location, f"SELECT topic, state FROM {{events}} WHERE {ONE}", [stream, version])[
        0
    ]


def rewrite(location, version, state, stream=LINE):
    forge(location, f"UPDATE {{events}} SET state = ? WHERE {ONE}", state, stream, version)


def well_chained_twin(location):
    """A second copy of the line's last fact, with a hash that fits."""
    topic, state = stored(location, 6)
    body = state[32:].replace(b'"seq":6', b'"seq":7')
    return LINE, 7, topic, link(state[:32], LINE, 7, topic, body) + body


def test_an_honest_ledger_verifies(location):
    report = verify(location)
    assert (report.ok, report.lines, report.problems) == (True, 2, ())


@pytest.mark.parametrize("statement", ["UPDATE {events} SET topic = 'x'", "DELETE FROM {events}"])
def test_the_database_refuses_to_change_events(location, statement):
    with pytest.raises((sqlite3.Error, psycopg.Error), match="immutable"):
        execute(location, statement)


def test_a_changed_event_is_named(location):
    rewrite(location, 3, stored(location, 3)[1].replace(b'"duration":61', b'"duration":60'))
    assert found(location) == [("changed", LINE, 3)]
    assert "call of 2026-06-02 18:30 (june.csv:4)" in verify(location).problems[0].detail


def test_an_unreadable_event_is_named(location):
    rewrite(location, 3, b"\xff" * 50)
    assert found(location)[0] == ("changed", LINE, 3)


def test_a_change_is_found_though_the_lines_hashes_were_redone(location):
    previous = stored(location, 2)[1][:32]
    for version in range(3, 7):
        topic, state = stored(location, version)
        body = state[32:].replace(b'"duration":61', b'"duration":60')
        previous = link(previous, LINE, version, topic, body)
        rewrite(location, version, previous + body)
    assert found(location) == [("changed", LINE, 6)]


@pytest.mark.parametrize("version", [1, 3, 6])
def test_a_removed_event_is_named_wherever_it_stood(location, version):
    forge(location, f"DELETE FROM {{events}} WHERE {ONE}", LINE, version)
    assert found(location) == [("removed", LINE, version)]


def test_a_whole_line_removed_is_named(location):
    forge(location, "DELETE FROM {events} WHERE originator_id = ?", OTHER)
    assert found(location) == [("removed", OTHER, 1)]


def test_an_inserted_event_is_named_even_after_honest_ones_follow_it(location, tmp_path):
    forge(location, INSERT, *well_chained_twin(location))
    assert found(location) == [("inserted", LINE, 7)]
    add(location, tmp_path, "2026-06-09 10:00  topup amount=1", "more.csv")
    assert found(location) == [("inserted", LINE, 7)]


def test_swapped_events_are_named(location):
    third, fourth = stored(location, 3)[1], stored(location, 4)[1]
    rewrite(location, 3, fourth)
    rewrite(location, 4, third)
    assert found(location) == [("moved", LINE, 3), ("moved", LINE, 4)]


def test_an_event_moved_to_another_line_is_named_on_both(location):
    move = f"UPDATE {{events}} SET originator_id = ?, originator_version = 7 WHERE {ONE}"
    forge(location, move, OTHER, LINE, 6)
    assert set(found(location)) == {("moved", OTHER, 7), ("removed", LINE, 6)}


@pytest.mark.parametrize("stream", ["ledger", "seals"])
@pytest.mark.parametrize("which", ["originator_version = 1", "originator_version = 2", "1 = 1"])
def test_the_ledgers_own_events_are_checked_too(location, stream, which):
    forge(location, f"DELETE FROM {{events}} WHERE originator_id = ? AND {which}", stream)
    assert not verify(location).intact


def test_a_kept_digest_holds_after_more_is_added(location, tmp_path):
    kept = verify(location).digest
    add(location, tmp_path, "2026-06-09 10:00  topup amount=1", "more.csv")
    report = verify(location, kept)
    assert report.ok
    assert report.digest != kept


def test_only_a_kept_digest_shows_a_ledger_cut_short_at_a_seal(location, tmp_path):
    [(end,)] = execute(location, "SELECT max({position}) FROM {events}")
    add(location, tmp_path, "2026-06-09 10:00  topup amount=1", "more.csv")
    kept = verify(location).digest
    forge(location, "DELETE FROM {events} WHERE {position} > ?", end)
    assert verify(location).ok
    assert [each.kind for each in verify(location, kept).problems] == ["digest"]


def test_half_a_digest_is_bad_input_and_no_alarm(location):
    with pytest.raises(InputError, match="Copy it whole"):
        verify(location, verify(location).digest[:30])


def test_a_dropped_guard_is_found(location):
    postgres = location.startswith("postgresql")
    execute(
        location, "DROP TRIGGER " + ("refuse_changes ON {events}" if postgres else "refuse_delete")
    )
    assert found(location) == [("unguarded", None, None)]


def test_one_line_can_be_verified_alone(location):
    rewrite(location, 3, stored(location, 3)[1].replace(b'"duration":61', b'"duration":60'))
    assert verify(location, line=OTHER).ok
    assert not verify(location, line=LINE).ok


def test_bookings_that_replay_no_longer_gives_are_found_until_the_next_close(location):
    with Ledger(location) as ledger:
        ledger.close("2026-06-30")
        assert ledger.verify().bookings == 8
        ledger.void("c2", line=LINE)
        report = ledger.verify()
        assert (report.ok, report.intact) == (False, True)
        assert [(each.kind, each.line) for each in report.problems] == [("stale", LINE)]
        ledger.close("2026-06-30")
        assert ledger.verify().ok


def test_bookings_are_replayed_with_the_prices_of_their_close(location, tmp_path):
    add(location, tmp_path, "2026-06-09 10:00  call to=+4915112345678 duration=60", "abroad.csv")
    with Ledger(location, prices=["example"]) as ledger:
        ledger.close("2026-06-30")
    assert verify(location).ok


def test_a_forged_snapshot_is_found_and_a_close_replaces_it(location):
    with Ledger(location) as ledger:
        ledger.close("2026-06-30")
        [(state,)] = execute(
            location, "SELECT state FROM {snapshots} WHERE originator_id = ?", [LINE]
        )
        body = state[32:].replace(*map(msgspec.msgpack.encode, (187_300, 197_300)))
        update = "UPDATE {snapshots} SET state = ? WHERE originator_id = ?"
        execute(location, update, [sha256(body).digest() + body, LINE])
        assert found(location) == [("snapshot", LINE, None)]
        ledger.close("2026-06-30")
        assert ledger.verify().ok

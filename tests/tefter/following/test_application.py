"""The ledger as users of the `eventsourcing` library meet it."""

import sqlite3
from contextlib import closing
from decimal import Decimal

import pytest
from attrs import asdict
from eventsourcing.application import AggregateNotFoundError

from examples.talk_time import following
from tefter import InputError, Ledger, LedgerApplication
from tests.histories import LINE
from tests.ledgers import JUNE, OTHER, add, execute, mixed_facts, write_facts


def application(location):
    return LedgerApplication(env={"TEFTER_LEDGER": location})


def test_the_repository_gives_a_line_at_any_version(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        ledger.void("c2")
    with application(ledger_location) as app:
        balances = [app.repository.get(LINE, version=each).balance for each in range(1, 8)]
        latest = app.repository.get("065 123 456")
    assert balances == [Decimal(km) for km in "0 20 19.6 19.4 18.8 18.73 18.93".split()]  # noqa: SIM905
    assert (latest.id, latest.version, latest.balance) == (LINE, 7, Decimal("18.93"))


@pytest.mark.parametrize("name", [OTHER, "ledger", "no number"])
def test_what_is_no_line_is_not_found(ledger_location, tmp_path, name):
    add(ledger_location, tmp_path, JUNE)
    with application(ledger_location) as app:
        assert (LINE in app.repository, name in app.repository) == (True, False)
        with pytest.raises(AggregateNotFoundError):
            app.repository.get(name)


@pytest.mark.parametrize("seed", range(3))
def test_the_library_and_the_bulk_path_give_the_same_line(ledger_location, tmp_path, seed):
    facts = mixed_facts(seed)
    with Ledger(ledger_location, on_warning=print) as ledger:
        ledger.add_prices("example")
        ledger.import_files(write_facts(tmp_path / "lives.csv", facts))
        with application(ledger_location) as app:
            for number in {fact.line for fact in facts}:
                expected = asdict(ledger.line(number))
                for _ in ("without a snapshot", "with one"):
                    assert asdict(app.repository.get(number)).items() >= expected.items()
                    app.take_snapshot(number)
        assert ledger.verify().ok


def test_a_snapshot_is_kept_and_gives_way_to_a_late_fact(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with application(ledger_location) as app:
        app.take_snapshot(LINE, version=4)
        assert [each.originator_version for each in app.snapshots.get(LINE)] == [4]
        assert app.repository.get(LINE).balance == Decimal("18.73")
        assert app.repository.get(LINE, version=2).balance == 20
        add(ledger_location, tmp_path, "2026-06-01 10:00  sms to=061222333", "late.csv")
        assert app.repository.get(LINE).balance == Decimal("18.66")


def test_the_notification_log_gives_events_with_their_stream_and_version(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with application(ledger_location) as app:
        notifications = app.notification_log.select(start=1, limit=100)
        events = [app.mapper.to_domain_event(each) for each in notifications]
    assert len(events) == execute(ledger_location, "SELECT count(*) FROM {events}")[0][0]
    own = [each for each in events if each.originator_id == LINE]
    assert [each.originator_version for each in own] == [1, 2, 3, 4, 5, 6]
    assert (own[1].event, own[1].data["amount"]) == ("topup", Decimal(20))


def test_the_application_refuses_to_write_past_the_seals(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with application(ledger_location) as app, pytest.raises(InputError, match="only reads"):
        app.recorder.insert_events([])


def test_the_librarys_own_subscription_hears_of_new_events(postgres_location, tmp_path):
    add(postgres_location, tmp_path, JUNE)
    with application(postgres_location) as app:
        library = app.recorder.store.recorder
        library.datastore.pool.resize(1, 3)  # it listens on one connection and reads on another
        with library.subscribe(gt=library.max_notification_id() - 1) as subscription:
            next(subscription)  # it has caught up, and only a NOTIFY can wake it
            add(postgres_location, tmp_path, "2026-06-06 10:00  sms to=061222333", "more.csv")
            assert LINE in (next(subscription).originator_id for _ in range(3))


def test_the_example_projection_copes_with_voids_and_late_facts(
    ledger_location, tmp_path, monkeypatch
):
    monkeypatch.setenv("TEFTER_LEDGER", ledger_location)
    table = str(tmp_path / "talk-time.db")

    def seconds(runner):
        runner.projection.view.wait("tefter", runner.app.recorder.max_notification_id(), timeout=60)
        with closing(sqlite3.connect(table)) as connection:
            return dict(connection.execute("SELECT month, seconds FROM talk_time"))

    add(ledger_location, tmp_path, JUNE)
    with following(table) as runner, Ledger() as ledger:
        assert seconds(runner) == {"2026-06": 301}
        ledger.void("c2")
        assert seconds(runner) == {"2026-06": 241}
    add(ledger_location, tmp_path, "2026-05-30 10:00  call to=061222333 duration=9", "late.csv")
    with following(table) as runner:
        assert seconds(runner) == {"2026-05": 9, "2026-06": 241}

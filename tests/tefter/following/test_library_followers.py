"""The library's `Follower` and `System` on a ledger, and subscriptions that must stop."""

import os
import sys
from contextlib import closing
from decimal import Decimal
from subprocess import PIPE

import pytest
from eventsourcing.projection import EventSourcedProjectionRunner
from eventsourcing.system import Follower, SingleThreadedRunner, System
from psycopg.conninfo import conninfo_to_dict

from tefter import InputError, Ledger, LedgerApplication, LedgerError
from tests.histories import LINE
from tests.ledgers import JUNE, add
from tests.servers import new_postgres, running

TOPUP = {"at": "2026-06-09 12:00", "line": LINE, "event": "topup"}


class Listening(Follower[str]):
    def __init__(self, env=None):
        super().__init__(env)
        self.heard = []

    def policy(self, domain_event, processing_event):
        self.heard.append(domain_event)


class ListeningToTopups(Listening):
    topics = ("topup",)


def heard_by(follower, location):
    with LedgerApplication(env={"TEFTER_LEDGER": location}) as app:
        follower.follow(app.name, app.notification_log)
        follower.pull_and_process(app.name)
    return follower.heard


def test_a_follower_is_given_every_event_as_the_feed_gives_it(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        ledger.add_prices("example")
        ledger.close("2026-06-30")
        fed = list(ledger.follow(once=True))
    heard = heard_by(Listening(), ledger_location)
    for name in ("originator_id", "originator_version", "event", "timestamp", "digest"):
        assert [getattr(each, name) for each in heard] == [getattr(each, name) for each in fed]
    assert [each.data for each in heard if each.originator_id == LINE] == [
        each.data for each in fed if each.originator_id == LINE
    ]


@pytest.mark.parametrize("topic", ["topup", "topup/1", "topup/2"])
def test_a_topic_is_an_events_name_in_whichever_format_it_was_stored(tmp_path, topic):
    add(location := str(tmp_path / "ledger.db"), tmp_path, JUNE)
    follower = Listening()
    follower.topics = [topic]
    assert [each.data["amount"] for each in heard_by(follower, location)] == [Decimal(20)]


@pytest.mark.parametrize("topic", ["top-up", "domain.events.facts:ToppedUp"])
def test_a_topic_that_no_event_has_is_refused(tmp_path, topic):
    add(location := str(tmp_path / "ledger.db"), tmp_path, JUNE)
    with LedgerApplication(env={"TEFTER_LEDGER": location}) as app:
        with pytest.raises(InputError, match="topup"):
            app.notification_log.select(1, 10, topics=[topic])
        with pytest.raises(InputError, match="topup"):
            app.recorder.subscribe(topics=[topic])


def test_a_follower_under_a_runner_hears_of_what_is_recorded_later(tmp_path):
    add(location := str(tmp_path / "ledger.db"), tmp_path, JUNE)
    runner = EventSourcedProjectionRunner(
        application_class=LedgerApplication,
        projection_class=ListeningToTopups,
        env={"TEFTER_LEDGER": location},
    )
    with runner, Ledger(location) as ledger:
        ledger.record(**TOPUP, amount=5)
        last = runner.app.notification_log.select(1, 10, topics=["topup"])[-1]
        runner.wait(last.id, timeout=60)
    assert [each.data["amount"] for each in runner.projection.heard] == [20, 5]


def test_a_system_is_refused_with_what_to_use(tmp_path):
    add(location := str(tmp_path / "ledger.db"), tmp_path, JUNE)
    runner = SingleThreadedRunner(
        System([[LedgerApplication, Listening]]), env={"TEFTER_LEDGER": location}
    )
    with pytest.raises(InputError, match="EventSourcedProjectionRunner"):
        runner.start()
    runner.stop()


STOPPED_BY_A_SIGNAL = """
import signal, sys
from tefter import LedgerApplication

with LedgerApplication(env={"TEFTER_LEDGER": sys.argv[1]}) as app:
    subscription = app.recorder.subscribe(gt=app.recorder.max_notification_id())
    signal.signal(signal.SIGALRM, lambda *_: subscription.stop())
    signal.setitimer(signal.ITIMER_REAL, 0.25)
    print(list(subscription))
"""


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_a_signal_handler_can_stop_a_subscription(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    command = [sys.executable, "-c", STOPPED_BY_A_SIGNAL, ledger_location]
    with running(command, stdout=PIPE, text=True) as process:
        assert process.communicate(timeout=60)[0] == "[]\n"


@pytest.mark.parametrize("written_since", [0, 1, 3], ids=["shorter", "as long", "longer"])
def test_following_stops_after_a_failover_to_a_replica_that_lagged(tmp_path, written_since):
    with closing(new_postgres()) as primary:
        address = primary.new_database()
        add(address, tmp_path, JUNE)
        name = conninfo_to_dict(address)["dbname"]
        with closing(primary.standby()) as replica:
            hosts = f"host={primary.host},{replica.host}&port={primary.port},{replica.port}"
            with Ledger(f"postgresql://postgres@/{name}?{hosts}") as ledger:
                feed = ledger.follow(ledger.digest())
                ledger.record(**TOPUP, amount=5)  # which the replica never gets
                while (event := next(feed)).digest != ledger.digest():
                    pass
                assert event.event == "sealed"
            primary.stop("immediate")
            replica.execute("SELECT pg_promote()")
            with Ledger(replica.address(name)) as promoted:
                for amount in range(written_since):
                    promoted.record(**TOPUP, amount=6 + amount)
            with pytest.raises(LedgerError, match=r"no longer holds|fewer events"):
                next(feed)

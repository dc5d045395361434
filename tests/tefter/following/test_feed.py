import json
import os
import signal
from contextlib import closing
from itertools import takewhile

import pytest

from tefter import InputError, Ledger
from tests.commands import finish, start, tefter
from tests.histories import LINE
from tests.ledgers import JUNE, add
from tests.servers import pgbouncer

TOPUP = {"at": "2026-06-09 12:00", "line": LINE, "event": "topup", "amount": "5"}


def up_to_a_seal(feed):
    return list(takewhile(lambda event: not event.digest, feed))


def test_a_follower_goes_on_from_a_digest_and_misses_nothing(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        first = list(ledger.follow(once=True))
        assert first[-1].digest == ledger.digest()
        assert list(ledger.follow(ledger.digest(), once=True)) == []
        ledger.record(**TOPUP)
        rest = list(ledger.follow(first[-1].digest, once=True))
        assert first + rest == list(ledger.follow(once=True))
    assert [each.event for each in rest if each.originator_id == LINE] == ["topup"]


def check_hears_of_a_topup(location, tmp_path):
    add(location, tmp_path, JUNE)
    with Ledger(location) as ledger, closing(ledger.follow(ledger.digest())) as feed:
        for amount in (5, 6):
            ledger.record(**TOPUP | {"amount": amount})
            own = [each for each in up_to_a_seal(feed) if each.originator_id == LINE]
            assert [each.data["amount"] for each in own] == [amount]


def test_a_follower_gets_events_as_they_are_appended(ledger_location, tmp_path):
    check_hears_of_a_topup(ledger_location, tmp_path)


def test_a_follower_works_through_a_pooler(postgres, postgres_location, tmp_path):
    with pgbouncer(postgres, postgres_location) as pooled:
        check_hears_of_a_topup(pooled, tmp_path)


@pytest.mark.parametrize("digest", ["1:" + "0" * 64, "99:00", "yesterday", "", "²:00"])
def test_a_digest_that_the_ledger_never_had_is_refused(tmp_path, digest):
    add(location := str(tmp_path / "ledger.db"), tmp_path, JUNE)
    with Ledger(location) as ledger, pytest.raises(InputError, match="never had"):
        ledger.follow(digest)


def test_the_command_prints_every_kind_of_event_as_a_line_of_json(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        ledger.add_prices("example")
        digest = ledger.close("2026-06-30").digest
    printed = tefter("follow", "--once", "--ledger", ledger_location).out
    events = [json.loads(line) for line in printed.splitlines()]
    assert events[-1]["digest"] == digest
    charges = [each["amount"] for each in events if each["event"] == "booked"]
    assert charges == ["0.4000", "0.2000", "0.6000", "0.0700"]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_the_command_waits_for_more_until_it_is_stopped(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        process = start("follow", "--after", ledger.digest(), "--ledger", ledger_location)
        try:
            ledger.record(**TOPUP)
            assert "topup" in (json.loads(line)["event"] for line in process.stdout)
            process.send_signal(signal.SIGTERM)
            assert "Traceback" not in finish(process).err
        finally:
            process.kill()

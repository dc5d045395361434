"""A close, and a verification since a digest, go on from the last close to the same end."""

import random
from hashlib import sha256
from itertools import pairwise

import msgspec
import pytest

from domain.calendar import DAY_SECONDS, local
from scripts import trials
from scripts.population import write_months
from tefter import InputError, Ledger, periods
from tefter.integrity import booking_check, closing
from tests.commands import tefter
from tests.histories import LINE
from tests.ledgers import JUNE, add, execute, forge, mixed_facts, write_facts

JULY = "2026-07-02 10:00  call to=061222333 duration=60"  # 0.20 KM
ONE = "originator_id = ? AND originator_version = ?"


def without_snapshots(location):
    execute(location, "DELETE FROM {snapshots}")


def closed(location, through):
    with Ledger(location, prices=["example"], on_warning=lambda _: None) as ledger:
        return ledger.close(through)


def verified(location, **options):
    with Ledger(location, on_warning=lambda _: None) as ledger:
        return ledger.verify(**options)


@pytest.mark.parametrize("seed", range(6))
def test_closing_from_the_last_close_books_what_closing_from_the_start_does(seed, tmp_path):
    rng, facts = random.Random(seed), sorted(mixed_facts(seed), key=lambda fact: fact.at)
    cuts = [0, *sorted(rng.sample(range(20, len(facts)), 4)), len(facts)]
    parts = [facts[start:end] for start, end in pairwise(cuts)]
    parts[3] += [parts[1].pop()] if len(parts[1]) > 1 else []  # it comes late
    quick, plain, kept = str(tmp_path / "quick.db"), str(tmp_path / "plain.db"), None
    for number, part in enumerate(parts):
        file = write_facts(tmp_path / f"{number}.csv", part)
        through = local(max(f.at for f in part) + rng.randrange(-9, 3) * DAY_SECONDS).date()
        reports = []
        for location in (quick, plain):
            with Ledger(location, prices=["example"], on_warning=lambda _: None) as ledger:
                ledger.import_files(file)
            reports.append(closed(location, through))
        without_snapshots(plain)
        figures = [(r.booked, r.reversed, r.incomplete, r.made_up, r.corrected) for r in reports]
        assert figures[0] == figures[1]
        assert verified(quick, since=kept).ok and verified(quick).ok
        kept = reports[0].digest
    assert trials.contents(quick) == trials.contents(plain)


def test_no_line_of_an_ordinary_month_is_replayed_from_its_start(tmp_path, monkeypatch):
    def refuse(*_):
        raise AssertionError("replayed from the start")

    location, kept = str(tmp_path / "ledger.db"), None
    for month in write_months(tmp_path, 20, 3):
        with Ledger(location) as ledger:
            added = ledger.import_files(month).new
        report = closed(location, local(periods.last_instant(month.stem)).date())
        checked = verified(location, since=kept)
        assert (checked.ok, checked.bookings, checked.lines) == (True, report.booked, 20)
        assert added + report.booked < checked.events < added + report.booked + 50
        kept = checked.digest
        for module in (closing, booking_check):
            monkeypatch.setattr(module, "books_owned_by", refuse)
    monkeypatch.undo()
    assert verified(location).ok


@pytest.fixture
def kept(ledger_location, tmp_path):
    """The digest of June's close. July's one call, event 7, has come since."""
    add(ledger_location, tmp_path, JUNE)
    digest = closed(ledger_location, "2026-06-30").digest
    add(ledger_location, tmp_path, JULY, "july.csv")
    return digest


def test_a_close_does_not_start_from_a_forged_snapshot(ledger_location, kept):
    [(state,)] = execute(ledger_location, "SELECT state FROM {snapshots}")
    body = state[32:].replace(*map(msgspec.msgpack.encode, (187_300, 1_000)))
    assert body != state[32:]
    execute(ledger_location, "UPDATE {snapshots} SET state = ?", [sha256(body).digest() + body])
    assert closed(ledger_location, "2026-07-31").booked == 1  # the call, and no overdraft
    assert verified(ledger_location).ok


def test_a_close_after_an_undone_one_books_its_month_again(ledger_location, kept):
    closed(ledger_location, "2026-07-15")
    with Ledger(ledger_location) as ledger:
        ledger.undo()
    assert closed(ledger_location, "2026-07-31").booked == 1


def test_since_a_digest_says_that_it_checked_no_more(ledger_location, kept):
    forge(ledger_location, f"UPDATE {{events}} SET topic = 'sms/1' WHERE {ONE}", LINE, 3)
    result = tefter("verify", "--ledger", ledger_location, "--since", kept)
    assert (result.status, "Nothing before that digest was checked" in result.out) == (0, True)
    assert verified(ledger_location, since=kept).since == kept
    assert not verified(ledger_location, digest=kept).intact


@pytest.mark.parametrize(
    ("change", "kind"),
    [("UPDATE {events} SET topic = 'sms/1'", "changed"), ("DELETE FROM {events}", "removed")],
)
def test_since_a_digest_finds_what_was_done_to_a_later_event(ledger_location, kept, change, kind):
    forge(ledger_location, f"{change} WHERE {ONE}", LINE, 7)
    problems = verified(ledger_location, since=kept).problems
    assert [(each.kind, each.line, each.event) for each in problems] == [(kind, LINE, 7)]


def test_since_a_digest_finds_a_booking_that_a_later_void_made_stale(ledger_location, kept):
    with Ledger(ledger_location) as ledger:
        ledger.void("c2")
    assert [each.kind for each in verified(ledger_location, since=kept).problems] == ["stale"]


def test_since_a_digest_that_the_ledger_never_had_checks_it_all(ledger_location, kept):
    report = verified(ledger_location, since=f"{kept.partition(':')[0]}:{'0' * 64}")
    assert (report.since, [each.kind for each in report.problems]) == (None, ["digest"])
    with pytest.raises(InputError, match="either --digest"):
        verified(ledger_location, digest=kept, since=kept)

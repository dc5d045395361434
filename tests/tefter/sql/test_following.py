import os
import random
import shutil
from datetime import UTC, datetime
from decimal import Decimal as D
from pathlib import Path

import psycopg
import pytest

from tefter import Ledger, LedgerError
from tefter.sql import catching_up
from tests import commands, lives
from tests.filling import append, ledger_of
from tests.histories import LINE, facts, write_csv

ERONET = "+38763123456"
TWO_LINES = f"""
    2026-06-01 09:00 activate tariff=standardica amount=20
    2026-06-02 10:00 call to=061222333 duration=61
    2026-06-01 09:00 activate tariff=ekstra-15 line={ERONET}
    2026-06-02 10:00 call to=061222333 duration=60 line={ERONET}
"""
TOPUP = "2026-06-03 10:00 topup amount=5"
AT_FIRST = {ERONET: D("-0.21"), LINE: D("19.60")}


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TEFTER_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def ledger(tmp_path):
    with ledger_of(tmp_path / "a.db", facts(TWO_LINES)) as ledger:
        yield ledger


def balances(ledger, **options):
    """With the number of lines that were replayed for them."""
    result = ledger.query("SELECT line, balance FROM lines", **options)
    return dict(result), result.lines_redone


def everything(ledger, **options):
    queries = [f"SELECT * FROM {table.name} ORDER BY line, rowid" for table in Ledger.tables()]
    first = list(ledger.query(queries[0], **options))
    return [first, *(list(ledger.query(sql)) for sql in queries[1:])]


def price_list(tmp_path, text):
    (path := tmp_path / "prices.toml").write_text(text, encoding="utf-8")
    return path


def test_only_the_lines_that_new_events_touch_are_redone(ledger_location):
    with ledger_of(ledger_location, facts(TWO_LINES)) as ledger:
        assert balances(ledger) == (AT_FIRST, 2)
        assert balances(ledger) == (AT_FIRST, 0)
        append(ledger, facts(TOPUP))
        assert balances(ledger) == (AT_FIRST | {LINE: D("24.60")}, 1)


@pytest.mark.parametrize(
    ("prices", "changed"),
    [
        ("[tariffs.ekstra-15.call]\nbih = 0.30", {ERONET: D("-0.30")}),
        ("[tariffs.eronet.call]\nbih = 0.30", {ERONET: D("-0.30")}),
        ("[tariffs.ekstra-25.call]\nbih = 0.30", {}),
        ("[plans.dopuna-l]\nprice = 25", {}),
        ("from = 2026-07-01\n[tariffs.ekstra-15.call]\nbih = 0.30", {}),
    ],
)
def test_only_the_lines_that_new_prices_touch_are_redone(ledger, tmp_path, prices, changed):
    balances(ledger)
    ledger.add_prices(price_list(tmp_path, prices))
    assert balances(ledger) == (AT_FIRST | changed, len(changed))


def test_an_edit_to_a_run_s_own_price_list_is_noticed(ledger, tmp_path):
    for price, redone in (("0.30", 2), ("0.35", 1)):
        path = price_list(tmp_path, f"[tariffs.ekstra-15.call]\nbih = {price}")
        with Ledger(tmp_path / "a.db", prices=[path]) as trial:
            assert balances(trial) == (AT_FIRST | {ERONET: -D(price)}, redone)
    assert balances(ledger)[0] == AT_FIRST


def test_another_reading_has_tables_of_its_own(tmp_path):
    history = (
        "2026-06-01 09:00 activate tariff=xynet amount=4\n2026-06-01 10:00 plan_on item=xy-plan"
    )
    for reading, until in (("same_time", "06-08 10:00"), ("end_of_day", "06-08 00:00")):
        with Ledger(tmp_path / "a.db", readings={"plan_expiry": reading}) as ledger:
            ledger.import_files(write_csv(tmp_path / "h.csv", history))
            assert list(ledger.query("SELECT plan_until FROM lines")) == [(f"2026-{until}:00",)]


PRICE_CHANGES = (
    "[tariffs.all.roaming]\ndata = 7",
    "from = 2026-09-01\n[tariffs.mtel.call]\nbih = 0.25",
    "[plans.dopuna-s]\nprice = 9",
    "[options.data-1gb]\nprice = 1",
    "[mton]\nfee = 4",
    "[limits.base]\nlimit = 20",
    "from = 2027-01-15\n[tariffs.ekstra-25]\nminimum = 10",
    '[numbers]\nmtel = ["+38761222"]',
)


def test_tables_that_followed_equal_tables_made_afresh(tmp_path):
    rng = random.Random(4)
    waiting = [f for n in (1, 2) for k in lives.KINDS for f in lives.life(n, k, odd=True, steps=25)]
    rng.shuffle(waiting)
    with ledger_of(tmp_path / "a.db", waiting[:200]) as ledger:
        balances(ledger)
        for step, prices in enumerate(PRICE_CHANGES):
            ledger.add_prices(price_list(tmp_path, prices))
            append(ledger, waiting[200 + step :: 3 * len(PRICE_CHANGES)][:4])
            assert everything(ledger) == everything(ledger, rebuild=True), prices


@pytest.mark.parametrize("new", ["+38765000111", "+38765999888"])
def test_a_renumbered_line_s_rows_move_to_its_new_number(ledger, new):
    append(ledger, facts(f"{TOPUP} line={new}"))
    balances(ledger)
    append(ledger, facts(f"2026-06-02 12:00 renumber to={new}"))
    assert balances(ledger) == ({ERONET: D("-0.21"), new: D("24.60")}, 1)
    for number, balance in ((LINE, "29.60"), (new, "34.60")):
        append(ledger, facts(f"2026-06-09 topup amount=5 line={number} id={balance}"))
        assert balances(ledger) == ({ERONET: D("-0.21"), new: D(balance)}, 1)


def test_a_close_shows_in_the_outcomes(ledger):
    sql = f"SELECT booked FROM outcomes WHERE line = '{LINE}'"
    assert list(ledger.query(sql)) == [(0,)]
    ledger.close("2026-06-30")
    assert list(ledger.query(sql)) == [(1,)]


def test_known_at_leaves_out_what_came_later(ledger):
    then = datetime.now(UTC)
    append(ledger, facts(TOPUP))
    assert balances(ledger)[0][LINE] == D("24.60")
    assert balances(ledger, known_at=then)[0] == AT_FIRST


def test_a_ledger_restored_from_a_backup_and_added_to_is_not_confused_with_its_past(tmp_path):
    path, backup = tmp_path / "a.db", tmp_path / "backup.db"
    ledger_of(path, facts(TWO_LINES)).release()
    shutil.copy(path, backup)
    with ledger_of(path, facts(TOPUP)) as ledger:
        balances(ledger)
    shutil.copy(backup, path)
    with ledger_of(path, facts(f"2026-06-03 payment amount=1 line={ERONET}")) as ledger:
        assert balances(ledger)[0] == AT_FIRST | {ERONET: D("0.79")}


def test_interrupted_work_goes_on_from_where_it_stopped(ledger, tmp_path, monkeypatch):
    def interrupt(doing, done, total):
        raise KeyboardInterrupt

    monkeypatch.setattr(catching_up, "_ROWS_AT_ONCE", 1)
    stopping = Ledger(tmp_path / "a.db", prices=["example"], on_progress=interrupt)
    with stopping, pytest.raises(KeyboardInterrupt):
        balances(stopping)
    assert balances(ledger) == (AT_FIRST, 1)


def test_dropped_or_damaged_tables_are_made_again(ledger, cache):
    balances(ledger)
    assert (ledger.drop_tables(), ledger.drop_tables()) == (True, False)
    assert balances(ledger) == (AT_FIRST, 2)
    next(cache.glob("*/*.db")).write_bytes(b"rubbish" * 1000)
    assert balances(ledger) == (AT_FIRST, 2)


def test_rows_being_read_stay_at_their_moment(ledger):
    with ledger.query("SELECT balance FROM lines ORDER BY line") as earlier:
        append(ledger, facts(TOPUP))
        assert balances(ledger)[0][LINE] == D("24.60")
        assert [balance for (balance,) in earlier] == list(AT_FIRST.values())


def test_queries_at_once_all_get_the_answer(ledger, tmp_path):
    arguments = ("query", "SELECT sum(balance) AS s FROM lines", "--ledger", tmp_path / "a.db")
    running = [commands.start(*arguments, "--prices", "example") for _ in range(3)]
    assert [commands.finish(each).out.split() for each in running] == [["s", "19.3900"]] * 3


def test_workers_fill_the_same_tables(tmp_path):
    every = [lives.life(n, kind, odd=True, steps=20) for n in (1, 2) for kind in lives.KINDS]
    with ledger_of(tmp_path / "a.db", *every) as ledger:
        assert everything(ledger, workers=2) == everything(ledger, rebuild=True)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_the_tables_are_their_owner_s_alone_and_few_are_kept(ledger, cache):
    for day in range(2, 8):
        balances(ledger, at=f"2026-06-0{day}")
    kept = list(cache.glob("*/*.db"))
    assert len(kept) == 3
    assert {path.stat().st_mode & 0o077 for path in (*kept, kept[0].parent)} == {0}


def test_nothing_is_kept_of_files_alone_or_of_one_line(ledger, tmp_path, cache):
    with Ledger.from_files(write_csv(tmp_path / "h.csv", TWO_LINES), prices=["example"]) as alone:
        assert balances(alone)[0] == AT_FIRST
    assert balances(ledger, line="065123456") == ({LINE: D("19.60")}, 1)
    assert not cache.exists()


def test_without_a_cache_folder_the_query_still_answers(ledger, cache):
    cache.write_text("in the way")
    with pytest.warns(UserWarning, match="TEFTER_CACHE"):
        assert balances(ledger)[0] == AT_FIRST


def test_a_query_makes_no_ledger(tmp_path):
    with pytest.raises(LedgerError, match="no ledger"):
        Ledger(tmp_path / "none.db").query("SELECT 1")
    assert list(tmp_path.iterdir()) == []


def test_a_read_only_file_can_be_queried_and_stays_as_it_was(tmp_path):
    (folder := tmp_path / "ledgers").mkdir()
    ledger_of(path := folder / "a.db", facts(TWO_LINES)).release()
    path.chmod(0o400)
    before = path.read_bytes()
    with Ledger(path, prices=["example"]) as ledger:
        assert balances(ledger)[0] == AT_FIRST
    assert {each: Path.read_bytes(each) for each in folder.iterdir()} == {path: before}


def test_a_read_only_role_can_query(postgres_location):
    ledger_of(postgres_location, facts(TWO_LINES)).release()
    role = "auditor_" + psycopg.conninfo.conninfo_to_dict(postgres_location)["dbname"]
    with psycopg.connect(postgres_location) as connection:
        connection.execute(f"CREATE ROLE {role} LOGIN")
        connection.execute(f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}")
    address = f"{postgres_location}{'&' if '?' in postgres_location else '?'}user={role}"
    with Ledger(address, prices=["example"]) as ledger:
        assert balances(ledger)[0] == AT_FIRST
        with pytest.raises(LedgerError, match="permission denied"):
            append(ledger, facts(TOPUP))


def test_caveats_follow_the_lines_that_they_are_about(tmp_path):
    with ledger_of(tmp_path / "a.db", facts(TWO_LINES), prices=()) as ledger:
        with ledger.query("SELECT 1") as result:
            assert ["lack a price" in each for each in result.caveats] == [True]
        ledger.add_prices("example")
        with ledger.query("SELECT 1") as result:
            assert ["made up" in each for each in result.caveats] == [True]

"""What an import makes of --tariff, and what it says when a row may not do what was meant."""

from decimal import Decimal

import pytest

from tefter import Ledger
from tefter.importing import appending, spool
from tefter.store.application import Store
from tests.commands import tefter
from tests.histories import write_csv
from tests.ledgers import JUNE, OTHER_JUNE

# Two minutes at 0.20.
MARCH = "2026-03-02 10:00  call to=061222333 duration=61"
APRIL = "2026-04-02 10:00  call to=061222333 duration=61"


@pytest.fixture
def take(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def take(history, *options):
        result = tefter("import", write_csv(tmp_path / "rows.csv", history), *options)
        assert result.status == 0
        return result

    return take


def line():
    with Ledger() as ledger:
        return ledger.line()


def opened(balance):
    return "--tariff", "standardica", "--balance", balance


def test_the_balance_given_last_holds_even_if_it_was_given_before(take):
    for balance in (10, 12, 10):
        assert "opened" in take(MARCH, *opened(balance)).out
        assert line().balance == balance - Decimal("0.40")
    assert "opened" not in take(MARCH, *opened(10)).out


def test_a_corrected_tariff_keeps_the_balance(take):
    take(MARCH, "--tariff", "xynet", "--balance", 10)
    take(MARCH, "--tariff", "standardica")
    assert (line().tariff, line().balance) == ("standardica", Decimal("9.60"))


@pytest.mark.parametrize("earlier", [MARCH, "2026-03-01  open tariff=standardica amount=9.60"])
def test_a_later_balance_restates_the_line_at_its_own_time(take, earlier):
    take(earlier, *opened(10))
    take(APRIL, *opened(3))
    assert line().balance == Decimal("2.60")
    with Ledger() as ledger:
        assert ledger.line(at="2026-03-31").balance == Decimal("9.60")
    assert take(APRIL, "--tariff", "standardica").err == ""


@pytest.mark.parametrize("older", [MARCH, "2026-03-01  activate tariff=standardica amount=50"])
def test_a_stated_balance_keeps_its_time_when_older_records_follow(take, older):
    take(APRIL, *opened(10))
    take(older)
    assert (line().balance, line().balance_known) == (Decimal("9.60"), True)
    assert "no_service" not in line().findings


def test_a_tariff_that_an_earlier_start_overrules_is_not_dropped_in_silence(take):
    take(MARCH, *opened(10))
    assert "not used: 1" in take(APRIL, "--tariff", "xynet", "--balance", 3).err
    assert (line().tariff, line().balance) == ("standardica", Decimal("2.60"))


def test_a_line_whose_start_is_void_can_be_opened_again(take):
    take(f"2026-03-01  activate tariff=xynet id=a\n2026-03-01  void ref=a\n{MARCH}")
    take(MARCH, *opened(10))
    assert (line().tariff, line().balance) == ("standardica", Decimal("9.60"))


def test_a_record_that_comes_again_with_an_id_is_counted_once(take):
    assert take(f"{MARCH}\n{MARCH} id=twin", *opened(10)).err == ""
    take(APRIL)
    assert "counted once: 1" in take(f"{APRIL} id=c1").out


def test_a_void_that_names_no_fact_says_so_and_waits_for_it(take):
    assert 'has the id "c2"' in take("2026-06-09  void ref=c2").err
    assert take(JUNE + "2026-06-09  void ref=c2").err == ""
    assert line().balance == Decimal("18.93")


def test_recording_a_voided_fact_again_says_that_it_stays_void(take):
    take(JUNE + "2026-06-09  void ref=t1")
    again = "topup", "line=065123456", "at=2026-06-01 09:05", "amount=20"
    assert "was voided" in tefter("record", *again).err


@pytest.mark.parametrize(
    ("then", "finished"), [(JUNE + OTHER_JUNE + "\n" + APRIL, True), (APRIL + JUNE * 3, False)]
)
def test_a_file_that_has_grown_finishes_its_import_and_another_of_its_name_does_not(
    take, tmp_path, monkeypatch, then, finished
):
    commit = Store.commit

    def cut_off(store, batch):
        commit(store, batch)
        if "+38765123456" in batch.written:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(appending, "BATCH_ROWS", 2)
        patch.setattr(spool, "_HELD_IN_MEMORY", 2)
        patch.setattr(Store, "commit", cut_off)
        assert tefter("import", write_csv(tmp_path / "rows.csv", JUNE + OTHER_JUNE)).status == 130
    assert "unfinished" in tefter("replay").err
    take(then)
    assert ("unfinished" not in tefter("replay").err) == finished


def test_a_time_before_the_ledger_began_is_pointed_out(take):
    take(JUNE)
    assert "use --at" in tefter("replay", "--known-at", "2020-01-01").err


def test_a_fact_is_voided_by_its_file_and_row_when_only_one_fits(take):
    take(JUNE)
    assert tefter("void", "rows.csv:4").status == 0
    assert line().balance == Decimal("19.13")
    take("2026-06-09  topup amount=1")
    assert "several facts" in tefter("void", "rows.csv:2").err


def test_an_export_under_another_tariff_leaves_out_the_start_that_it_overrules(take):
    take(MARCH, "--tariff", "xynet", "--balance", 10)
    assert tefter("export", "--tariff", "standardica", "--output", "all.csv").status == 0
    with Ledger.from_files("all.csv") as ledger:
        assert ledger.line().tariff == "standardica"

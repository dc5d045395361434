import random
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

import pytest

from tefter import BadRowsError, InputError, Ledger, LedgerError
from tefter.importing import appending, spool
from tests.histories import LINE, write_csv
from tests.ledgers import JUNE, OTHER, OTHER_JUNE, add, mixed_facts, states, write_facts

SMS = "2026-06-06 10:00  sms to=061222333\n"
BAD = JUNE + "2026-06-06 10:00  topup amount=lots\n2026-06-07 10:00  topupp amount=5"


def balance(location, line=LINE, **options):
    with Ledger(location) as ledger:
        return ledger.line(line, **options).balance


def test_an_imported_history_replays(ledger_location, tmp_path):
    report = add(ledger_location, tmp_path, JUNE)
    assert (report.new, report.repeated, report.bad) == (6, 0, 0)
    assert balance(ledger_location) == Decimal("18.73")


def test_importing_a_file_again_writes_nothing(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        before = ledger.digest()
        report = ledger.import_files(tmp_path / "june.csv")
        assert (report.new, report.repeated, ledger.digest()) == (0, 6, before)


def test_content_decides_however_it_is_spelled(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    same_call = "2.6.2026. 18:30:00  poziv line=065/123-456 to=+38761222333 duration=1:01"
    assert add(ledger_location, tmp_path, same_call, "other.csv").new == 0


def test_identical_rows_in_one_file_are_two_facts(ledger_location, tmp_path):
    assert add(ledger_location, tmp_path, JUNE + SMS * 2).new == 8
    assert add(ledger_location, tmp_path, SMS, "one.csv").new == 0
    assert add(ledger_location, tmp_path, SMS * 3, "three.csv").new == 1
    assert balance(ledger_location) == Decimal("18.73") - 3 * Decimal("0.07")


def test_files_that_overlap_in_one_import_add_nothing_twice(ledger_location, tmp_path):
    files = write_csv(tmp_path / "a.csv", JUNE), write_csv(tmp_path / "b.csv", JUNE + SMS)
    with Ledger(ledger_location) as ledger:
        report = ledger.import_files(*files)
    assert (report.new, report.repeated) == (7, 6)


def test_an_id_with_other_content_is_an_error_and_nothing_is_taken(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with pytest.raises(BadRowsError, match=r'late\.csv:3: id: "t1" is already .* june\.csv:3'):
        add(ledger_location, tmp_path, SMS + "2026-06-01 09:05  topup amount=25 id=t1", "late.csv")
    assert balance(ledger_location) == Decimal("18.73")


def test_ids_are_per_line(ledger_location, tmp_path):
    assert add(ledger_location, tmp_path, JUNE + OTHER_JUNE).new == 12


def test_a_late_record_lands_in_its_own_month(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE + "2026-08-01 10:00  topup amount=5")
    add(ledger_location, tmp_path, SMS, "late.csv")
    assert balance(ledger_location, at="2026-06-30") == Decimal("18.66")


def test_bad_rows_are_listed_and_no_ledger_is_made(tmp_path):
    location = str(tmp_path / "ledger.db")
    with pytest.raises(BadRowsError) as error:
        add(location, tmp_path, BAD)
    assert [(bad.row, bad.column, bad.value) for bad in error.value.rows] == [
        (8, "amount", "lots"),
        (9, "event", "topupp"),
    ]
    assert "topup" in error.value.rows[1].remedy
    assert not Path(location).exists()


def test_only_the_first_fifty_bad_rows_are_listed(tmp_path):
    with pytest.raises(BadRowsError, match="and 10 more") as error:
        add(str(tmp_path / "ledger.db"), tmp_path, JUNE + "2026-06-06  topup amount=lots\n" * 60)
    assert (len(error.value.rows), error.value.count) == (50, 60)


def test_rejects_can_be_mended_and_imported(ledger_location, tmp_path):
    rejects = tmp_path / "rejects.csv"
    report = add(ledger_location, tmp_path, BAD, skip_bad=True, rejects=rejects)
    assert (report.new, report.bad) == (6, 2)
    rejects.write_text(rejects.read_text().replace("lots", "1").replace("topupp", "topup"))
    with Ledger(ledger_location, on_warning=print) as ledger:
        assert ledger.import_files(rejects).new == 2
    assert balance(ledger_location) == Decimal("24.73")


def test_a_dry_run_and_a_query_make_no_ledger(ledger_location, tmp_path):
    assert add(ledger_location, tmp_path, JUNE, dry_run=True).new == 6
    for _ in range(2):
        with pytest.raises(LedgerError, match="There is no ledger"):
            balance(ledger_location)
    assert not (tmp_path / "ledger.db").exists()


@pytest.mark.parametrize("seed", range(6))
def test_any_order_and_any_split_give_the_same_state(seed, tmp_path, monkeypatch):
    # Facts of one instant and kind apply in the order recorded, so each line gets one an instant.
    facts = list({(fact.line, fact.at): fact for fact in mixed_facts(seed)}.values())
    whole, pieces = str(tmp_path / "whole.db"), str(tmp_path / "pieces.db")
    with Ledger(whole, prices=["example"], on_warning=print) as ledger:
        ledger.import_files(write_facts(tmp_path / "whole.csv", facts))
    monkeypatch.setattr(appending, "BATCH_ROWS", 7)
    monkeypatch.setattr(spool, "_HELD_IN_MEMORY", 11)
    rng = random.Random(seed)
    rng.shuffle(facts)
    cuts = [0, *sorted(rng.sample(range(1, len(facts)), 4)), len(facts)]
    with Ledger(pieces, prices=["example"], on_warning=print) as ledger:
        for start, end in pairwise(cuts):
            ledger.import_files(write_facts(tmp_path / "piece.csv", facts[start : end + 9]))
    assert states(pieces) == states(whole)


def test_one_fact_is_recorded_once(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    topup = {"at": "2026-06-09 12:00", "line": "065 123 456", "event": "topup", "amount": "5"}
    with Ledger(ledger_location) as ledger:
        assert ledger.record(**topup) is not None
        assert ledger.record(**topup) is None
    assert balance(ledger_location) == Decimal("23.73")


def test_a_voided_fact_is_gone_at_every_moment_but_still_known_before(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        known = ledger._access.view().files[0].recorded
        assert ledger.void("c2", note="a test call")
        assert not ledger.void("c2")
    assert balance(ledger_location, at="2026-06-03") == Decimal("19.60")
    assert balance(ledger_location, known_at=known) == Decimal("18.73")
    assert add(ledger_location, tmp_path, JUNE).new == 0


def test_a_fact_is_voided_by_its_reference(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        [line] = ledger.replay(events=True)
        [reference] = [each["reference"] for each in line.events if each["event"] == "sms"]
        ledger.void(reference)
    assert balance(ledger_location) == Decimal("18.80")


def test_a_void_must_name_exactly_one_fact(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE + OTHER_JUNE)
    with Ledger(ledger_location) as ledger:
        with pytest.raises(InputError, match="several lines"):
            ledger.void("t1")
        with pytest.raises(InputError, match="No fact has"):
            ledger.void("t9")
        ledger.void("c2", line=OTHER)
    assert balance(ledger_location, OTHER) - balance(ledger_location) == Decimal("0.20")


def test_a_renumbered_line_answers_to_either_number(ledger_location, tmp_path):
    add(ledger_location, tmp_path, f"2026-06-08 10:00  sms to=061222333 line={OTHER}", "new.csv")
    add(ledger_location, tmp_path, JUNE + f"2026-06-07 10:00  renumber to={OTHER}")
    assert balance(ledger_location) == balance(ledger_location, OTHER) == Decimal("18.66")
    assert [line["line"] for line in states(ledger_location)] == [OTHER]

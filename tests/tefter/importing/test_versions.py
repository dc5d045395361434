"""One record from two files counts once, as the fuller one gives it."""

from decimal import Decimal
from itertools import permutations

import pytest

from tefter import Ledger
from tests.histories import write_csv

BARE = "2026-05-04 08:10 call to=061222333 duration=125"  # 0.60 is due
SMS = "2026-05-04 12:41{} sms to=065987654 {}\n"  # 0.07


@pytest.fixture(params=["one import", "one after another"])
def imported(request, tmp_path):
    def imported(*histories):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        folder.mkdir()
        paths = [write_csv(folder / f"{n}.csv", each) for n, each in enumerate(histories)]
        ledger = Ledger(folder / "a.db", tariff="standardica", on_warning=lambda _: None)
        request.addfinalizer(ledger.release)
        for files in [paths] if request.param == "one import" else zip(paths):
            ledger.import_files(*files)
        return ledger

    return imported


def spent(ledger):
    return sum(ledger.line().charges.values())


def test_the_charge_the_id_and_the_seconds_count_whichever_came_first(imported):
    versions = BARE, BARE + " charged=0.80", BARE.replace("08:10", "08:10:23") + " id=c1"
    for order in permutations(versions):
        ledger = imported(*order)
        (fault,) = ledger.reconcile().differences
        assert (spent(ledger), fault.difference, fault.at.second) == (
            Decimal("0.6"),
            Decimal("0.2"),
            23,
        )
        assert ledger.void("c1")
        assert spent(ledger) == 0


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        (SMS.format("", "") * 2, SMS.format(":10", "id=a") + SMS.format(":40", "id=b"), 2),
        (SMS.format("", ""), SMS.format(":10", "") + SMS.format(":40", ""), 2),
        (SMS.format("", "id=a"), SMS.format("", "id=b"), 2),
        (SMS.format(":10", ""), SMS.format(":40", ""), 2),
        (SMS.format("", "id=a"), SMS.format("", "id=a charged=0.07"), 1),
        ("2026-05-04 sms to=065987654", SMS.format(":40", ""), 1),
        (SMS.format("", ""), SMS.format("", "").replace("654", "655"), 2),
    ],
)
def test_records_are_one_only_if_party_size_id_and_time_allow(imported, first, second, count):
    assert (
        spent(imported(first, second)) == spent(imported(second, first)) == count * Decimal("0.07")
    )


def test_what_only_the_shorter_version_says_is_kept(imported):
    ledger = imported(BARE + " roaming=AT", BARE + " charged=6.00")
    assert ledger.reconcile().differences == ()


def test_an_export_holds_the_record_once(imported, tmp_path):
    imported(BARE, BARE + " charged=0.80").export(path := tmp_path / "out.csv")
    with Ledger.from_files(path) as again:
        assert (spent(again), again.reconcile().overcharged) == (Decimal("0.6"), Decimal("0.2"))


def test_a_voided_record_stays_void_unless_a_file_corrects_its_amount(imported, tmp_path):
    ledger = imported(BARE + " charged=8.00")
    ledger.void(ledger.reconcile().differences[0].reference)
    ledger.import_files(write_csv(tmp_path / "fine.csv", BARE.replace("08:10", "08:10:23")))
    assert spent(ledger) == 0
    ledger.import_files(write_csv(tmp_path / "right.csv", BARE + " charged=0.80"))
    assert (spent(ledger), ledger.reconcile().overcharged) == (Decimal("0.6"), Decimal("0.2"))

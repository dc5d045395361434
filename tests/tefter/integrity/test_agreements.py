"""A close changes no answer. A month's audit starts from one only where the line agreed in full."""

import csv
import random
from decimal import Decimal as D
from hashlib import sha256

import pytest

from scripts.population import Shape, write_months
from tefter import Ledger
from tefter.view import View
from tests.histories import LINE
from tests.ledgers import add, execute

# A call costs 0.20 KM a minute, beyond the plan's minutes to Mtel.
SPRING = """
    2026-04-10 09:00  activate tariff=standardica amount=50
    2026-04-10 09:10  plan_on item=dopuna-s charged=8
    2026-04-11 10:00  call to=061222333 duration=60 charged=0.20 id=april
    2026-04-20 10:00  balance amount=41.80
    2026-05-10 09:10  renewal item=dopuna-s charged=8
    2026-05-11 10:00  call to=061222444 duration=120 charged=0.40
    2026-05-20 10:00  balance amount=33.40
"""
RENEWAL = "2026-06-09 09:10  renewal item=dopuna-s charged=8\n"
CALL = "2026-06-12 10:00  call to=061222555 duration=60 charged=0.20\n"
JUNE = RENEWAL + CALL + "2026-06-20 10:00  balance amount=25.20\n"


@pytest.fixture
def read_whole(monkeypatch):
    """The lines that are read from their start, the look at the operator's usual prices aside."""
    numbers, read = [], View.timelines_owned_by

    def noting(view, stream):
        numbers.append(stream)
        return read(view, stream)

    monkeypatch.setattr(View, "timelines_owned_by", noting)
    monkeypatch.setattr("tefter.price_evidence._SMALL_LEDGER", 0)
    monkeypatch.setattr("tefter.auditing.cause_finder._SMALL_LEDGER", 0)
    return numbers


@pytest.fixture
def after_may(ledger_location, tmp_path, read_whole):
    """Return June's audit, given the records that come after May is closed."""

    def audit(later, spring=SPRING, **options):
        add(ledger_location, tmp_path, spring)
        with Ledger(ledger_location, on_warning=lambda _: None) as ledger:
            ledger.close("2026-05")
            add(ledger_location, tmp_path, later, "june.csv")
            read_whole.clear()
            return ledger.audit(months="2026-06", **options)

    return audit


def test_a_line_that_agrees_is_audited_without_its_earlier_months(after_may, read_whole):
    found = after_may(JUNE)
    assert (found.checked, found.found_something, found.month_before.lines) == (3, False, 1)
    assert read_whole == []


def test_a_new_fault_has_the_line_read_whole(after_may, read_whole):
    found = after_may(JUNE.replace("25.20", "24.70"))
    assert (found.owed, read_whole) == (D("0.50"), [LINE])


def test_an_earlier_fault_still_explains_the_months_balance(after_may):
    dear = SPRING.replace("charged=0.40", "charged=0.60").replace("33.40", "33.20")
    found = after_may(JUNE.replace("25.20", "25.00"), dear)
    assert (found.owed, found.month_before.owed) == (0, D("0.20"))


def test_a_renewal_is_lacking_though_only_earlier_months_list_any(after_may):
    assert after_may(CALL).found_something


def test_a_record_that_comes_late_is_counted(after_may):
    late = "2026-05-25 10:00  call to=061222777 duration=60 charged=0.90\n"
    assert after_may(late + RENEWAL).month_before.overcharged == D("0.70")


def test_a_void_changes_a_closed_month(after_may, ledger_location):
    """Without its call, April's balance lacks 0.20."""
    after_may(JUNE)
    with Ledger(ledger_location, on_warning=lambda _: None) as ledger:
        ledger.void("april")
        assert ledger.audit(months="2026-05").month_before.overcharged == D("0.20")


def test_a_snapshot_that_its_close_did_not_keep_is_not_used(after_may, ledger_location, read_whole):
    after_may(JUNE)
    [(state,)] = execute(ledger_location, "SELECT state FROM {snapshots}")
    body = state[32:].replace(b"standardica", b"opustencija")
    execute(ledger_location, "UPDATE {snapshots} SET state = ?", [sha256(body).digest() + body])
    with Ledger(ledger_location, on_warning=lambda _: None) as ledger:
        assert (ledger.audit(months="2026-06").checked, read_whole) == (3, [LINE])


def with_slips(path, rng):
    """Lose a few rows or a line's week, and change a few figures."""
    rows = list(csv.DictReader(path.read_text().splitlines()))
    header, silent = list(rows[0]), rng.choice(rows)["line"]
    rows = [row for row in rows if row["line"] != silent or not "12" <= row["at"][8:10] < "19"]
    rare = [row for row in rows if row["event"] in ("renewal", "topup", "billed", "balance")]
    for row in (*rng.sample(rare, 2), rng.choice(rows)):
        if rng.random() < 0.5:
            rows = [each for each in rows if each is not row]
        elif figure := next((name for name in ("charged", "amount") if row[name]), None):
            row[figure] = str(D(row[figure]) + D("0.07"))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, header)
        writer.writeheader()
        writer.writerows(rows)


def assert_closes_change_nothing(folder, seed, lines=20):
    """Return the questions that were asked."""
    shape = Shape(faults_every=10, places=(4, 2)[seed % 2], seed=seed)
    files, asked = write_months(folder, lines, 3, shape), set()
    plain, closed = (Ledger(str(folder / name), prices=["example"]) for name in ("a.db", "b.db"))
    with plain, closed:
        for file in files:
            with_slips(file, random.Random(f"{seed} {file.stem}"))
            for ledger in (plain, closed):
                ledger.import_files(file)
            expected = plain.audit(months=file.stem, top=None)
            assert closed.audit(months=file.stem, top=None) == expected
            closed.close(file.stem)
            assert closed.audit(months=file.stem, top=None) == expected
            asked |= {each.key for each in expected.questions}
        month = closed.reconcile(start=files[-1].stem, end=files[-1].stem)
    assert {each.key for each in expected.questions} <= {each.key for each in month.questions}
    return asked


@pytest.mark.filterwarnings("ignore")
def test_a_customer_base_gives_the_same_with_and_without_its_closes(tmp_path):
    assert assert_closes_change_nothing(tmp_path, seed=0)

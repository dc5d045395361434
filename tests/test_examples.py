"""The made-up files of the manual hold the faults that their script planted, and no others."""

from decimal import Decimal
from pathlib import Path

import pytest

from scripts import make_examples
from tests.commands import tefter

EXAMPLES = Path(__file__).parents[1] / "examples"
OPENING = """at,line,event,tariff,amount,item,until
2026-05-01 00:00,065123456,open,standardica,24.30,dopuna-m,2026-05-12 07:14
"""


def test_the_bill_has_four_faults(tmp_path):
    (tmp_path / "open.csv").write_text(OPENING)
    files = EXAMPLES / "ispis.pdf", tmp_path / "open.csv"
    found = tefter("reconcile", *files, "--line", "065123456", "--format", "json").json
    amounts = sorted(float(each["difference"]) for each in found["differences"])
    assert (amounts, found["overcharged"]) == ([0.2, 0.6, 0.8, 12], "13.6000")


@pytest.mark.parametrize(("month", "planted"), [("2026-09", "15.2000"), ("2026-10", "3.4000")])
def test_an_audited_month_has_the_same_faults_alone_and_on_one_ledger(tmp_path, month, planted):
    ledger = "--ledger", tmp_path / "audit.db"
    for folder in sorted((EXAMPLES / "audit").iterdir()):
        assert tefter("import", folder, *ledger).status == 0
    for given in ([EXAMPLES / "audit" / month], [*ledger, "--month", month]):
        found = tefter("audit", *given, "--format", "json").json
        # The table of subscribers does not say what is left of a plan, so some are questions.
        shown = Decimal(found["overcharged"]) + Decimal(found["in_question"])
        assert (str(shown), found["undercharged"]) == (planted, "0.0000")


def test_the_script_writes_the_tables_that_are_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(make_examples, "EXAMPLES", tmp_path)
    make_examples.main()
    kept = sorted((EXAMPLES / "audit").glob("*/*"))
    made = sorted((tmp_path / "audit").glob("*/*"))
    assert [each.read_text("utf-8") for each in made] == [each.read_text("utf-8") for each in kept]


def test_the_invoice_leaves_its_roaming_outside_the_minimum():
    (fault,) = tefter("reconcile", EXAMPLES / "racun.pdf", "--format", "json").json["differences"]
    assert (fault["difference"], fault["clause"]) == ("8.4200", "ekstra 9")  # 7.20 and its VAT

"""A made-up operator, added to a copy of the source by the recipe in docs/design.md."""

import json
import re
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from scripts.environment import ROOT
from tests.histories import write_csv

HISTORY = """
2026-06-01 09:00  activate tariff=zraka-start amount=40
2026-06-01 09:10  plan_on item=zraka-mjesec charged=10
2026-06-03 10:00  call to=061222333 duration=2400 charged=0
2026-06-04 10:00  call to=063222333 duration=120 charged=0.60
2026-06-05 10:00  data volume=10MB charged=0.50
2026-07-01 09:10  renewal item=zraka-mjesec charged=10
2026-07-10 10:00  plan_off
2026-07-11 10:00  call to=061222333 duration=90 charged=0.45
2026-07-31 09:10  renewal item=zraka-mjesec charged=10
"""


@pytest.fixture(scope="module")
def tefter(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for package in ("domain", "projections", "tefter", "cli"):
        shutil.copytree(ROOT / package, source / package)
    shutil.copytree(Path(__file__).with_name("sunce"), source / "domain/terms/sunce")
    registry = source / "domain/registry/operators.py"
    registry.write_text(registry.read_text().replace('    "bh",\n', '    "bh",\n    "sunce",\n'))
    history = write_csv(source / "history.csv", HISTORY)

    def run(command, *options, file=history):
        given = [sys.executable, "-m", "cli", command, file, *options]
        done = subprocess.run(given, cwd=source, capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout) if "json" in options else done.stdout

    return run


def test_it_replays(tefter):
    (line,) = tefter("replay", "--format", "json")["lines"]
    assert Decimal(line["balance"]) == 40 - 2 * 10 - Decimal("0.50") - Decimal("0.45")


def test_it_reconciles_by_its_own_clauses(tefter):
    found = tefter("reconcile", "--format", "json")["differences"]
    assert [(each["kind"], Decimal(each["difference"]), each["clause"]) for each in found] == [
        ("inside_allowance", Decimal("0.60"), "zraka 2"),
        ("renewed_after_deactivation", 10, "zraka 4"),
    ]


def test_its_bundle_is_presumed_where_a_listing_begins_in_the_middle_of_it(tefter, tmp_path):
    rows = [row for row in HISTORY.splitlines()[3:7] if "0.60" not in row]
    listing = write_csv(tmp_path / "listing.csv", "\n".join(rows))
    found = tefter("reconcile", "--tariff", "zraka-start", "--format", "json", file=listing)
    assert found["differences"] == []
    assert [each["facts"][0]["item"] for each in found["questions"]] == ["zraka-mjesec"]


def test_whatif_offers_its_bundle_and_no_other_operators(tefter):
    found = tefter("whatif", "--format", "json")["alternatives"]
    assert {each["plan"] for each in found} == {None, "zraka-mjesec"}


def test_its_case_file_cites_only_its_own_clauses(tefter):
    page = tefter("dispute", "--output", "-")
    assert "Zraka terms, clause 4" in page
    assert not re.search("dopuna|mtel|ekstra|optimum|novotel|mton", page, re.IGNORECASE)

import csv
import io
import subprocess
import sys
from collections import Counter
from decimal import Decimal

import pytest
from beancount import loader
from beancount.core.data import Transaction
from msgspec.structs import replace

from domain.events.facts import Charged
from projections.summary import summarise
from tests import lives
from tests.filling import ledger_of
from tests.histories import facts
from tests.tools import require

HISTORY = """
    2026-06-01 09:00 activate tariff=standardica amount=20
    2026-06-02 10:00 call to=061222333 duration=61
    2026-06-03 10:00 topup amount=5
"""
OURS = "Assets:Lines:38765123456"


def hledger(path, *arguments):
    command = [require("hledger"), "--file", str(path), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def hledger_balances(path):
    checked = hledger(path, "check", "--strict")
    assert checked.returncode == 0, checked.stderr
    table = hledger(path, "balance", "--flat", "--no-total", "--output-format=csv").stdout
    rows = list(csv.reader(io.StringIO(table)))[1:]
    return {account: Decimal(amount.removesuffix(" KM")) for account, amount in rows}


def bean_check(path):
    command = [sys.executable, "-m", "beancount.scripts.check", "--no-cache", str(path)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def beancount_balances(path):
    entries, errors, _ = loader.load_string(path.read_text(encoding="utf-8"))
    assert errors == []
    totals = Counter()
    for entry in entries:
        for posting in entry.postings if isinstance(entry, Transaction) else ():
            totals[posting.account] += posting.units.number
    return {account: total for account, total in totals.items() if total}


BALANCES = {"hledger": hledger_balances, "beancount": beancount_balances}
each_tool = pytest.mark.parametrize("tool", BALANCES)


def is_current(account):
    """The accounts of a number's earlier subscriptions end in -1, -2 and so on."""
    return account.startswith("Assets") and "-" not in account


def journal(tmp_path, tool, *histories, prices=("example",), **options):
    with ledger_of(tmp_path / "a.db", *histories, prices=prices) as ledger:
        ledger.export(path := tmp_path / f"books.{tool}", **options)
        return path, list(ledger.replay(**options))


@each_tool
def test_a_call_moves_its_price_from_the_line_to_an_expense(tmp_path, tool):
    assert BALANCES[tool](journal(tmp_path, tool, facts(HISTORY))[0]) == {
        OURS: Decimal("24.60"),
        "Expenses:Call": Decimal("0.40"),
        "Equity:Opening": -20,
        "Equity:Topups": -5,
    }


@each_tool
@pytest.mark.parametrize(("prices", "at"), [(["example"], None), ([], "2027-03-31")])
def test_the_other_tool_s_balances_equal_ours_for_random_lives(tmp_path, tool, prices, at):
    every = [lives.life(n, kind, odd=True, steps=40) for n in range(5) for kind in lives.KINDS]
    path, lines = journal(tmp_path, tool, *every, prices=prices, at=at)
    theirs = BALANCES[tool](path)
    ours = {f"Assets:Lines:{line.line[1:]}": line.balance for line in lines if line.balance}
    assert {name: total for name, total in theirs.items() if is_current(name)} == ours
    spent = sum(total for name, total in theirs.items() if name.startswith("Expenses"))
    subscriptions = (run for facts in every for run in lives.runs_of(facts, prices, at))
    assert spent == sum(sum(summarise(run.line).charges.values()) for run in subscriptions)


@each_tool
def test_the_other_tool_s_check_fails_once_an_entry_is_off_by_the_least_amount(tmp_path, tool):
    path, _ = journal(tmp_path, tool, facts(HISTORY))
    check = bean_check if tool == "beancount" else lambda path: hledger(path, "check")
    assert check(path).returncode == 0
    path.write_text(path.read_text().replace("0.4000", "0.4001"))
    assert check(path).returncode == 1


@each_tool
@pytest.mark.parametrize(
    "text", ['"\\', "a\n2026-01-01 x\n  Assets:X  5 KM", "date:soon, [1/2/3] ; | Ćirić\r\u2028"]
)
def test_users_text_changes_no_entry(tmp_path, tool, text):
    start = facts(HISTORY)[0]
    charge = Charged(at=start.at, line=start.line, amount=10_000, item=text)
    path, _ = journal(tmp_path, tool, [replace(each, file=text) for each in (start, charge)])
    assert BALANCES[tool](path) == {OURS: 19, "Expenses:Other": 1, "Equity:Opening": -20}


@each_tool
def test_two_lines_that_end_on_one_number_have_an_account_each(tmp_path, tool):
    history = """
        2026-06-01 09:00 activate tariff=standardica amount=20
        2026-06-02 09:00 terminate
        2026-06-01 09:00 activate tariff=xynet amount=7 line=065999888
        2026-07-01 09:00 renumber to=065123456 line=065999888
    """
    balances = BALANCES[tool](journal(tmp_path, tool, facts(history))[0])
    assert (balances[OURS], balances[f"{OURS}-1"]) == (7, 20)


@pytest.mark.parametrize(("prices", "basis"), [([], "unknown"), (["example"], "example")])
def test_an_entry_with_no_real_price_is_marked(tmp_path, prices, basis):
    history = facts(HISTORY + "2026-06-04 10:00 call to=+4915112345678 duration=5")
    path, _ = journal(tmp_path, "hledger", history, prices=prices)
    pending = hledger(path, "print", "--pending").stdout
    assert (pending.count(" ! "), f"basis: {basis}" in pending) == (1, True)
    assert ("INCOMPLETE" in path.read_text()) == (basis == "unknown")

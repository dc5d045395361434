from collections import Counter
from datetime import UTC, date, datetime
from decimal import Decimal as D

import pytest

from tefter import InputError, Ledger
from tests import lives
from tests.filling import ledger_of
from tests.histories import LINE, facts

DOPUNA = """
    2026-06-01 09:00 activate tariff=standardica amount=20
    2026-06-02 10:00 call to=061222333 duration=61 charged=0.60
    2026-06-03 10:00 call to=061222333 duration=600 id=wrong
    2026-06-04 10:00 void ref=wrong
"""
EKSTRA = """
    2026-06-01 09:00 activate tariff=ekstra-15
    2026-06-02 10:00 call to=061222333 duration=120
    2026-07-01 00:00 call to=061222333 duration=60
    2026-07-05 10:00 payment amount=10
"""


@pytest.fixture
def ask(tmp_path):
    def ask(history, sql, *parameters, prices=("example",), **options):
        name = f"{len(list(tmp_path.iterdir()))}.db"
        with ledger_of(tmp_path / name, facts(history), prices=prices) as ledger:
            return list(ledger.query(sql, parameters, **options))

    return ask


def test_a_fact_has_its_own_columns_and_what_it_cost_by_the_terms(ask):
    sql = "SELECT at, tariff, to_number, network, charged, cost FROM facts WHERE event = 'call'"
    assert ask(DOPUNA, sql) == [
        ("2026-06-02 10:00:00", "standardica", "+38761222333", "bh", D("0.60"), D("0.40"))
    ]


def test_a_voided_fact_and_its_void_are_set_aside(ask):
    assert ask(DOPUNA, "SELECT event, why FROM set_aside") == [("call", "voided"), ("void", "void")]


def test_a_cost_that_is_not_known_is_null_and_never_zero(ask):
    history = DOPUNA + "2026-06-05 10:00 call to=+4915112345678 duration=5\n"
    history += "2026-05-01 10:00 call to=061222333 duration=5"
    sql = "SELECT cost, basis FROM facts WHERE duration = 5"
    assert ask(history, sql, prices=()) == [(None, "unknown")] * 2
    assert ask(history, "SELECT complete FROM lines", prices=()) == [(0,)]


def test_a_late_record_has_its_cost_before_it_reaches_the_balance(ask):
    history = (
        EKSTRA + "2026-07-06 10:00 call to=061222333 duration=5 roaming=HR received=2026-07-20"
    )
    assert ask(history, "SELECT cost FROM facts WHERE roaming = 'HR'", at="2026-07-10") == [(2,)]


def test_a_month_s_minimum_belongs_to_the_month_billed(ask):
    sql = "SELECT month, sum(amount) FROM outcomes WHERE event = 'charge' GROUP BY month"
    assert ask(EKSTRA, sql) == [("2026-06", D("17.55")), ("2026-07", D("0.21"))]


def test_a_bill_shows_what_is_paid_and_owed(ask):
    sql = "SELECT month, total, vat, paid, owed, counted, basis FROM bills"
    assert ask(EKSTRA, sql) == [
        ("2026-06", D("17.55"), D("2.55"), 10, D("7.55"), D("0.42"), "example")
    ]


def test_a_difference_on_a_bill_belongs_to_the_month_billed(ask):
    history = EKSTRA + "2026-07-03 10:00 billed period=2026-06 amount=18.55"
    assert ask(history, "SELECT month, difference FROM differences") == [("2026-06", 1)]


def test_the_tables_agree_with_replay_on_random_lives(tmp_path):
    every = [lives.life(n, kind, odd=True, steps=50) for n in range(4) for kind in lives.KINDS]
    with ledger_of(tmp_path / "a.db", *every) as ledger:
        lines = list(ledger.replay())

        current = {line.line for line in lines}  # the tables have earlier subscriptions too

        def by_line(sql):
            return {line: total for line, total in ledger.query(sql) if total and line in current}

        assert by_line("SELECT line, balance FROM lines") == {
            line.line: line.balance for line in lines if line.balance
        }
        charges = "SELECT line, sum(amount) FROM outcomes WHERE event = 'charge' GROUP BY line"
        assert by_line(charges) == by_line("SELECT line, charges FROM lines")
        assert by_line(charges) == +Counter({e.line: sum(e.charges.values()) for e in lines})
        assert by_line("SELECT line, sum(total) FROM bills GROUP BY line") == +Counter(
            {line.line: sum(bill.total for bill in line.bills) for line in lines}
        )
        counted = "SELECT (SELECT count(*) FROM facts) + (SELECT count(*) FROM set_aside)"
        assert list(ledger.query(counted)) == [(sum(map(len, every)),)]


def test_sums_of_money_are_exact(ask):
    sql = """WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 30000)
        SELECT sum(cost + 0) = 12000, sum(99999.0001) FROM n, facts WHERE event = 'call'"""
    assert ask(DOPUNA, sql) == [(1, D("2999970003.0000"))]


@pytest.mark.parametrize(
    ("frame", "sums"),
    [("", ["0.42", "0.63"]), ("ROWS BETWEEN 1 PRECEDING AND 1 PRECEDING", [None, "0.42"])],
)
def test_sums_work_over_windows(ask, frame, sums):
    sql = f"SELECT sum(cost) OVER (ORDER BY step {frame}) FROM facts WHERE event = 'call'"
    assert ask(EKSTRA, sql) == [(each and D(each),) for each in sums]


def test_parameters_may_be_money_dates_and_times(ask):
    sql = "SELECT line FROM facts WHERE charged = ? AND at >= ? AND at = ?"
    moment = datetime(2026, 6, 2, 8, tzinfo=UTC)
    assert ask(DOPUNA, sql, D("0.60"), date(2026, 6, 2), moment) == [(LINE,)]


def test_columns_of_json_can_be_taken_apart(ask):
    history = EKSTRA + "2026-07-06 10:00 commit months=12 subsidy=120.50"
    sql = "SELECT json_extract(other, '$.subsidy') FROM facts WHERE event = 'commit'"
    assert ask(history, sql) == [(D("120.50"),)]
    assert ask(history, "SELECT key FROM facts, json_each(other)") == [("months",), ("subsidy",)]


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM facts",
        "update lines set balance = 0",
        "WITH x AS (SELECT 1) DELETE FROM facts",
        "WITH x AS (SELECT 1) INSERT INTO lines (line) SELECT * FROM x",
        "DROP TABLE facts",
        "CREATE TEMP TABLE t (x)",
        "ATTACH 'other.db' AS other",
        "/* select */ VACUUM INTO 'other.db'",
        "PRAGMA writable_schema = 1",
        "SELECT load_extension('x')",
        "",
    ],
)
def test_anything_but_a_select_is_refused(ask, sql, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="read-only"):
        ask(DOPUNA, sql)
    assert not (tmp_path / "other.db").exists()


@pytest.mark.parametrize(
    ("sql", "advice"),
    [
        ("SELECT 1; DELETE FROM facts", "more than one statement"),
        ("SELECT * FROM bill", 'Did you mean "bills"'),
        ("SELECT exit_fees FROM facts", r'"exit_fee" \(in lines\)'),
        ("SELECT to FROM facts", "to_number"),
        ("SELECT json_extract(line, '$.x') FROM lines", "malformed JSON"),
    ],
)
def test_a_mistake_is_explained(ask, sql, advice):
    with pytest.raises(InputError, match=advice):
        ask(DOPUNA, sql)


def test_every_column_that_is_listed_is_there(tmp_path):
    with ledger_of(tmp_path / "a.db", facts(DOPUNA)) as ledger:
        for table in Ledger.tables():
            with ledger.query(f"SELECT * FROM {table.name}") as result:
                assert result.columns == tuple(column.name for column in table.columns)

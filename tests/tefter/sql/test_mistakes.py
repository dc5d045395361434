"""Queries that would give a wrong figure, or fill the disk."""

from decimal import Decimal

import pytest

from tefter import InputError, Ledger
from tefter.sql import temporary_data
from tests.commands import tefter
from tests.ledgers import JUNE, add

COUNTING = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n {end}) "
SORTED = "SELECT count(*) AS n FROM (SELECT DISTINCT i, zeroblob(2000) FROM n)"


@pytest.fixture(scope="module")
def location(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mistakes")
    add(str(folder / "ledger.db"), folder, JUNE)
    return folder / "ledger.db"


def answer(location, sql):
    warnings = []
    with Ledger(location, on_warning=warnings.append) as ledger:
        return list(ledger.query(sql)), warnings


@pytest.mark.parametrize(
    ("sql", "hint"),
    [
        ('SELECT sum("amuont") FROM facts', 'Did you mean "amount"'),
        ("SELECT * FROM facts WHERE \"evnt\" = 'call'", 'Did you mean "event"'),
        ('SELECT * FROM facts WHERE cost > "chargd"', 'Did you mean "charged"'),
        ('SELECT event FROM facts GROUP BY "mnth"', 'Did you mean "month"'),
        ('SELECT "to" FROM facts', "to_number"),
        ('SELECT sum("Iznos (KM)") FROM facts', "single quotes"),
        ('SELECT 1 -- it\'s\n, "amuont" FROM facts', 'Did you mean "amount"'),
        ("SELECT event IN ('call'), \"amuont\" FROM facts", 'Did you mean "amount"'),
    ],
)
def test_an_unknown_name_in_double_quotes_is_an_error(location, sql, hint):
    with pytest.raises(InputError, match=hint):
        answer(location, sql)


def test_known_names_and_quotes_inside_text_are_left_alone(location):
    sql = 'SELECT sum("amount") AS "in ""KM""", \'"x"\' /* "y" */ FROM "facts" ORDER BY "in ""KM"""'
    assert answer(location, sql) == ([(Decimal(20), '"x"')], [])


@pytest.mark.parametrize(
    ("condition", "count"),
    [('event = "call"', 3), ('event IN ("call", "sms")', 4), ("strftime(\"%d\", at) = '01'", 2)],
)
def test_double_quotes_around_what_is_plainly_text_work_with_a_warning(location, condition, count):
    rows, [warning] = answer(location, f"SELECT count(*) FROM facts WHERE {condition}")
    assert (rows, "single quotes" in warning) == ([(count,)], True)


def test_a_runaway_query_is_stopped_and_an_option_lifts_the_limit(location, monkeypatch):
    monkeypatch.setattr(temporary_data, "LEAST_LIMIT_BYTES", 2 * temporary_data.MB)
    endless = tefter("query", COUNTING.format(end="") + SORTED, "--ledger", location)
    assert (endless.status, "--no-limit" in endless.err) == (2, True)
    large = ["query", COUNTING.format(end="LIMIT 30000") + SORTED, "--ledger", location]
    assert tefter(*large).status == 2
    assert tefter(*large, "--no-limit", "--format", "json").json == {"rows": [{"n": 30_000}]}

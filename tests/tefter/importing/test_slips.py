"""A typed fact that looks like a slip is recorded, with a warning."""

import pytest

from tests.commands import tefter


@pytest.fixture
def record(tmp_path):
    def run(words, line="063123456"):
        result = tefter("record", *words.split(), "--line", line, "--ledger", tmp_path / "l.db")
        assert result.status == 0
        return result.err

    assert run("activate tariff=ekstra-15 --at 2026-02-01") == ""
    return run


def test_a_negative_credit_takes_nothing_back(record):
    assert record("credit amount=5 --at 2026-03-01") == ""
    assert "whatever its sign" in record("credit amount=-5 --at 2026-03-02")


def test_a_first_fact_that_is_no_start_may_be_on_a_mistyped_number(record):
    assert "nothing on +38763123457" in record("credit amount=5 --at 2026-03-01", "063123457")
    assert record("activate tariff=ekstra-15 --at 2026-02-01", "063123458") == ""


def test_two_bills_of_one_month_and_day_may_be_one_that_was_mistyped(record):
    assert record("billed period=2026-02 amount=61.29 --at 2026-03-03") == ""
    assert "void it" in record("billed period=2026-02 amount=16.29 --at 2026-03-03")
    assert record("billed period=2026-02 amount=17.55 --at 2026-03-20") == ""

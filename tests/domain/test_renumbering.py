"""Which line a row belongs to once a number has changed."""

from domain.line.renumbering import untangle
from domain.line.timeline import Timeline
from domain.replay import replay
from projections.summary import summarise
from tests.histories import facts, rules

MOVED = """
2026-06-01 activate tariff=standardica amount=10
2026-06-10 12:00 renumber to=065999888
"""


def balances(history):
    under = rules()
    lines = untangle(facts(history), under.prices)
    states = (
        summarise(replay(Timeline(number, own, under.prices), under)) for number, own in lines
    )
    return {state.line: state.balance for state in states}


def test_rows_may_name_the_line_by_either_number():
    history = MOVED + "2026-06-11 topup amount=1\n2026-06-12 topup amount=2 line=065999888"
    assert balances(history) == {"+38765999888": 13}


def test_the_old_number_is_another_line_once_it_is_activated_again():
    history = MOVED + "2026-07-01 09:00 activate tariff=xynet amount=5\n2026-07-01 topup amount=1"
    assert balances(history) == {"+38765999888": 10, "+38765123456": 6}


def test_one_record_under_both_numbers_counts_once():
    history = MOVED + "2026-06-11 topup amount=1\n2026-06-11 topup amount=1 line=065999888"
    assert balances(history) == {"+38765999888": 11}


def test_a_void_reaches_a_fact_under_the_other_number():
    history = MOVED + "2026-06-02 topup amount=1 id=t\n2026-06-12 void ref=t line=065999888"
    assert balances(history) == {"+38765999888": 10}

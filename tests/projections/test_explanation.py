from decimal import Decimal

import pytest

from domain.errors import InputError
from domain.events.facts import Fact
from domain.line.timeline import Timeline
from domain.replay import run
from projections.explanation.events import Explainer
from projections.wording import Language
from projections.wording.catalogues import speaking
from tefter import Ledger
from tests.histories import rules, write_csv
from tests.lives import KINDS, life

PLAN = """
2026-03-01 09:00 activate tariff=standardica amount=30
2026-03-01 09:10 plan_on item=dopuna-s
2026-03-02 10:00 call to=065111222 duration=4700
2026-03-03 10:00:20 call to=065111222 duration=150 id=split charged=0.60
2026-04-02 10:00 plan_off
2026-04-03 10:00 sms to=061222333 id=plain
"""
CONTRACT = """
2026-01-01 09:00 activate tariff=ekstra-15
2026-01-01 09:05 commit months=12 subsidy=240 instalments=12 instalment=10
2026-06-30 12:00 sms to=061222333
"""
LIMIT = """
2026-07-01 09:00 activate tariff=mreza-s
2026-07-15 11:00 data volume=32MB roaming=TR
2026-07-20 10:00 payment amount=160
"""


@pytest.fixture
def explain(tmp_path):
    def ask(history, what=None, prices=("example",), whole=False, **options):
        file = write_csv(tmp_path / "h.csv", history)
        with Ledger.from_files(file, prices=prices, whole=whole) as ledger:
            return ledger.explain(None, what, **options)

    return ask


def only(found):
    (explanation,) = found.explanations
    return explanation


def test_a_split_call_shows_its_row_allowance_arithmetic_price_and_clause(explain):
    call = only(explain(PLAN, "split"))
    assert call.amount == Decimal("0.40")
    assert [fact.source for fact in call.facts][-1] == "h.csv:5"
    assert [(each.before, each.taken, each.after) for each in call.allowances] == [(60, 60, 0)]
    assert "2 min × 0.20 KM a minute = 0.40 KM" in call.steps
    assert [(each.price, each.basis) for each in call.prices] == [(Decimal("0.20"), "published")]
    assert "dopuna prices 2" in [each.clause for each in call.clauses]
    assert call.difference.difference == Decimal("0.20")


@pytest.mark.parametrize("what", ["5", "h.csv:5", "row 5", "2026-03-03 10:00", "3.3.2026."])
def test_a_record_is_found_by_its_row_or_its_time(explain, what):
    assert explain(PLAN, what).explanations[0].facts[-1].id == "split"


def test_a_price_with_no_plan_says_that_it_is_assumed(explain):
    sms = only(explain(PLAN, "plain"))
    assert (sms.basis, [each.name for each in sms.assumptions]) == ("assumed", ["no_plan_prices"])


def test_a_renewal_names_the_reading_that_dates_it(explain):
    renewal = only(explain(PLAN, "renewal"))
    assert renewal.amount == 8
    assert ("plan_expiry", "end_of_day") in [(r.name, r.other_value) for r in renewal.readings]


def test_a_balance_is_money_in_less_each_kind_of_charge(explain):
    balance = only(explain(PLAN, "balance", on="2026-03-15"))
    assert balance.steps[-1] == "30.00 KM in − 8.40 KM charged = 21.60 KM"


def test_a_penalty_shows_both_sides_of_the_lesser(explain):
    penalty = only(explain(CONTRACT + "2026-06-30 13:00 terminate", "penalty"))
    assert penalty.amount == Decimal("105.30")  # July to December at 17.55
    assert "lesser of these and the subsidy of 240.00 KM: 105.30 KM" in " ".join(penalty.steps)


def test_a_penalty_cut_to_the_subsidy_is_not_called_the_operators_figure(explain):
    history = CONTRACT + "2026-06-30 13:00 terminate charged=900"
    penalty = only(explain(history, "penalty", prices=()))
    assert "The operator took at least that, so that is counted: 240.00 KM." in penalty.steps


def test_a_penalty_still_to_come_is_the_exit_fee_with_unbilled_instalments(explain):
    fee = only(explain(CONTRACT, "penalty"))
    assert (fee.subject, fee.amount) == ("exit_fee", Decimal("175.30"))


def test_a_figure_that_lacks_a_price_has_no_amount(explain):
    for what in ("exit_fee", "sms"):
        found = only(explain(CONTRACT, what, prices=()))
        assert (found.amount, found.complete) == (None, False)


def test_a_months_minimum_is_asked_for_by_its_own_month(explain):
    minimum = only(explain(CONTRACT, "minimum", on="2026-02"))
    assert minimum.title.endswith("February 2026")
    assert only(explain(CONTRACT, "2026-02")).amount == Decimal("27.55")


def test_the_operators_bill_is_explained_by_the_bill_that_was_due(explain):
    claim = "2026-02-03 billed period=2026-01 amount=30 id=theirs"
    bill = only(explain(CONTRACT + claim, "theirs", whole=True))
    assert (bill.amount, bill.difference.difference) == (Decimal("27.55"), Decimal("2.45"))
    assert bill.facts[-1].id == "theirs"


def test_a_renewal_that_was_not_due_cites_the_clause_that_it_breaks(explain):
    claim = "2026-04-30 09:10 renewal item=dopuna-s charged=8 id=theirs"
    assert [each.clause for each in only(explain(PLAN + claim, "theirs")).clauses] == ["dopuna 17"]


def test_a_suspension_shows_the_spend_the_limit_and_how_it_ended(explain):
    suspension = only(explain(LIMIT, "suspension"))
    assert "The spend was 160.00 KM and the limit 150.00 KM." in suspension.steps
    assert "the spend was paid" in suspension.followed[-1]


def test_a_voided_record_says_so(explain):
    voided = only(explain(PLAN + "2026-04-04 void ref=plain note=twice", "plain"))
    assert voided.amount is None
    assert "voided (twice)" in voided.steps[0]


@pytest.mark.parametrize("history", [PLAN, CONTRACT, LIMIT])
def test_with_no_question_every_suggestion_can_be_asked(explain, history):
    found = explain(history)
    assert only(found).subject == "balance"
    assert found.suggestions
    assert all(explain(history, each.what).explanations for each in found.suggestions)


def test_only_so_many_are_explained_and_all_are_counted(explain):
    found = explain(PLAN, "calls", most=1)
    assert (len(found.explanations), found.matches) == (1, 2)


@pytest.mark.parametrize(
    ("what", "advice"),
    [("penality", 'Did you mean "penalty"'), ("99", "tefter history"), ("penalty", "no penalty")],
)
def test_a_question_that_names_nothing_says_what_to_do(explain, what, advice):
    with pytest.raises(InputError, match=advice):
        explain(PLAN, what)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("prices", "lang"), [(["example"], "en"), ([], "bs")])
def test_everything_in_a_life_is_explained_and_every_charge_has_a_working(kind, prices, lang):
    under = rules(*prices)
    for seed in range(3):
        facts = life(seed, kind, odd=seed % 2)
        replay = run(Timeline(facts[0].line, facts, under.prices), under)
        explainer = Explainer(replay, Language())
        for _, item, _, _ in replay.trace.entries:
            with speaking(lang):
                found = explainer.fact(item) if isinstance(item, Fact) else explainer.outcome(item)
            assert "None" not in " ".join([found.title, *found.steps, *found.followed]), item
            if not isinstance(item, Fact) and item.event == "charge":
                assert found.facts, item
                assert any(step.strip()[-3:] in (" KM", "KM.") for step in found.steps), item


def test_a_month_is_explained_with_the_operators_wrong_bill_for_it(explain):
    history = """
    2026-03-16 09:00 activate tariff=ekstra-15
    2026-04-02 10:00 billed period=2026-03 amount=17.55
    """
    (bill,) = explain(history, "bill", whole=True).explanations
    # 16 of 31 days of 17.55 are 9.06.
    assert (bill.amount, bill.difference.difference) == (Decimal("9.06"), Decimal("8.49"))


def test_an_explanation_names_the_reading_that_would_remove_the_difference(explain):
    history = """
    2026-03-01 09:00 activate tariff=standardica amount=30
    2026-03-01 09:10 plan_on item=dopuna-m
    2026-03-02 09:00 data volume=210MB charged=2 id=slow
    """
    (data,) = explain(history, "slow").explanations
    assert data.difference.removed_by == "after_plan_data=charged"


def test_a_bill_for_a_month_that_the_records_only_partly_cover_says_so(explain):
    history = "2026-03-10 09:00 open tariff=ekstra-15\n2026-04-02 09:00 payment amount=1"
    (bill,) = explain(history, "bill").explanations
    assert any("begin after the 1st" in step for step in bill.steps)


def test_a_charge_that_only_follows_from_an_earlier_fault_says_that_it_is_not_counted(explain):
    # Taking 2.00 too much leaves the operator with too little to renew the plan.
    history = """
    2026-03-01 09:00 activate tariff=standardica amount=17
    2026-03-01 09:10 plan_on item=dopuna-s
    2026-03-02 09:00 call to=061222333 duration=60 charged=2.20
    2026-04-02 09:00 call to=065222333 duration=60 charged=0.20 id=later
    2026-04-03 09:00 balance amount=6.60
    """
    (call,) = explain(history, "later").explanations
    assert (call.amount, call.difference) == (0, None)
    assert "0.20 KM is not counted" in call.steps[-1]

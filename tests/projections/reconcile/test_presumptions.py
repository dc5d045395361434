"""What partial records lack is a question with its money, and never the operator's fault."""

import pytest

from tests.commands import tefter
from tests.histories import write_csv
from tests.reconciling import reconciled

ON_S = """
2026-03-01 09:00 activate tariff=standardica amount=20
2026-03-01 09:10 plan_on item=dopuna-s charged=8
"""
MID_PLAN = """
2026-10-02 09:00 call to=065222333 duration=600 charged=0
2026-10-05 18:20 sms to=061222333 charged=0
2026-10-09 12:00 call to=066444555 duration=250 charged=0
2026-10-11 12:00 call to=061222333 duration=90 charged=0.40
2026-10-18 14:22 renewal item=dopuna-m charged=12
2026-10-20 08:00 call to=065222333 duration=120 charged=0
"""
KINDS = {
    "running_plan": ("standardica", 12, MID_PLAN),
    "missing_topup": (None, 8, ON_S.replace("amount=20", "amount=10") + """
        2026-03-31 09:10 renewal item=dopuna-s charged=8
        """),
    "unlisted_usage": (None, 1, ON_S + """
        2026-03-25 10:00 call to=065222333 duration=180 charged=0.60
        2026-03-27 10:00 call to=066444555 duration=120 charged=0.40
        """),
    "ported_number": (None, 1, ON_S + """
        2026-03-02 10:00 call to=065222333 duration=120 charged=0.40
        2026-03-03 10:00 call to=065777888 duration=120 charged=0
        2026-03-04 10:00 call to=065222333 duration=180 charged=0.60
        2026-03-05 10:00 call to=066444555 duration=120 charged=0
        """),
    "favourite": ("standardica", 0, """
        2026-03-02 10:00 call to=065222333 duration=120 charged=0.18
        2026-03-03 10:00 call to=065777888 duration=120 charged=0.40
        2026-03-04 10:00 call to=065222333 duration=60 charged=0.09
        """),
    "running_option": ("bh-prepaid", 3, """
        2026-03-10 10:00 renewal item=mton charged=1.50
        2026-04-10 10:00 renewal item=mton charged=1.50
        """),
    "limit_level": ("mreza-s", 100, """
        2026-03-02 10:00 data volume=30MB roaming=TR charged=150
        2026-03-03 10:00 data volume=10MB roaming=TR charged=50
        2026-03-04 10:00 data volume=10MB roaming=TR charged=50
        """),
}  # fmt: skip


@pytest.mark.parametrize("kind", KINDS)
def test_a_fact_that_the_records_suggest_is_a_question_with_its_money(kind):
    tariff, amount, history = KINDS[kind]
    found = reconciled(history, tariff=tariff)
    assert (found.differences, found.contestable) == ((), ())
    assert [(each.kind, each.amount) for each in found.questions] == [(kind, amount)]
    assert all(each.ask and each.evidence and each.sources for each in found.questions)


@pytest.mark.parametrize("kind", KINDS)
def test_nothing_is_presumed_of_records_that_are_said_to_be_whole(kind):
    tariff, _, history = KINDS[kind]
    found = reconciled(history, tariff=tariff, whole=True)
    assert not found.questions
    assert found.differences or found.contestable


def test_one_odd_figure_is_a_difference():
    found = reconciled(
        MID_PLAN + "2026-10-21 08:00 call to=065222333 duration=120 charged=0.40",
        tariff="standardica",
    )
    assert [(each.kind, str(each.claimed)) for each in found.differences] == [
        ("inside_allowance", "0.40")
    ]


def test_a_number_at_the_favourites_price_is_not_taken_for_a_ported_one():
    """On Mtel's network it would spend the plan's minutes, and its calls would seem too dear."""
    calls = """
    2026-03-02 10:00 call to=063222333 duration=120 charged=0.18
    2026-03-03 10:00 call to=065777888 duration=120 charged=0
    2026-03-04 10:00 call to=063222333 duration=300 charged=0.45
    2026-03-05 10:00 call to=063222333 duration=60 charged=0.09
    """
    found = reconciled(ON_S + calls)
    assert (found.differences, [each.kind for each in found.questions]) == ((), ["favourite"])


def test_an_allowance_cannot_go_on_unlisted_calls_for_which_there_was_no_time():
    calls = "2026-03-01 09:20 call to=065222333 duration=60 charged=0.20\n"
    found = reconciled(ON_S + calls + calls.replace("09:20", "09:25"))
    assert (str(found.overcharged), found.questions) == ("0.4000", ())


def test_a_later_opening_balance_is_a_claim():
    found = reconciled("""
    2026-10-01 00:00 open tariff=standardica amount=20
    2026-10-05 10:00 call to=061222333 duration=60 charged=0.20
    2026-11-01 00:00 open tariff=standardica amount=14.80
    """)
    assert [(each.kind, each.difference) for each in found.differences] == [("money_gone", 5)]


@pytest.mark.parametrize(("refund", "owed"), [("0.15", "0.25"), ("0.40", "0.00"), ("5", "0.00")])
def test_what_is_owed_leaves_out_refunds(refund, owed):
    found = reconciled(f"""
    2026-05-01 09:00 activate tariff=standardica amount=10
    2026-05-05 10:00 call to=061222333 duration=60 charged=0.60
    2026-05-20 10:00 credit amount={refund}
    """)
    assert (str(found.overcharged), str(found.owed)) == ("0.4000", owed)


def test_what_a_minimum_absorbed_is_not_owed():
    found = reconciled("""
    2026-03-01 09:00 activate tariff=ekstra-25
    2026-03-05 10:00 call to=061222333 duration=600 charged=3.60
    2026-04-03 10:00 billed period=2026-03 amount=29.25
    """)
    assert (str(found.overcharged), found.owed) == ("1.8000", 0)


@pytest.fixture
def mid_plan(tmp_path):
    path = write_csv(tmp_path / "listing.csv", MID_PLAN)
    return path, "--tariff", "standardica", "--balance", "30"


def test_the_presumed_facts_are_saved_as_a_file_that_answers_the_question(mid_plan, tmp_path):
    assert tefter("reconcile", *mid_plan, "--save-presumed", tmp_path / "presumed.csv").status == 0
    found = tefter("reconcile", tmp_path / "presumed.csv", *mid_plan, "--format", "json").json
    assert (found["differences"], found["questions"], found["checked"]) == ([], [], 6)


def test_every_report_that_judges_tells_one_story(mid_plan):
    for command in (["reconcile"], ["audit"]):
        found = tefter(*command, *mid_plan, "--format", "json").json
        assert (found["overcharged"], found["in_question"]) == ("0.0000", "12.0000")
    assert "No overcharge found" in tefter("dispute", *mid_plan, "--output", "-").out
    assert "Dopuna:M" in tefter("explain", "2026-10-02", *mid_plan).out


@pytest.mark.parametrize("command", [["replay"], ["history"], ["whatif", "--on", "xynet"]])
def test_a_report_that_presumes_nothing_says_that_the_records_look_partial(mid_plan, command):
    assert "look partial" in " ".join(tefter(*command, *mid_plan).out.split())


def test_an_honest_listing_fits_on_one_screen(mid_plan):
    assert len(tefter("reconcile", *mid_plan).out.splitlines()) <= 24


def test_another_tariff_that_fits_is_named():
    history = "".join(
        f"2026-03-0{day} 10:00 sms to=061222333 charged=0.08\n" for day in range(1, 7)
    )
    assert reconciled(history, tariff="standardica").other_tariff in ("opustencija", "xynet")


HEAD = "Datum;Vrijeme;Usluga;Pozvani broj;Trajanje / količina;Iznos (KM)\n"


@pytest.mark.parametrize(
    ("rows", "over"),
    [
        (  # the minutes ran out within one minute, in a file that runs newest first
            "6.5.2026.;09:00;Odlazni poziv;065/222-444;0:30;0,20\n"
            "6.5.2026.;09:00;Odlazni poziv;065/222-333;0:10;0,00\n"
            "5.5.2026.;09:00;Odlazni poziv;065/222-333;79:00;0,00\n"
            "4.5.2026.;08:00;Aktivacija plana Dopuna:S;;;8,00\n",
            "0.0000",
        ),
        ("4.5.2026.;10:00;Prenos podataka;;1,2 MB;0,2490\n", "0.0000"),  # it may be 1.245 MB
        ("4.5.2026.;10:00;Prenos podataka;;1,20 MB;0,3000\n", "0.0600"),
    ],
)
def test_a_figure_agrees_if_it_could_be_right_within_what_is_printed(tmp_path, rows, over):
    (path := tmp_path / "a.csv").write_text(HEAD + rows, encoding="utf-8")
    opening = "--line", "065123456", "--tariff", "standardica", "--balance", "20"
    found = tefter("reconcile", path, *opening, "--format", "json").json
    assert (found["overcharged"], found["questions"]) == (over, [])


def test_a_later_table_of_subscribers_names_the_plan_that_ran_before_it():
    """The cheaper Dopuna:S would cover these calls too."""
    found = reconciled("""
    2026-04-28 09:00 open tariff=standardica amount=30
    2026-04-28 10:00 call to=065222333 duration=600 charged=0
    2026-04-29 10:00 call to=065222333 duration=600 charged=0
    2026-05-01 09:00 open tariff=standardica amount=30 item=dopuna-l until="2026-05-25 16:00"
    2026-05-01 10:00 call to=065222333 duration=600 charged=0
    """)
    assert (found.differences, [each.key for each in found.questions]) == (
        (),
        ["running_plan:dopuna-l"],
    )


def test_a_renewal_among_paid_records_shows_a_plan_whose_minutes_went_unlisted():
    found = reconciled("""
    2026-05-20 09:00 open tariff=standardica amount=30
    2026-05-21 09:00 call to=061222333 duration=60 charged=0.20
    2026-05-30 10:00 renewal item=dopuna-m charged=12
    2026-06-20 10:00 call to=065222333 duration=60 charged=0.20
    2026-06-21 10:00 call to=065333444 duration=60 charged=0.20
    """)
    assert found.differences == ()
    assert {each.kind for each in found.questions} == {"running_plan", "unlisted_usage"}

"""A number outlives its subscriptions, and money can go back."""

import re

import pytest
from msgspec.structs import replace

from domain.calendar import DAY_SECONDS
from domain.events import facts as f
from domain.line.timeline import Timeline
from domain.money import KM
from domain.replay import replay, runs
from projections.reconcile.verdict import reconcile_line
from tefter import Ledger
from tests import histories
from tests.domain.told import Told, km, own_list
from tests.ledgers import write_facts
from tests.lives import KINDS, life
from tests.reconciling import faults, reconciled

EXAMPLE = histories.rules("example")
PORTED = """
2026-06-01 09:00 activate tariff=ekstra-15
2026-06-15 09:00 terminate
2026-06-15 10:00 activate tariff=standardica amount=5
"""
COMMITTED = """
2026-03-01 09:00 activate tariff=ekstra-25
2026-03-01 09:05 commit months=12 subsidy=120 instalments=12 instalment=10
"""


def test_a_number_that_is_ported_on_one_date_goes_on_with_the_new_operator():
    told = Told(
        "2026-06-01 activate tariff=ekstra-15",
        "2026-06-15 activate tariff=standardica amount=5",
        "2026-06-15 terminate",
    )
    assert (told.state.status, told.state.tariff, told.balance) == ("active", "standardica", 5)


def test_the_old_operators_last_bill_is_checked_and_its_payment_tops_nothing_up():
    history = PORTED + "2026-06-30 billed period=2026-06 amount=9.78\n"  # 15/30 of 17.55 is 8.78
    assert Told(history, "2026-07-05 10:00 payment amount=8.78").balance == 5
    assert reconciled(history).in_question == 1  # no usage is listed for June


def test_a_refund_after_leaving_counts():
    history = "2026-06-01 09:00 activate tariff=mreza-s\n2026-06-10 09:00 terminate"
    told = Told(history, "2026-06-20 09:00 credit amount=5")  # 10/30 of 15.00
    assert (told.balance, told.findings) == (0, {})


@pytest.mark.parametrize("back", ["reversal amount=20", "topup amount=-20"])
def test_a_top_up_is_taken_back_from_the_time_of_its_reversal(back):
    history = f"""
    2026-06-01 09:00 activate tariff=standardica amount=1
    2026-06-02 09:00 topup amount=20
    2026-06-05 09:00 {back}
    """
    assert (Told(history, at="2026-06-04").balance, Told(history).balance) == (21, 1)


@pytest.mark.parametrize(
    ("charged", "over"), [(120, 0), (220, 0), (230, 10)]
)  # the subsidy; with the ten instalments from May on
def test_the_charge_on_leaving_may_hold_the_instalments(charged, over):
    found = reconciled(COMMITTED + f"2026-05-31 18:00 terminate charged={charged}")
    assert (found.overcharged, found.undercharged) == (over, 0)


def test_a_bills_row_for_the_penalty_is_a_claim_and_no_second_penalty():
    left = COMMITTED + "2026-05-31 18:00 terminate\n"
    claimed = left + "2026-05-31 17:00 charge item=penalty amount=150"
    assert Told(claimed).balance == Told(left).balance
    assert [fault.split()[1] for fault in faults(claimed)] == ["30.00"]


def test_a_longer_commitment_and_a_transfer_to_a_business_take_effect_with_a_finding():
    told = Told(
        "2026-03-01 09:00 activate tariff=ekstra-25",
        "2026-03-01 09:05 commit months=36 subsidy=500",
        "2026-04-01 09:00 transfer holder=Firm customer=business",
    )
    assert told.findings == {"term_not_offered": 1, "not_eligible": 1}
    assert str(told.state.commitment.ends) == "2029-03-01"


def test_a_bill_takes_the_rate_of_vat_of_its_time():
    prices = own_list("""
    vat = "excluded"
    tariffs.mreza-m.fee = 100
    [[changes]]
    from = 2027-01-01
    vat_rate = 21
    """)
    told = Told("2026-12-01 00:00 activate tariff=mreza-m", at="2027-02-01", prices=[prices])
    assert [(bill.total, bill.vat) for bill in told.state.bills] == [(117, 17), (121, km(21))]


def holders_in_turn(seed):
    """Return the lives of two holders of one number, each as it would be on its own."""
    kinds = KINDS[seed % len(KINDS)], KINDS[(seed * 5 + 2) % len(KINDS)]
    first, second = (
        life(seed + n, kind, steps=25, line=histories.LINE) for n, kind in enumerate(kinds)
    )
    if not isinstance(first[-1], f.Terminated):
        first.append(f.Terminated(at=first[-1].at + 60, line=histories.LINE))
    shift = (first[-1].at - second[0].at) // DAY_SECONDS * DAY_SECONDS + 3 * DAY_SECONDS
    second = [
        replace(each, at=each.at + shift)
        for each in second[1:]
        if not isinstance(each, f.Paid) and not getattr(each, "received", None)
    ]
    start = f.Activated(
        at=second[0].at - 1, line=histories.LINE, tariff=life(seed + 1, kinds[1])[0].tariff
    )
    told = (
        [replace(first[0], holder="Earlier Holder"), *first[1:]],
        [replace(start, holder="Later Holder"), *second],
    )
    seqs = iter(range(1, 999))
    return [
        [_charged(replace(fact, seq=next(seqs)), n) for fact in own] for n, own in enumerate(told)
    ]


def _charged(fact, holder):
    if isinstance(fact, f.Called):
        return replace(fact, to=f"+3876100{holder}777", charged=KM)
    return fact


def timeline(facts):
    return Timeline(histories.LINE, facts, EXAMPLE.prices)


@pytest.mark.parametrize("seed", range(12))
def test_no_money_crosses_between_subscriptions_and_every_claim_is_accounted_for(seed):
    lives = holders_in_turn(seed)
    both = timeline([*lives[0], *lives[1]])
    at = both.facts[-1].at + 90 * DAY_SECONDS
    alone = [replay(timeline(own), EXAMPLE, at).balance for own in lives]
    assert [each.line.balance for each in runs(both, EXAMPLE, at)] == alone
    found = reconcile_line(both, EXAMPLE, readings=False)
    claims = sum(fact.charged is not None for fact in both.facts)
    assert found.checked + sum(each.claims for each in found.unchecked) == claims


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(6))
def test_a_case_file_and_a_bill_show_nothing_of_another_holder(tmp_path, seed):
    first, second = holders_in_turn(seed)
    path = write_facts(tmp_path / "both.csv", [*first, *second])
    with Ledger.from_files(path, prices=["example"]) as ledger:
        shown = ledger.dispute().html + repr(ledger.bill()) + repr(ledger.history())
    assert "Later Holder" in shown
    assert not re.search("Earlier Holder|000 ?777", shown)

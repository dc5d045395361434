"""What holds of a what-if on any line."""

import pytest
from msgspec.structs import replace

from domain.events import facts as kinds
from domain.line.timeline import Timeline
from domain.money import KM, to_km
from domain.replay import replay, subscriptions
from projections.changes import Span, changes
from projections.summary import summarise
from projections.whatif.leaving import leaving
from projections.whatif.tariffs import on_other_tariffs
from tests.histories import rules
from tests.lives import KINDS, life

EXAMPLE = rules("example")
SEEDS = range(4)


def timeline(facts, under=EXAMPLE):
    return Timeline(facts[0].line, facts, under.prices)


@pytest.mark.parametrize("kind", KINDS)
def test_only_a_whole_cost_is_ranked_and_it_is_the_sum_of_its_charges(kind):
    for seed in SEEDS:
        facts = life(seed, kind, odd=True, steps=40)
        start = facts[len(facts) // 3].at if seed % 2 else None
        report = on_other_tariffs(timeline(facts), EXAMPLE, ["all"], start)
        costs = [each.cost for each in report.alternatives]
        ranked = [cost for cost in costs if cost is not None]
        assert costs[: len(ranked)] == sorted(ranked)
        for each in report.alternatives[: len(ranked)]:
            assert (each.cost, each.missing) == (sum(each.charges.values()), ())


@pytest.mark.parametrize("kind", KINDS)
def test_a_line_that_never_switched_costs_on_its_own_tariff_what_it_did(kind):
    for seed in SEEDS:
        facts = [
            fact
            for fact in life(seed, kind, steps=60)
            if not isinstance(fact, kinds.Switched) and getattr(fact, "reason", None) != "limit"
        ]
        report = on_other_tariffs(timeline(facts), EXAMPLE, [facts[0].tariff])
        assert report.alternatives[0].charges == report.actual.charges


@pytest.mark.parametrize("kind", KINDS)
def test_the_operators_amounts_change_no_other_tariffs_charges(kind):
    published = rules()
    facts = [fact for fact in life(1, kind, steps=40) if not isinstance(fact, kinds.Switched)]
    claimed = [replace(fact, charged=KM) for fact in facts]
    bare, full = (
        {
            each.name: (each.charges, each.missing)
            for each in on_other_tariffs(
                timeline(given, published), published, ["all"]
            ).alternatives
            if each.tariff != facts[0].tariff
        }
        for given in (facts, claimed)
    )
    assert bare == full


def test_leaving_costs_the_exit_fee():
    checked = 0
    for seed in range(20):
        whole = timeline(life(seed, "ekstra", steps=40))
        at = whole.facts[len(whole.facts) // 2].at
        if commitment := summarise(replay(whole, EXAMPLE, at)).commitment:
            # A replay takes a blank subsidy as none, and so does a what-if on whole records.
            assert leaving(whole, EXAMPLE._replace(whole=True), at).cost == commitment.exit_fee
            checked += 1
    assert checked


@pytest.mark.parametrize("kind", KINDS)
def test_the_additions_add_up_to_the_difference_between_two_replays(kind):
    (first, *_) = subscriptions(timeline(life(2, kind, odd=True, steps=60)), EXAMPLE)
    facts = first.recorded
    (found,) = changes(Span(0, lambda fact: fact.seq % 4, EXAMPLE), None, timeline(facts), EXAMPLE)
    now = replay(timeline(facts), EXAMPLE)
    then = replay(timeline([fact for fact in facts if not fact.seq % 4]), EXAMPLE, now.now)
    assert sum(e.effect.balance for e in found.additions) == to_km(now.balance - then.balance)

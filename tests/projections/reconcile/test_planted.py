"""Honest records give nothing, and planted faults are all found, once each.

For more seeds and the counts: python -m tests.projections.reconcile.test_planted 2000 2300
"""

import sys
from collections import Counter

import pytest

from domain.line.timeline import Timeline
from domain.money import FENING, from_km, plain_km
from projections.reconcile.verdict import reconcile_line
from tests import histories
from tests.lives import KINDS, life
from tests.operators import Operator
from tests.planting import PLANTERS, plant_faults

RULES = histories.rules("example")
SEEDS = range(8)


def reconciled(operator):
    """These records leave nothing out, so a month or a week with no usage had none."""
    timeline = Timeline(operator.line, operator.records(), RULES.prices)
    rules = RULES._replace(denied=frozenset(["unlisted_period"]))
    return reconcile_line(timeline, rules, readings=False)


def honest(seed, kind):
    return reconciled(Operator(life(seed, kind, odd=seed % 2 == 1), RULES, seed))


def outcomes(seed, kind):
    """Each planted fault's cause with "found" or what went wrong, and anything else reported."""
    operator = Operator(life(seed, kind), RULES, seed)
    planted = plant_faults(operator, 3)
    verdict = reconciled(operator)
    found, notes = list(verdict.differences), " ".join(verdict.notes)
    for cause, amount in planted:
        # The gap in a total that was rounded to two decimals is known only to that.
        slack = {
            "balance": FENING * (operator.places == 2),
            "billed": FENING * (operator.places == 2),
        }
        same = [d for d in found if abs(from_km(d.difference) - amount) <= slack.get(d.event, 0)]
        if not same:
            # A call that may have begun before an allowance did is pointed out, with its amount.
            yield cause, "found" if f"start, {plain_km(amount)} KM more" in notes else "missed"
            continue
        difference = min(same, key=lambda each: each.kind != cause)
        found.remove(difference)
        yield cause, "found" if difference.kind == cause else f"called {difference.kind}"
    for difference in found:
        yield difference.kind, "not planted"


@pytest.mark.parametrize("kind", KINDS)
def test_an_honest_operators_records_give_no_difference(kind):
    for seed in SEEDS:
        found = honest(seed, kind)
        assert found.checked > 5
        assert not found.differences, seed
        assert not {"missing_notice", "knock_on"} & {each.kind for each in found.contestable}, seed


@pytest.mark.parametrize(
    ("seed", "kind"), [(2033, "dopuna"), (2082, "dopuna"), (2034, "novotel"), (2050, "novotel")]
)
def test_nothing_is_presumed_that_makes_right_figures_wrong(seed, kind):
    assert not honest(seed, kind).differences


@pytest.mark.parametrize("kind", KINDS)
def test_an_honest_operator_is_not_accused_for_want_of_a_price_list(kind):
    published = histories.rules()
    for seed in SEEDS:
        operator = Operator(life(seed, kind), RULES, seed)
        timeline = Timeline(operator.line, operator.records(), published.prices)
        assert not reconcile_line(timeline, published, readings=False).differences, seed


def test_planted_faults_are_all_found_with_their_cause_and_amount_and_nothing_else_is():
    results = {(kind, seed): list(outcomes(seed, kind)) for kind in KINDS for seed in SEEDS}
    wrong = {life: each for life, each in results.items() if any(r != "found" for _, r in each)}
    assert not wrong
    assert {cause for each in results.values() for cause, _ in each} == set(PLANTERS)


if __name__ == "__main__":
    counts = Counter()
    for kind in KINDS:
        for seed in range(*map(int, sys.argv[1:])):
            found = honest(seed, kind)
            counts["honest", "claims"] += found.claims
            false = [
                *found.differences,
                *(c for c in found.contestable if c.kind == "missing_notice"),
            ]
            results = [*outcomes(seed, kind), *((each.kind, "in honest records") for each in false)]
            counts.update(results)
            if wrong := [each for each in results if each[1] != "found"]:
                print(kind, seed, wrong[:6])
    for (cause, result), count in sorted(counts.items()):
        print(f"{cause:28}{result:28}{count:8}")

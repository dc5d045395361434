"""The shortcuts that make a reconciliation quick change nothing in its answer.

For more seeds: python -m tests.projections.reconcile.test_shortcuts 100 200
"""

import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pytest
from attrs import evolve

from domain.line.timeline import Timeline
from domain.replay import subscription_at
from domain.terms.shared.presuming.clues import Clues
from projections.reconcile.explain import other_readings
from projections.reconcile.presume import decisions
from projections.reconcile.verdict import examine_subscription, reconcile_line
from scripts.population import Shape, write_population
from tefter import Ledger
from tests import histories
from tests.honest.listings import CUTS
from tests.honest.subscribers import TERMS
from tests.honest.trial import listing_of
from tests.lives import KINDS, life
from tests.operators import Operator
from tests.planting import plant_faults

RULES = histories.rules("example")


@contextmanager
def the_plain_way():
    """Every number is suspected and every reading is tried."""

    def with_effects(*arguments, **options):
        return examine_subscription(*arguments, **options | {"removals_from": None})

    with ExitStack() as stack:
        stack.enter_context(patch.object(Clues, "_only_overcharges", False))
        stack.enter_context(patch("tefter.auditing.audit_run.examine_subscription", with_effects))
        stack.enter_context(patch.object(other_readings, "bears_from", lambda *_: 0))
        stack.enter_context(patch.object(decisions, "may_have_gone_otherwise", lambda *_: True))
        yield


def both_ways(answer):
    with the_plain_way():
        plain = answer()
    return answer(), plain


def faulty(seed, kind):
    operator = Operator(life(seed, kind, odd=seed % 3 == 2), RULES, seed)
    plant_faults(operator, seed % 4)
    return Timeline(operator.line, operator.records(), RULES.prices)


def on_whole_records(seed, kind):
    timeline, rules = faulty(seed, kind), RULES if seed % 5 else histories.rules()
    at = None if seed % 2 else timeline.facts[len(timeline.facts) * 2 // 3].at
    return both_ways(lambda: reconcile_line(timeline, rules, at))


def as_audited(seed, kind):
    """Return the answers of an audit and of a reconciliation, but for the readings' effects."""
    timeline = subscription_at(faulty(seed, kind), RULES)
    quick = examine_subscription(timeline, RULES, removals_from=0).reconciled
    with the_plain_way():
        plain = examine_subscription(timeline, RULES).reconciled
    return evolve(quick, by_reading=()), evolve(plain, by_reading=())


def on_a_listing(seed, terms, folder):
    listing = listing_of(seed, terms)
    listing.overcharge()
    return both_ways(lambda: listing.reconciled(folder))


@pytest.mark.parametrize("kind", KINDS)
def test_whole_records_with_faults_give_the_plain_answer(kind):
    answers = [on_whole_records(seed, kind) for seed in range(8)]
    assert all(quick == plain for quick, plain in answers)
    assert any(quick.differences for quick, _ in answers)


@pytest.mark.parametrize("kind", KINDS)
def test_an_audit_misses_no_reading_that_lessens_a_fault(kind):
    for seed in range(12):
        quick, plain = as_audited(seed, kind)
        assert quick == plain, seed


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("terms", TERMS)
def test_partial_and_rounded_listings_give_the_plain_answer(terms, tmp_path):
    for seed in range(list(TERMS).index(terms), 2 * len(CUTS), 3):
        quick, plain = on_a_listing(seed, terms, tmp_path)
        assert quick == plain, seed


@pytest.mark.filterwarnings("ignore")
def test_a_reading_that_bears_only_on_a_knock_on_is_tried(tmp_path):
    quick, plain = on_a_listing(152, "dopuna", tmp_path)
    assert quick == plain
    assert [each.kind for each in quick.contestable] == ["knock_on"]


@pytest.mark.parametrize("months", [(), "2026-04", "2026-05"])
def test_an_audit_gives_the_plain_answer(months, tmp_path):
    write_population(tmp_path / "base.csv", 20, 8_000, Shape(mixed_faults=months != "2026-05"))
    with Ledger(str(tmp_path / "ledger.db"), prices=["example"]) as ledger:
        ledger.import_files(tmp_path / "base.csv")
        quick, plain = both_ways(lambda: ledger.audit(top=None, months=months))
    assert quick == plain
    assert quick.flagged_count >= 15


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        for seed in range(*map(int, sys.argv[1:])):
            pairs = {kind: on_whole_records(seed, kind) for kind in KINDS}
            pairs |= {f"{kind} audited": as_audited(seed, kind) for kind in KINDS}
            pairs |= {f"{each} listed": on_a_listing(seed, each, Path(folder)) for each in TERMS}
            differing = [name for name, (quick, plain) in pairs.items() if quick != plain]
            print(seed, differing or "the same", flush=True)

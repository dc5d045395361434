"""An answer from a checkpoint is the one that the whole history gives."""

from collections import Counter

import pytest

from tests.honest.subscribers import TERMS
from tests.lives import KINDS
from tests.projections.reconcile.month_by_month import (
    a_customer_base,
    a_faulty_life,
    a_partial_listing,
    outcomes,
    with_slips,
)


def assert_alike(lines, at_least):
    found = sum(map(outcomes, lines), Counter())
    assert not found["DIFFERENT"]
    assert found["the same"] >= at_least


@pytest.mark.parametrize("kind", KINDS)
def test_lives_with_faults_of_every_cause(kind):
    assert_alike((a_faulty_life(seed, kind) for seed in range(5)), at_least=10)


@pytest.mark.parametrize("terms", TERMS)
def test_partial_and_rounded_listings(terms, tmp_path):
    seeds = range(list(TERMS).index(terms), 20, 5)
    assert_alike((a_partial_listing(seed, terms, tmp_path) for seed in seeds), at_least=2)


@pytest.mark.parametrize(
    ("seed", "terms"), [(139, "dopuna"), (157, "ekstra")], ids=["two presumptions", "an option"]
)
def test_later_records_that_change_what_is_presumed_of_earlier_ones(seed, terms, tmp_path):
    found = outcomes(a_partial_listing(seed, terms, tmp_path))
    assert found and not found["DIFFERENT"]


@pytest.mark.parametrize("seed", [0, 1])
def test_a_customer_base_with_slips(seed, tmp_path):
    base = a_customer_base(tmp_path, 20, 3, seed)[seed::2]
    assert_alike((with_slips(own, n) for n, own in enumerate(base)), at_least=15)

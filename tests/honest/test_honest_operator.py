"""An honest operator's records, cut down as listings are, accuse nobody."""

from collections import Counter

import pytest

from tests.honest.listings import CUTS
from tests.honest.subscribers import TERMS
from tests.honest.trial import cuts_of, listing_of, tried


@pytest.mark.filterwarnings("ignore")
def test_partial_records_accuse_nobody_and_hide_no_overcharge(tmp_path):
    seeds = range(2 * len(CUTS))  # each cut alone, and as many mixtures
    total = sum((tried(seed, terms, tmp_path) for seed in seeds for terms in TERMS), Counter())
    assert total["lines"] >= 100
    assert total["checked"] >= 0.8 * total["figures"]
    assert total["accused"] <= total["lines"] / 100
    assert total["with_a_difference"] <= total["lines"] / 20
    assert total["found_exactly"] >= total["lines"] * 0.97


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("seed", "cuts"),
    [
        (60067, ("dates without times", "no top-ups", "daily sums of data")),
        (60228, ("network fees",)),
        (70137, cuts_of(70137)),
        (81005, ("ported numbers", "network fees")),
        (82011, ("ported numbers", "calls stamped at their end")),
        (120049, cuts_of(120049)),  # two network fees between one balance and the next
        (120422, cuts_of(120422)),  # another plan fits the days before a table better
        (120456, cuts_of(120456)),  # the funds for a renewal rest on a balance with only a date
    ],
)
def test_a_figure_that_fits_by_chance_does_not_mislead_the_search(tmp_path, seed, cuts):
    found = listing_of(seed, "dopuna", cuts).reconciled(tmp_path)
    assert (found.overcharged, found.contestable) == (0, ())

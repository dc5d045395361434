"""How often an honest operator is accused on partial records, and a planted overcharge is found.

For the manual's figures: python -m tests.honest.trial 1000 1040
"""

import random
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.honest.listings import CUTS, HABITS, Listing
from tests.honest.subscribers import TERMS, Subscriber

_LEAST_RECORDS = 10
_ROUNDING = Decimal("0.005")  # a listing of two decimals gives a charge only to that


def cuts_of(seed):
    """Each cut in turn, and then as many mixtures."""
    if seed % (2 * len(CUTS)) < len(CUTS):
        return (CUTS[seed % len(CUTS)],)
    return tuple(random.Random(seed).sample(CUTS, 3 + seed % 2))


def listing_of(seed, terms, cuts=None):
    """A subscriber who never went beyond an allowance has no paid rows, so another is taken."""
    cuts = cuts or cuts_of(seed)
    habits = [HABITS[cut] for cut in cuts if cut in HABITS]
    listings = (Listing(Subscriber(f"{seed} {n}", terms, habits), cuts) for n in range(20))
    return next(each for each in listings if len(each.outgoing) >= _LEAST_RECORDS)


def tried(seed, terms, folder, cuts=None):
    listing = listing_of(seed, terms, cuts)
    honest = listing.reconciled(folder)
    planted = listing.overcharge()
    slack = _ROUNDING * ("rounded volumes and money" in listing.cuts)
    return Counter(
        lines=1,
        figures=honest.claims,
        checked=honest.checked,
        accused=bool(honest.overcharged or honest.contestable),
        with_a_difference=bool(honest.differences),
        found_exactly=abs(listing.reconciled(folder).overcharged - planted) <= slack,
    )


if __name__ == "__main__":
    total = Counter()
    with TemporaryDirectory() as folder:
        for seed in range(*map(int, sys.argv[1:])):
            for terms in TERMS:
                total.update(result := tried(seed, terms, Path(folder)))
                if result["with_a_difference"] or result["accused"] or not result["found_exactly"]:
                    print(seed, terms, cuts_of(seed), dict(result))
    print(dict(total))

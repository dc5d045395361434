"""One random price list: does `--prices inferred` find its overcharges, and nothing else?

For the manual's figure: python -m tests.projections.inference.trial 1000 1150
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tefter import Ledger
from tests.projections.inference.secret_lists import SecretList, as_csv


def found_and_planted(seed, folder):
    secret = SecretList(seed)
    rows = secret.listing()
    path = folder / f"{seed}.csv"
    path.write_text(as_csv(rows))
    settings = {"tariff": secret.tariff, "prices": ["inferred"], "on_warning": lambda _: None}
    with Ledger.from_files(path, line="063123456", **settings) as ledger:
        differences = ledger.reconcile().differences
    found = {each.at.replace(tzinfo=None) for each in differences}
    return found, {row.at for row in rows if row.charged != row.due}


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        trials = [found_and_planted(seed, Path(folder)) for seed in range(*map(int, sys.argv[1:]))]
    print(sum(found == planted for found, planted in trials), "of", len(trials))

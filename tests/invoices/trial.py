"""Made-up invoices in many layouts and wordings: honest, with one fault, or damaged.

python -m tests.invoices.trial [FIRST LAST] prints the counts for these seeds, and each miss.
"""

import sys
import tempfile
from collections import Counter
from decimal import Decimal
from pathlib import Path
from random import Random

from tefter import InputError, Ledger
from tests.invoices import printing
from tests.invoices.biller import FAULTS, bill
from tests.invoices.typesetting import Typesetter, item_table

_EXACT = Decimal("0.03")  # rows are printed to the fening, with VAT or without


def made(seed, fault, folder, *, is_damaged=False):
    """Return an invoice and its files."""
    random = Random(f"{seed} {fault}")
    invoice = bill(random, fault)
    if not is_damaged and random.random() < 0.1:
        rows, form = list(item_table(invoice, random)), random.choice(["csv", "xlsx", "tabs"])
    else:
        rows, form = Typesetter(invoice, random).rows(), random.choice(printing.FORMS)
    files = [printing.write(_damaged(rows, random) if is_damaged else rows, form, folder, random)]
    if invoice.contract:
        files.append(folder / "ugovor.csv")
        files[-1].write_text(invoice.contract, encoding="utf-8")
    return invoice, files


def _damaged(rows, random):
    """One row's amounts are lost or garbled, or the copy begins or ends in the middle."""
    priced = [n for n, row in enumerate(rows) if any(isinstance(c, Decimal) for c in row)]
    place, how = random.choice(priced), random.choice(["lost", "garbled", "begins", "ends"])
    if how in ("begins", "ends"):
        return rows[place:] if how == "begins" else rows[:place]
    spoilt = "" if how == "lost" else random.choice(["8,4O", "l2,60", "#REF!", "###"])
    row = [spoilt if isinstance(cell, Decimal) else cell for cell in rows[place]]
    return [*rows[:place], row, *rows[place + 1 :]]


def verdict(files):
    try:
        with Ledger.from_files(*files, on_warning=lambda warning: None) as ledger:
            return ledger.reconcile()
    except InputError:
        return None


def accuses(found):
    return bool(found and (found.overcharged or found.contestable))


def tried(seed, folder):
    """Count what became of one honest invoice, one with a fault, and a damaged honest one."""
    invoice, files = made(seed, None, folder)
    found = verdict(files)
    counts = Counter(honest=1, accused=accuses(found), read_whole=_is_read_whole(invoice, found))
    invoice, files = made(seed, FAULTS[seed % len(FAULTS)], folder)
    counts.update(planted=1, exact=_is_exact(invoice, verdict(files)))
    _, files = made(seed, None, folder, is_damaged=True)
    counts.update(damaged=1, damaged_accused=accuses(verdict(files)))
    return counts


def _is_read_whole(invoice, found):
    read = found.invoices if found else ()
    expected = (invoice.number, f"{invoice.first:%Y-%m}")
    return (
        len(read) == len(invoice.parts)
        and all((e.number and e.number.translate(_LATIN), e.period) == expected for e in read)
        and all(each.tariff and each.due in (invoice.due, None) for each in read)
        and not found.differences
        and not any(each.kind == "misread" for each in found.unchecked)
    )


def _is_exact(invoice, found):
    contested = sum(each.amount for each in found.contestable) if found else 0
    return bool(found) and (
        abs(found.owed - invoice.overcharge) <= _EXACT
        and abs(contested - invoice.above_limit) <= _EXACT
    )


_LATIN = str.maketrans("Р", "R")

if __name__ == "__main__":
    total = Counter()
    for seed in range(*map(int, sys.argv[1:3] or (0, 1000))):
        with tempfile.TemporaryDirectory() as name:
            own = tried(seed, Path(name))
        total.update(own)
        misses = [key for key in ("accused", "damaged_accused") if own[key]]
        misses += [f"not {key}" for key in ("read_whole", "exact") if not own[key]]
        print(*([f"{seed}: {', '.join(misses)}\n"] if misses else []), end="")
    print(dict(total))

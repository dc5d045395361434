"""A few seeds of the trial, and invoices that are damaged at random."""

from collections import Counter
from random import Random

import pytest

from domain.events.facts import Fact
from tefter import InputError
from tefter.reading.options import ReadOptions
from tefter.reading.reader import read
from tefter.reading.report import BadRow
from tests.invoices import printing
from tests.invoices.biller import FAULTS, bill
from tests.invoices.trial import tried, verdict
from tests.invoices.typesetting import Typesetter, item_table
from tests.tefter.reading.files import NAMES

TEXT_FORMS = [form for form in printing.FORMS if form not in ("pdf", "xlsx")]
STRAY = [
    "", "-", "0", "0,00", "99999999,99", "1e9", "31.02.2026.", "01.01.0001", "Ukupno", "PDV", ";",
    '"', "(", "\t", "\n", "063 999 999", "13/2026", "<td>", "\u202e", "٣,٥٠", "²", "9" * 500,
]  # fmt: skip


def test_honest_invoices_accuse_nobody_and_a_fault_is_found_exactly(tmp_path):
    total = Counter()
    for seed in range(3 * len(FAULTS)):
        (folder := tmp_path / str(seed)).mkdir()
        total.update(tried(seed, folder))
    assert (total["accused"], total["damaged_accused"]) == (0, 0)
    assert total["read_whole"] >= 0.95 * total["honest"]
    assert total["exact"] >= 0.95 * total["planted"]


def mutated(text, random):
    for _ in range(random.randint(1, 6)):
        lines = text.split("\n")
        line, at = random.randrange(len(lines)), random.randrange(len(text) + 1)
        text = random.choice([
            text[:at] + random.choice(STRAY) + text[at + random.randint(0, 12) :],
            text[:at] + random.choice(STRAY) + text[at:],
            "\n".join([*lines[:line], *lines[line + 1 :]]),
            "\n".join([*lines[:line], random.choice(lines), *lines[line:]]),
            "\n".join([*lines[line:], *lines[:line]]),
        ])  # fmt: skip
    return text


def mutant(seed, folder):
    random = Random(seed)
    invoice, is_table = bill(random, random.choice([None, *FAULTS])), seed % 5 == 0
    rows = list(item_table(invoice, random)) if is_table else Typesetter(invoice, random).rows()
    path = printing.write(rows, "csv" if is_table else random.choice(TEXT_FORMS), folder, random)
    path.write_text(mutated(path.read_text("utf-8"), random), "utf-8")
    return path


@pytest.mark.filterwarnings("ignore")
def test_a_mutated_invoice_gives_facts_or_an_error_that_names_the_file(tmp_path):
    outcomes = Counter()
    for seed in range(150):
        path = mutant(seed, tmp_path)
        try:
            found = list(read(path, NAMES, ReadOptions()))
        except InputError as error:
            assert path.name in str(error), seed
            outcomes["refused"] += 1
            continue
        assert all(isinstance(each, Fact | BadRow) for each in found), seed
        outcomes["read"] += 1
        if seed % 4 == 0:
            outcomes["judged"] += verdict([path]) is not None
    assert outcomes["read"] > outcomes["refused"] > 0
    assert outcomes["judged"] > 15

"""One made-up listing, as it looks when it is copied as text in several ways."""

import itertools
import random

import pytest

from domain.errors import InputError
from tefter import Ledger
from tefter.reading.report import BadRow
from tests.tefter.reading.files import LINE
from tests.tefter.reading.test_messages import cyrillic

HEADER = ["Datum", "Vrijeme", "Usluga", "Pozvani broj", "Trajanje/Količina", "Iznos (KM)"]
ROWS = [
    ["01.11.2026.", "09:00", "Naknada za plan Dopuna:S", "", "", "8,00"],
    ["02.11.2026.", "14:30", "Odlazni poziv", "065 552 018", "1:30", "0,40"],
    ["02.11.2026.", "15:10", "SMS poruka", "061 552 018", "", "0,07"],
    ["13.11.2026.", "20:15", "Odlazni poziv u romingu", "+385 91 222 3333", "00:00:45", "2,00"],
    ["13.11.2026.", "21:00", "Internet", "", "1,50 MB", "0,30"],
]
TITLE = "Pregled potrošnje\n065 123 456\n\n"


def lined_up(rows, gap=2, right=()):
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]

    def cell(place, text):
        return text.rjust(widths[place]) if place in right else text.ljust(widths[place])

    return "\n".join((" " * gap).join(itertools.starmap(cell, enumerate(row))) for row in rows)


def joined(rows, within, between="\n"):
    return between.join(within.join(filter(None, row)) for row in rows)


def cards(order, between="\n\n"):
    """A card gives the date and the time on one line, and the amount with its currency."""
    rows = [[f"{day} {time}", *rest, f"-{cost} KM"] for day, time, *rest, cost in ROWS]
    return joined([[row[place] for place in order] for row in rows], "\n", between)


def labelled(between):
    rows = [[f"{h}{between}{c}" for h, c in zip(HEADER, row, strict=True) if c] for row in ROWS]
    return joined(rows, "\n")


def under_days():
    days = itertools.groupby(ROWS, lambda row: row[0])
    return "\n".join(
        f"{day}\n" + joined([[row[2], row[3], row[1], *row[4:]] for row in own], "\n")
        for day, own in days
    )


COPIES = {
    "columns": lined_up([HEADER, *ROWS]),
    "columns to the right": lined_up([HEADER, *ROWS], 3, right=(4, 5)),
    "columns with rules": lined_up([HEADER, ["-" * 5] * 6, *ROWS, ["Ukupno", *[""] * 4, "10,77"]]),
    "columns one space apart": lined_up([HEADER, *ROWS], 1),
    "gaps that do not line up": joined([HEADER, *ROWS], "   "),
    "single spaces": joined([HEADER, *ROWS], " "),
    "single spaces and no header": joined(ROWS, " "),
    "tabs and no header": "\n".join(map("\t".join, ROWS)),
    "cells one to a line": joined([HEADER, *ROWS], "\n"),
    "cells with empty lines": joined([HEADER, *ROWS], "\n\n", "\n\n"),
    "cells and a total": joined([HEADER, *ROWS, ["Ukupno", "10,77 KM"]], "\n"),
    "labels": labelled(": "),
    "labels with no colon": labelled(" ").replace("Usluga ", ""),
    "numbered rows": lined_up([["Rb", *HEADER], *([f"{n}", *r] for n, r in enumerate(ROWS, 1))], 1),
    "labels above their values": labelled("\n"),
    "under the day": under_days(),
    "quoted in an e-mail": "> " + lined_up([HEADER, *ROWS]).replace("\n", "\n> "),
}


@pytest.fixture
def expected(files):
    return files.contents(
        joined([HEADER], ";") + "\n" + "\n".join(map(";".join, ROWS)) + "\n", line=LINE
    )


@pytest.mark.parametrize("spelt", [str, lambda text: cyrillic(text).replace("\n", "\r\n")])
@pytest.mark.parametrize("name", COPIES)
def test_a_copy_gives_the_facts_of_its_table_and_names_its_own_line(files, expected, name, spelt):
    assert files.contents(spelt(TITLE + COPIES[name]), "a.txt") == expected
    assert files.summary.doubts == ()


@pytest.mark.parametrize("between", ["\n\n", "\n"])
def test_the_fields_of_a_card_may_come_in_any_order(files, expected, between):
    orders = list(itertools.permutations(range(5)))[::3]
    if between == "\n":  # then only a field that every record has can mark its start
        orders = [order for order in orders if order[0] in (0, 1, 4)]
    wrong = []
    for order in orders:
        rows = files.rows(TITLE + cards(order, between), "a.txt", line=LINE)
        if [isinstance(row, BadRow) or row.content() for row in rows] != expected:
            wrong.append(order)
    assert wrong == []


def test_a_record_cites_the_line_that_it_begins_on(files):
    assert [fact.row for fact in files.facts(TITLE + cards([1, 2, 0, 3, 4]))][:2] == [4, 8]


@pytest.mark.parametrize(
    ("right", "wrong"), [("SMS poruka", "Nešto novo"), ("02.11.2026. 15:10", "Jučer 15:10")]
)
def test_a_card_that_cannot_be_read_is_a_bad_row_and_spoils_no_other(files, expected, right, wrong):
    rows = files.rows(TITLE + cards([1, 2, 0, 3, 4]).replace(right, wrong))
    assert [isinstance(row, BadRow) or row.content() for row in rows] == [
        *expected[:2],
        True,
        *expected[3:],
    ]


def test_a_heading_may_give_the_service_of_the_lines_below_it(files):
    text = (
        "Pozivi\n2.11.2026. 14:30 061552018 1:30 0,40\nSMS poruke\n3.11.2026. 9:00 061552018 0,07"
    )
    assert [fact.event for fact in files.facts(text, line=LINE)] == ["call", "sms"]


def test_a_second_amount_is_the_balance(files):
    text = "1.11.2026. 09:00\nSMS\n061552018\n0,07 KM\n4,93 KM\n"
    facts = files.facts(text + text.replace("09:", "10:").replace("4,93", "4,86"), line=LINE)
    assert [fact.amount for fact in facts if fact.event == "balance"] == [50000, 49300, 48600]


def test_the_balance_at_the_foot_of_the_page_is_not_the_last_records(files, expected):
    assert files.contents(TITLE + cards([1, 2, 0, 3, 4]) + "\nStanje: 4,20 KM") == expected


def test_words_that_may_change_a_record_are_never_dropped_in_silence(files):
    facts = files.facts(TITLE + cards([1, 2, 0, 3, 4]).replace("1:30", "1:30\nMjesto Zagreb"))
    assert (len(facts), "Mjesto Zagreb" in files.summary.doubts[0]) == (5, True)


def test_a_mangled_copy_gives_facts_or_a_clear_error(files):
    rng, outcomes = random.Random(4), set()
    for _ in range(150):
        lines = (TITLE + rng.choice(list(COPIES.values()))).splitlines()
        for _ in range(rng.randint(1, 3)):
            place, other = rng.randrange(len(lines)), rng.choice(lines)
            lines[place] = rng.choice(["", other, lines[place][: rng.randint(0, 30)], other[5:]])
        try:
            outcomes.update(type(row) for row in files.rows("\n".join(lines), "a.txt"))
        except InputError:
            outcomes.add(InputError)
    assert {BadRow, InputError} < outcomes


@pytest.mark.parametrize(("name", "text"), [
    ("a.csv", "Ispis\n065/123-456\n{}"), ("a.csv", "{}Ispis za broj 065123456\n"),
    ("a.csv", "Kontakt centar: 066 101 010\nAna Anić, 065 123 456\n{}"),
    ("ispis_065123456.csv", "{}"),
])  # fmt: skip
def test_a_file_that_names_its_number_needs_no_line(files, name, text):
    (fact,) = files.facts(text.format("Datum;Usluga;Broj\n1.6.2026.;SMS;061222333\n"), name)
    assert fact.line == LINE


def test_a_number_to_ring_is_not_the_lines(files):
    with pytest.raises(InputError, match="--line"):
        files.rows("Podrška: 066 101 010\nDatum;Usluga;Broj\n1.6.2026.;SMS;061222333\n")


def test_a_file_that_names_no_line_is_that_of_the_others_if_they_name_one(files):
    unnamed = files.write("Datum;Usluga;Broj\n1.6.2026.;SMS;061222333\n", "a.csv")
    named = files.write(TITLE + COPIES["columns"], "b.txt")
    with Ledger.from_files(unnamed, named) as ledger:
        assert ledger.reconcile().lines == 1
    other = files.write(TITLE.replace("456", "457") + COPIES["columns"], "c.txt")
    with pytest.raises(InputError, match=r"a\.csv.*--line"):
        Ledger.from_files(unnamed, named, other)

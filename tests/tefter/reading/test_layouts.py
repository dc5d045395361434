from pathlib import Path

import pytest

from domain.errors import InputError
from tefter.reading.options import ReadOptions
from tefter.reading.reader import draft_layout
from tests.tefter.reading.files import HISTORY, LINE, sarajevo

EXAMPLES = Path(__file__).parents[3] / "examples" / "layouts"
FOREIGN = """Kad,Sta,Kome,Koliko,Ishod
2026-06-01 07:00,V,061222333,2,ok
2026-06-01 08:00,V,122,1,failed
"""
LAYOUT = """
timezone = "UTC"
[columns]
at = "kad"
event = "Sta"
to = "Kome"
duration = "Koliko"
[constants]
roaming = "HR"
[values.event]
v = "call"
[units]
duration = "minutes"
[skip]
Ishod = ["FAILED"]
"""


def by_layout(files, text, layout, **options):
    return files.facts(text, layout=str(files.write(layout, "my.toml")), line=LINE, **options)


def test_a_layout_maps_columns_constants_values_units_and_the_zone(files):
    (call,) = by_layout(files, FOREIGN, LAYOUT)
    assert (call.at, call.duration, call.roaming) == (sarajevo("2026-06-01 09:00"), 120, "HR")
    assert "skipped by the layout" in files.summary.left_out[0]


def test_an_option_wins_over_the_layout(files):
    assert by_layout(files, FOREIGN, LAYOUT, duration_unit="seconds")[0].duration == 2


@pytest.mark.parametrize(("wrong", "right", "message"), [
    ("duraton =", "duration =", 'columns.duraton: unknown key. Did you mean "duration"'),
    ('"Kolko"', '"Koliko"', 'nearest is .*my.toml.*no column "Kolko".*Did you mean "Koliko"'),
    ('"Mars/Base"', '"UTC"', "not a time zone"),
    ('"weeks"', '"minutes"', '"weeks" is unknown'),
    ("", 'at = "kad"', "no column gives the time"),
    ("kad", '"kad"', "not TOML.*line 4"),
])  # fmt: skip
def test_a_fault_in_a_layout_names_its_place(files, wrong, right, message):
    with pytest.raises(InputError, match=message):
        by_layout(files, FOREIGN, LAYOUT.replace(right, wrong, 1))


def test_asterisk_bills_billsec_in_utc_whatever_the_callers_name_is_in(files):
    row = (
        b'"","201","%b","office","""J\xf6\x81rg"" <201>","SIP/201","","Dial","SIP/x,30",'
        b'"2026-06-01 07:00:00","","2026-06-01 07:01:10",70,61,"ANSWERED","BILLING","1.0",""\n'
    )
    facts = files.facts(row % b"061222333" + row % b"s", layout="asterisk", line=LINE)
    assert [(fact.to, fact.duration, fact.id) for fact in facts] == [
        ("+38761222333", 61, None),
        (None, 61, None),
    ]
    assert facts[0].at == sarajevo("2026-06-01 09:00")


def test_freeswitch_bills_billsec_in_local_time(files):
    row = (
        '"A","1000","061222333","default","2026-06-01 09:00:00","2026-06-01 09:00:09",'
        '"2026-06-01 09:01:10","70","61","NORMAL_CLEARING","u1","","","PCMA","PCMA"\n'
    )
    (call,) = files.facts(row, layout="freeswitch", line=LINE)
    assert (call.at, call.duration) == (sarajevo("2026-06-01 09:00"), 61)


@pytest.mark.parametrize(("name", "events"), [
    ("one-column-usage", ["data", "call", "sms", "call"]),
    ("interactions", ["call", "sms", "sms", "call"]),
    ("calls-only-bill", ["call", "call"]),
])  # fmt: skip
def test_each_example_is_read_with_its_layout(files, name, events):
    facts = files.facts(EXAMPLES / f"{name}.csv", layout=str(EXAMPLES / f"{name}.toml"), line=LINE)
    assert [fact.event for fact in facts] == events
    assert [fact.duration for fact in facts if fact.event == "call"] == [75, 190]


def test_the_layout_written_for_a_file_reads_it_the_same_way(files):
    expected = files.contents(HISTORY)
    assert [fact.content() for fact in by_layout(files, HISTORY, files.summary.layout)] == expected


@pytest.mark.parametrize(("text", "at", "to"), [
    ("Kad,Kome\n2026-06-01,061222333\n", "Kad", "Kome"),
    ("2026-06-01,061222333\n", "column 1", "column 2"),
])  # fmt: skip
def test_a_draft_for_an_unknown_table_needs_only_filling_in(files, text, at, to):
    draft = draft_layout(files.write(text), ReadOptions())
    draft = draft.replace('# at = ""', f'at = "{at}"').replace('# to = ""', f'to = "{to}"')
    (sms,) = by_layout(files, text, draft.replace('# event = ""\n', 'event = "sms"\n'))
    assert sms.to == "+38761222333"

"""Damaged and oversized files: a result or a clear error, never a traceback."""

import gzip
import io
import json
import tracemalloc
import zipfile
from contextlib import ExitStack, suppress

import msgspec
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from domain.errors import InputError
from domain.events.facts import EVENTS
from tefter.reading import limits, spelling
from tefter.reading.columns.headers import COLUMNS
from tefter.reading.formats.file_lists import files_in
from tefter.reading.options import ReadOptions
from tefter.reading.reader import draft_layout, fact_from_columns, read
from tefter.reading.report import BadRow
from tests.tefter.importing.test_subscribers import CONTRACTS, TABLE
from tests.tefter.reading.files import HISTORY, LINE, NAMES, table
from tests.tefter.reading.test_android import call, log, sms
from tests.tefter.reading.test_forms import FORMS, xlsx
from tests.tefter.reading.test_layouts import FOREIGN, LAYOUT
from tests.tefter.reading.test_phone_exports import PHONE_EXPORTS, messages_zip
from tests.tefter.reading.test_rows import LEAST

HEADER, ROW = "at,line,event,amount,note\n", "2026-06-01 09:00,065123456,topup,5,\n"
REFUSED = {
    "empty": (" \n\n", "it is empty"),
    "no header": (ROW, "no header"),
    "a column twice": ("at,line,event,amount,Amount\n", "two columns"),
    "cut off": (HEADER + ROW + ROW[:-5], "row 3: the file is cut off"),
    "open quotation": (HEADER + ROW[:-1] + '"a\n' + ROW, "row 2: a quotation mark is never closed"),
    "stray quotation": (HEADER + (ROW[:-1] + '"\n') * 2, "row 2: .* swallows the next rows"),
    "two encodings": ("Šćekić\n".encode() + "Šćekić\n".encode("cp1250"), "row 2: .*--encoding"),
    "binary": (bytes(range(256)), "not text"),
    "PDF": ("%PDF-1.7\n", "PDF is damaged"),
    "long row": (HEADER + "x" * 2 * limits.MB, "limit of 1 MB"),
    "long row of many lines": (HEADER + '"a\n",' * limits.MB, "limit of 1 MB"),
    "wide row": (HEADER + "," * 2000 + "x\n", "limit of 1,000 columns"),
    "cut gzip": (gzip.compress(HISTORY.encode())[:-20], "cut off"),
    "cut JSON": (FORMS["JSON"][:-3], "cut off"),
    "cut JSON Lines": (FORMS["JSON Lines"][:-9], "row 5: the file is cut off"),
    "two JSON lists": (FORMS["JSON"] * 2, "one list"),
    "long JSON record": (json.dumps([{"note": "x" * limits.MB}]), "limit of 1 MB"),
    "long JSON line": (json.dumps({"note": "č" * (limits.MB // 2)}, ensure_ascii=False), "1 MB"),
    "long XML element": (log("smses", sms("x " * 2 * limits.MB)), "limit of 4 MB"),
    "XML element of many parts": (log("smses", "<mms>" + sms("x " * 1000) * 2100), "4 MB"),
    "deep JSON": ("[" * 100_000, "nesting"),
    "deep XML": ("<calls>" + "<a>" * 100, "nesting"),
    "XML entities": ('<!DOCTYPE a [<!ENTITY b "c">]><calls>&b;</calls>', "entities"),
    "other XML": ("<invoice></invoice>", "not the XML"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_that_cannot_be_used_is_refused_with_its_name_and_the_cause(files, case):
    content, cause = REFUSED[case]
    with pytest.raises(InputError, match=f"^records.csv.*{cause}"):
        files.rows(content, line=LINE)


def test_a_missing_file_or_a_folder_is_refused(files):
    for path in (files.folder / "absent.csv", files.folder):
        with pytest.raises(InputError, match="cannot be read"):
            files.rows(path)


def test_an_archive_or_workbook_that_unpacks_past_the_limit_is_refused(files, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MB)
    book = xlsx(files, June=table())
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", " " * 2 * limits.MB)
    for content in (book, gzip.compress(b"\n" * 2 * limits.MB)):
        with pytest.raises(InputError, match="larger than the limit"):
            files.rows(content)


def test_a_sheet_with_one_far_cell_is_refused_before_it_is_opened(files):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "at", 1
    book.save(files.folder / "far.xlsx")
    with pytest.raises(InputError, match="1,048,576 rows and 16,384 columns"):
        files.rows(files.folder / "far.xlsx")


@pytest.mark.parametrize("form", ["CSV", "JSON Lines", "XML"])
def test_memory_does_not_grow_with_the_file(files, form):
    fact = json.dumps({"at": "2026-06-01", "event": "topup", "amount": 5}) + "\n"

    def peak(rows):
        texts = {
            "CSV": HEADER + ROW * rows,
            "JSON Lines": fact * rows,
            "XML": log("calls", *[call(2)] * rows),
        }
        path = files.write(texts[form].replace("\n", " " * 1000 + "\n"))
        tracemalloc.start()
        assert sum(1 for _ in read(path, NAMES, ReadOptions(line=LINE))) == rows
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(2000) + limits.MB > peak(6000)


def seeded(examples):
    return settings(
        derandomize=True,
        deadline=None,
        database=None,
        max_examples=examples,
        suppress_health_check=[HealthCheck.function_scoped_fixture],
    )


PIECES = [
    *"0123456789.,:;-+/ \"'\t\n\r{}[]<>&#eTZ\0²٣½\ud800",
    "KM",
    "MB",
    "min",
    "2026",
    "null",
    "pm",
]
ODD_TEXT = st.one_of(
    st.text(max_size=20), st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.one_of(
    st.binary(max_size=3), ODD_TEXT.map(lambda text: text.encode("utf-8", "replace")),
)), min_size=1, max_size=3)  # fmt: skip


def damaged(content, edits):
    data = content.encode() if isinstance(content, str) else content
    for share, cut, insert in edits:
        place = int(share * len(data))
        data = data[:place] + insert + data[place + cut :]
    return data


def assert_sound(files, content, **options):
    try:
        rows = files.rows(content, line=LINE, **options)
    except InputError as error:
        assert str(error).rstrip()[-1] in ".?"
        return
    for row in rows:
        assert (row.cause and row.remedy) if isinstance(row, BadRow) else row.line[0] == "+"


@seeded(500)
@given(st.sampled_from([*FORMS.values(), log("smses", sms("č"), call(2)), *PHONE_EXPORTS]), EDITS)
def test_a_damaged_text_gives_rows_or_a_clear_error(files, content, edits):
    assert_sound(files, damaged(content, edits))
    with suppress(InputError):
        assert "[columns]" in draft_layout(files.folder / "records.csv", ReadOptions())


@seeded(15)
@given(EDITS)
def test_a_damaged_workbook_gives_rows_or_a_clear_error(files, edits):
    with (
        zipfile.ZipFile(xlsx(files, June=table())) as whole,
        zipfile.ZipFile(files.folder / "b.xlsx", "w") as copy,
    ):
        for name in whole.namelist():
            copy.writestr(name, damaged(whole.read(name), edits if "sheet1" in name else []))
    assert_sound(files, files.folder / "b.xlsx")


@seeded(100)
@given(EDITS)
def test_a_damaged_zip_gives_files_or_a_clear_error(files, edits):
    assert_sound(files, damaged(messages_zip(), edits))
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("may.csv", "june.csv"):
            archive.writestr(zipfile.ZipInfo(name), HISTORY)
    path = files.write(damaged(packed.getvalue(), edits), "months.zip")
    with ExitStack() as scratch, suppress(InputError):
        for file in files_in([path], scratch, print):
            assert_sound(files, file)


@seeded(100)
@given(EDITS)
def test_a_damaged_table_of_subscribers_gives_rows_or_a_clear_error(files, edits):
    assert_sound(files, damaged(TABLE, edits))
    assert_sound(files, damaged(CONTRACTS, edits))


@seeded(100)
@given(EDITS)
def test_a_damaged_layout_gives_rows_or_a_clear_error(files, edits):
    assert_sound(files, FOREIGN, layout=str(files.write(damaged(LAYOUT, edits), "my.toml")))


@seeded(1000)
@given(
    st.sampled_from(list(EVENTS)),
    st.sampled_from(COLUMNS),
    ODD_TEXT | st.integers() | st.floats(),
    st.data(),
)
def test_an_odd_value_gives_a_fact_that_can_be_stored_or_a_clear_error(event, other, text, data):
    columns = {"at": "2026-06-01", "line": LINE, "event": event} | LEAST.get(event, {})
    columns[data.draw(st.sampled_from([other, *columns]))] = text
    with suppress(InputError):
        stored = msgspec.json.encode(fact_from_columns(columns, NAMES))
        assert b"\\u0000" not in stored


@seeded(300)
@given(ODD_TEXT)
def test_an_odd_option_gives_a_value_or_a_clear_error(text):
    for parse, kind in (
        (spelling.moment, int),
        (spelling.money, int),
        (spelling.phone_number, str),
    ):
        with suppress(InputError):
            assert type(parse(text)) is kind

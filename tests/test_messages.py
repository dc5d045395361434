"""A message is a key and values, and is worded in the language of whoever it is shown to."""

import pickle
from datetime import date
from decimal import Decimal

import msgspec
import pytest

from domain.translation import in_english, joined, tr, tr_count
from projections.wording.catalogues import catalogue_for
from tefter import InputError, Ledger, speaking
from tefter.store.stored_messages import StoredMessage
from tests.commands import tefter

BOSNIAN = catalogue_for("bs")
DOUBTFUL = (
    "at,line,event,tariff,to,duration,charged,status\n"
    "2026-03-01 09:00,065123456,activate,standardica,,,,\n"
    "2026-03-02 09:00,065123456,call,,061222333,60,0.20,wobbly\n"
)


def nested():
    days = tr_count("{count:,} day", "{count:,} days", 1_021)
    both = tr("{first} and {last}", first=days, last=Decimal("1234.5"))
    return (
        joined("; ", [both, tr("{first} and {last}", first=date(2026, 3, 1), last="{and}")]) + "!"
    )


@pytest.mark.parametrize(
    "carried",
    [
        BOSNIAN.worded,
        lambda message: BOSNIAN.worded(pickle.loads(pickle.dumps(message))),
        lambda message: msgspec.json.decode(
            msgspec.json.encode(StoredMessage.of(message)), type=StoredMessage
        ).worded(),
    ],
    ids=["as it is", "from a worker", "from a ledger"],
)
def test_a_message_made_in_english_reads_as_if_it_had_been_made_in_bosnian(carried):
    english = nested()
    assert english == "1,021 days and 1234.5; 2026-03-01 and {and}!"
    with speaking("bs"):
        assert carried(english) == nested()
        assert nested().startswith("1.021 dan i 1234,5; ")


def test_a_users_text_is_never_translated_even_where_it_reads_like_a_message():
    said = BOSNIAN.worded(tr("{first} and {last}", first="Permission denied", last="x"))
    assert said == "Permission denied i x"


def test_an_error_reaches_its_reader_in_their_language_while_results_are_in_english():
    with speaking("bs"), pytest.raises(InputError, match="1 i 2"), in_english():
        raise InputError(tr("{first} and {last}", first=1, last=2))


def test_a_bad_row_is_explained_in_bosnian_beside_json(tmp_path):
    (bad := tmp_path / "bad.csv").write_text(DOUBTFUL.replace(",60,", ",long,"))
    for_people = tefter("--lang", "bs", "reconcile", str(bad)).err
    assert for_people != tefter("reconcile", str(bad)).err
    assert tefter("reconcile", str(bad), "--lang", "bs", "--format", "json").err == for_people


@pytest.mark.parametrize(("imported_in", "read_in"), [("en", "bs"), ("bs", "en")])
def test_a_readers_stored_doubts_follow_the_language_asked_for(tmp_path, imported_in, read_in):
    (file := tmp_path / "a.csv").write_text(DOUBTFUL)
    doubts = {}
    for code in (imported_in, read_in):
        with speaking(code), Ledger(tmp_path / f"{code}.db", on_warning=print) as ledger:
            ledger.import_files(file)
            doubts[code] = ledger.reading_gaps().doubts
    with speaking(read_in), Ledger(tmp_path / f"{imported_in}.db") as ledger:
        assert ledger.reading_gaps().doubts == doubts[read_in] != doubts[imported_in]

from datetime import date
from decimal import Decimal

import pytest

from domain.errors import InputError
from domain.events.facts import EVENTS, MTON_NUMBER
from tefter.reading.reader import fact_from_columns
from tefter.reading.report import BadRow
from tests.tefter.reading.files import LINE, NAMES, sarajevo

CALL = {"to": "061222333", "duration": "60"}
LEAST = {
    **{event: {"tariff": "xynet"} for event in ("activate", "open", "switch")},
    **{event: {"amount": "5"} for event in ("topup", "payment", "credit", "reversal")},
    **{event: {"amount": "5"} for event in ("charge", "balance")},
    **{event: {"to": "061222333"} for event in ("sms", "mms", "renumber")},
    **{event: {"item": "xy-plan"} for event in ("plan_on", "option_on", "option_off", "mton_gift")},
    "call": CALL, "data": {"volume": "1"}, "ussd": {"text": "*1#"}, "mton": {"text": "A"},
    "commit": {"months": "12"}, "suspend": {"reason": "debt"}, "transfer": {"holder": "B"},
    "billed": {"period": "2026-03", "amount": "5"}, "void": {"ref": "7"},
    "upheld": {"item": "over_limit", "amount": "5"},
}  # fmt: skip


@pytest.mark.parametrize("event", EVENTS)
def test_every_event_is_read_and_needs_each_of_its_required_columns(files, event):
    columns = LEAST.get(event, {})
    assert type(files.one(event, **columns)) is EVENTS[event]
    for name in columns:
        bad = files.one(event, **columns | {name: ""})
        assert (bad.row, bad.column) == (2, name)
        assert "missing" in bad.cause


@pytest.mark.parametrize(("event", "column", "text", "value"), [
    *(("call", "duration", text, 125) for text in (
        "125", "2:05", "00:02:05", "0000:02:05", "125 s", "2 min 5 s", "00h02m05s",
        "124.2", "2'05\"",
    )),
    ("call", "duration", "2 min", 120), ("call", "duration", "1,5 мин", 90),
    ("call", "to", "122", "122"), ("call", "to", "061 11 34", MTON_NUMBER),
    ("call", "to", "381641234567", "+381641234567"), ("call", "to", "061 222 XXX", "+38761222"),
    ("call", "direction", "Dolazni", "in"), ("call", "network", "BH Telecom", "bh"),
    ("call", "roaming", "hr", "HR"), ("call", "roaming", "da", "yes"),
    ("call", "roaming", "BA", None), ("call", "roaming", "no", None),
    ("call", "note", "'=1+1", "=1+1"),
    ("call", "note", "''=1", "'=1"), ("call", "note", "'a", "'a"),
    ("data", "volume", "1 GB", 2**30), ("data", "volume", "0,1 kB", 103),
    ("switch", "tariff", "Ekstra Plan 15", "ekstra-15"), ("switch", "tariff", "Мрежа С", "mreza-s"),
    ("plan_on", "item", "XY Plan", "xy-plan"), ("plan_on", "item", "M Net", "dopuna-m-net"),
    ("option_on", "item", "Ekstra Plan Minute", "ekstra-plan-minute"),
    ("option_on", "item", "Noćni Surf 5GB", "nocni-surf-5gb"),
    ("ussd", "text", "* 143 * 1 #", "*143*1#"), ("mton", "text", "obnovi  sevda", "OBNOVI SEVDA"),
    ("open", "level", "1 zl", "1_ZL"), ("open", "amount", "-4.50", -45_000),
    *(("billed", "period", text, "2026-03") for text in ("3/2026", "mart 2026", "2026-03-01")),
])  # fmt: skip
def test_a_value_has_one_form_however_it_is_spelled(files, event, column, text, value):
    assert getattr(files.one(event, **LEAST[event] | {column: text}), column) == value


@pytest.mark.parametrize(("event", "columns", "column", "advice"), [
    ("topupp", {}, "event", 'Did you mean "topup"?'),
    ("Internet opcija", {}, "event", "layout"),
    ("switch", {"tariff": "standardika"}, "tariff", 'Did you mean "standardica"?'),
    ("plan_on", {"item": "dopuna-xl"}, "item", 'Did you mean "dopuna-l"?'),
    ("topup", {"amount": "-0.0.66"}, "amount", "1234.56"),
    ("activate", {"amount": "-5"}, "amount", "without a sign"),
    ("topup", {"amount": "2000000"}, "amount", "Check"),
    ("topup", {"amount": "20", "to": "50"}, "to", "decimal comma"),
    ("call", {"duration": "-5"}, "duration", "seconds"),
    ("call", {"duration": "1:75"}, "duration", "m:ss"),
    ("call", {"duration": "999999999"}, "duration", "unit"),
    ("call", {"to": "mama"}, "to", "061"),
    ("call", {"charged": "-0.40"}, "charged", "credit"),
    ("call", {"charged": "0.40", "amount": "0.50"}, "amount", "remove"),
    ("call", {"received": "2026-05-31 10:00"}, "received", "both times"),
    ("data", {"volume": "34.4"}, "volume", "--volume-unit"),
    ("data", {"volume": "99 TB"}, "volume", "unit"),
    ("sms", {"count": "0"}, "count", "1 or more"),
    ("commit", {"months": "0"}, "months", "as 24"),
    ("commit", {"subsidy": "100", "discount": "5"}, "discount", "one of the two"),
    ("commit", {"instalments": "12", "instalment": ""}, "instalment", "Fill in"),
    ("renumber", {"to": "122"}, "to", "061"),
    ("open", {"minutes": "20"}, "minutes", "item"),
])  # fmt: skip
def test_a_bad_row_names_its_column_value_and_remedy(files, event, columns, column, advice):
    bad = files.one(event, **LEAST.get(event, {}) | columns)
    assert (bad.column, bad.value) == (column, columns.get(column, event))
    assert advice in bad.remedy
    assert bad.cells["event"] == event


def test_a_message_keeps_its_text_only_when_it_goes_to_the_service_number(files):
    assert files.one("sms", to="0611134", text="tmgdm").text == "TMGDM"
    assert files.one("sms", to="061222333", text="private").text is None
    assert files.one("sms", to="0611134", text="welcome", direction="in").text is None


def test_an_operators_figure_keeps_the_decimals_that_it_was_written_with(files):
    places = [files.one("call", **CALL, charged=text).places for text in ("1", "0.400", "0.40001")]
    assert places == [2, 3, 4]
    assert files.one("balance", amount="9.4264").places == 4


def test_a_date_alone_is_marked_as_such(files):
    assert files.one("terminate", at="1.6.2026.").date_only
    assert not files.one("terminate", at="1.6.2026. 0:00").date_only


def test_nothing_is_dropped_without_a_word(files):
    files.one("call", **CALL, tariff="xynet", cell="7")
    assert files.warned('"tariff" has no meaning for call')
    assert files.warned('the column "cell" is not used')
    with pytest.raises(InputError, match='Did you mean "charged"'):
        files.one("call", **CALL, chargd="0.40")


def test_an_export_is_read_back_with_the_numbers_that_it_lacks(files):
    exported = {"source": "a.csv:2", "reference": "1", "recorded": "2026-07-01T10:00:00+02:00"}
    assert files.one("call", duration="5", **exported).to is None
    assert files.one("call", duration="5", to="5555550001", **exported).to == "5555550001"
    assert files.one("call", **CALL, roaming="NO", **exported).roaming == "NO"
    assert files.summary.warnings == ()


@pytest.mark.parametrize(("more", "end"), [("", ""), (",", ""), (",note", ",")])
def test_an_amount_split_at_its_comma_is_a_bad_row(files, more, end):
    (bad,) = files.rows(f"at,line,event,amount{more}\n2026-06-01,065123456,topup,20,50{end}\n")
    assert "decimal comma" in bad.remedy


def test_a_tables_only_measure_serves_calls_messages_and_data(files):
    rows = ["Poziv;061222333;61", "SMS;061222333;3", "SMS;061222333;0:00", "Internet;;2 KB"]
    text = "Datum;Vrijeme;Usluga;Broj;Trajanje\n" + "".join(f"46174;0,375;{row}\n" for row in rows)
    call, long, short, data = files.facts(text, line=LINE)
    assert (call.duration, long.count, short.count, data.volume) == (61, 3, 1, 2048)
    assert call.at == sarajevo("2026-06-01 09:00")
    with pytest.raises(InputError, match="--duration-unit minutes"):
        files.rows(text.replace(";61", ";1,30"), line=LINE)


def test_subtotals_page_numbers_and_remarks_are_left_out(files):
    sms = "1.6.2026.;SMS;061222333;0,07"
    rows = [sms, "1.6.2026. Ukupno;;;0,07", "1/2;;;", sms, "PDV 17%;;;0,02", ";;;0,14"]
    assert len(files.facts("\n".join(["Datum;Usluga;Broj;Iznos", *rows, ""]), line=LINE)) == 2
    assert (len(files.summary.left_out), files.summary.warnings) == (4, ())


def test_a_row_with_no_time_is_bad_and_is_not_left_out(files):
    rows = files.rows("at,line,event,amount\n,065123456,topup,5\nsoon,065123456,topup,5\n")
    assert [(type(row), row.column) for row in rows] == [(BadRow, "at")] * 2


def test_where_both_parties_are_named_an_incoming_call_is_on_the_one_called(files):
    text = "Datum,A broj,B broj,Usluga,Trajanje\n1.6.2026,061222333,065123456,Dolazni poziv,5\n"
    (call,) = files.facts(text)
    assert (call.line, call.to, call.direction) == (LINE, "+38761222333", "in")


def test_a_broken_json_line_is_one_bad_row(files):
    good = '{"at": "2026-06-01", "line": "065123456", "event": "topup", "amount": 5}\n'
    lines = [
        good,
        "{oops}\n",
        "[1]\n",
        good.replace("5}", "[5]}"),
        good.replace("5}", '5, "amount": 6}'),
    ]
    rows = files.rows("".join(lines))
    assert [row.row for row in rows if isinstance(row, BadRow)] == [2, 3, 4, 5]


def test_a_json_number_may_stand_for_a_phone_number_or_an_id(files):
    text = '{"at": "2026-06-01", "line": 65123456, "event": "sms", "to": 122, "id": 7}'
    (sms,) = files.facts(text)
    assert (sms.line, sms.to, sms.id) == (LINE, "122", "7")


def test_python_values_make_a_fact():
    columns = {"at": date(2026, 6, 1), "line": "065123456", "event": "topup", "note": None}
    fact = fact_from_columns(columns | {"amount": Decimal("1.234")}, NAMES)
    assert (fact.at, fact.amount, fact.date_only) == (sarajevo("2026-06-01"), 12_340, True)
    with pytest.raises(InputError, match='amount "five" is not an amount'):
        fact_from_columns(columns | {"amount": "five"}, NAMES)
    with pytest.raises(InputError, match='"colour" is not a column'):
        fact_from_columns(columns | {"amount": 5, "colour": "red"}, NAMES)

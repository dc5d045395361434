"""The logs of iMazing and of SMS Import / Export, apps in any log, and phones with two SIMs."""

import io
import json
import re
import zipfile

import pytest

from domain.errors import InputError
from tests.tefter.reading.files import LINE, sarajevo, table
from tests.tefter.reading.test_android import DATE, call, log, sms
from tests.tefter.reading.test_forms import xlsx

NINE = sarajevo("2026-06-01 09:00")
IPHONE_CALLS = """\
Call type,Date,Duration,Number,Contact,Location,Service
Outgoing,2026-06-01 09:00:00,00:01:01,+38761222333,A,Bosnia and Herzegovina,Phone: +38765123456
Outgoing,2026-06-01 16:20:15,00:30:00,+38761222333,A,Bosnia and Herzegovina,WhatsApp Video
Outgoing,2026-06-01 18:20:15,00:10:00,a@example.org,A,,FaceTime Audio
Missed,2026-06-02 10:00:00,00:00:00,+38763111222,B,,Phone
Incoming,2026-06-13 11:00:00,00:00:30,+38763111222,B,,Phone
"""
IPHONE_MESSAGES = """\
Chat Session,Message Date,Service,Type,Sender ID,Sender Name,Status,Text,Attachment
Contact A,2026-06-01 09:00:00,SMS,Outgoing,,,Sent,"secret,
in two lines",
Contact A,2026-06-01 09:01:00,SMS,Incoming,+38761222333,Contact A,Read,secret,
Contact A,2026-06-01 09:02:00,iMessage,Outgoing,,,Read,secret,
Contact A,2026-06-01 09:03:00,RCS,Outgoing,,,Read,secret,
Contact A,2026-06-01 09:04:00,SMS,Outgoing,,,Not Delivered,secret,
Contact A & 063 111 222,2026-06-01 09:05:00,SMS,Outgoing,,,Sent,,a.jpg
Contact B,2026-06-01 09:06:00,SMS,Outgoing,,,Sent,secret,
Contact B,2026-06-01 09:07:00,,Notification,,,,secret,
"""
ANDROID_CALLS = json.dumps([
    {"_id": "7", "number": "061222333", "date": f"{NINE}000", "duration": "61", "type": "2"},
    {"number": "061222333", "date": f"{NINE}000", "duration": "600", "type": "2",
     "subscription_component_name": "com.example.chat/com.example.chat.CallService"},
], indent=2)  # fmt: skip
ANDROID_MESSAGES = "".join(json.dumps(each) + "\n" for each in [
    {"_id": "1", "address": "061222333", "date": f"{NINE}000", "type": "2", "body": "č" * 71},
    {"_id": "2", "date": str(NINE), "msg_box": "2", "m_type": "128",
     "__sender_address": {"address": "insert-address-token"},
     "__recipient_addresses": [{"address": "061222333"}, {"address": "063111222"}]},
    {"_id": "3", "date": str(NINE), "msg_box": "2", "text_only": "1", "tr_id": "proto:abc",
     "__recipient_addresses": [{"address": "061222333"}]},
    {"_id": "4", "date": str(NINE), "msg_box": "2", "m_type": "135"},
])  # fmt: skip
PHONE_EXPORTS = (IPHONE_CALLS, IPHONE_MESSAGES, ANDROID_CALLS, ANDROID_MESSAGES)


def messages_zip():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("messages.ndjson"), ANDROID_MESSAGES)
        archive.writestr(zipfile.ZipInfo("data/PART_1"), b"\xff\xd8\xff")
    return packed.getvalue()


@pytest.mark.parametrize("form", ["CSV", "xlsx", "month first"])
def test_an_iphones_calls_are_the_phones_evidence_and_those_of_apps_are_counted(files, form):
    forms = {
        "CSV": IPHONE_CALLS,
        "xlsx": xlsx(files, Calls=table(IPHONE_CALLS)),
        "month first": re.sub(r"2026-06-(\d\d)", r"06/\1/2026", IPHONE_CALLS),
    }
    made, answered = files.facts(forms[form], line=LINE)
    assert (made.at, made.to, made.duration, made.evidence) == (NINE, "+38761222333", 61, "phone")
    assert answered.direction == "in"
    assert set(files.summary.left_out) == {"calls through apps: 2", "calls, missed: 1"}


def test_an_iphone_with_two_sims_names_the_line_of_each_call(files):
    other = "Outgoing,2026-06-14 09:00:00,00:05:00,+38761222333,A,,Phone: +38763999888\n"
    assert [fact.duration for fact in files.facts(IPHONE_CALLS + other, line=LINE)] == [61, 30]
    files.facts(IPHONE_CALLS, line="063999888")
    assert files.warned("made on +38765123456")


def test_an_iphones_call_that_is_cut_before_its_service_is_a_bad_row(files):
    *_, bad = files.rows(
        IPHONE_CALLS + "Outgoing,2026-06-14 09:00:00,00:05:00,061222333", line=LINE
    )
    assert (bad.row, bad.cause) == (7, "is not a whole record")


def test_an_iphones_sent_message_takes_its_number_from_the_answers(files):
    facts = files.facts(IPHONE_MESSAGES, line=LINE)
    assert [(fact.event, fact.direction, fact.to) for fact in facts] == [
        ("sms", "out", "+38761222333"),
        ("sms", "in", "+38761222333"),
        ("mms", "out", "+38761222333"),
        ("mms", "out", "+38763111222"),
        ("sms", "out", None),
    ]
    assert {"messages through apps: 2", "messages, failed: 1"} <= set(files.summary.left_out)
    assert files.warned("has no price")
    assert "secret" not in repr((facts, files.summary))
    assert "Contact" not in repr((facts, files.summary))


def test_an_export_of_an_apps_own_chats_holds_no_sms(files):
    chats = "Chat Session,Message Date,Type,Sender ID,Text\nA,2026-06-01 09:00:00,Outgoing,,x\n"
    assert files.facts(chats, line=LINE) == []
    assert files.summary.left_out == ("messages through apps: 1",)


def test_the_call_log_of_sms_import_export_is_read_without_its_app_calls(files):
    (fact,) = files.facts(ANDROID_CALLS, line=LINE)
    assert (fact.at, fact.duration, fact.direction, fact.evidence) == (NINE, 61, "out", "phone")
    assert files.summary.left_out == ("calls through apps: 1",)


@pytest.mark.parametrize("content", [ANDROID_MESSAGES, messages_zip()], ids=["ndjson", "zip"])
def test_its_messages_are_read_without_chats_and_receipts(files, content):
    facts = files.facts(content, line=LINE)
    assert [(fact.event, fact.at, fact.to, fact.count) for fact in facts] == [
        ("sms", NINE, "+38761222333", 2),
        ("mms", NINE, "+38761222333", 1),
        ("mms", NINE, "+38763111222", 1),
    ]
    assert files.summary.left_out == ("messages through apps: 1", "notices and receipts: 1")


def test_a_type_that_is_not_known_is_counted_and_stops_nothing(files):
    facts = files.facts(log("calls", call(2), call(27), call(101), sms("x", kind=9)), line=LINE)
    assert [fact.direction for fact in facts] == ["out", "out"]
    assert files.summary.left_out == ("records of an unknown type: 2",)
    assert files.warned('the type "27"')


def two_sims(first, second):
    calls = (
        f'<call number="061222333" duration="{seconds}" {DATE} type="2" subscription_id="{sim}" />'
        for seconds, sim in ((10, first), (20, second), (30, "null"))
    )
    return log("calls", *calls)


CARDS = "8938705000000001111F", "8938790000000002222"


@pytest.mark.parametrize(("sims", "chosen", "durations"), [
    (("1", "2"), "1", [10, 30]), (("4", "2"), "2", [20, 30]), (CARDS, "2", [20, 30]),
    (CARDS, "1111", [10, 30]), (CARDS, "2,1111", [10, 30]), (("2", "2"), "1", [30]),
])  # fmt: skip
def test_sim_keeps_one_sims_records_and_those_that_name_none(files, sims, chosen, durations):
    facts = files.facts(two_sims(*sims), line=LINE, sim=chosen)
    assert [fact.duration for fact in facts] == durations
    assert files.summary.left_out == (f"records of another SIM: {3 - len(durations)}",)


def test_two_sims_are_listed_when_none_or_a_third_is_chosen(files):
    assert len(files.facts(two_sims("1", "3"), line=LINE)) == 3
    assert files.warned("--sim: 1 (1 record), 3 (1 record)")
    with pytest.raises(InputError, match="no SIM 2"):
        files.rows(two_sims("1", "3"), line=LINE, sim="2")

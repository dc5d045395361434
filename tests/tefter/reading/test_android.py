import msgspec
import pytest

from domain.errors import InputError
from tefter.reading.records.phone_backup import sms_parts
from tests.tefter.reading.files import LINE, sarajevo

DATE = f'date="{sarajevo("2026-06-01 09:00")}999"'


def log(root, *elements):
    head = "<?xml version='1.0' encoding='UTF-8' standalone='yes' ?>"
    return "\n".join([head, f'<{root} count="{len(elements)}">', *elements, f"</{root}>"])


def call(kind, duration=61):
    return f'<call number="061 222 333" duration="{duration}" {DATE} type="{kind}" />'


def sms(body, address="061222333", kind=2):
    return f'<sms address="{address}" {DATE} type="{kind}" body="{body}" subject="null" />'


def test_only_calls_that_were_made_or_answered_are_facts(files):
    facts = files.facts(log("calls", *map(call, range(1, 7))), line=LINE)
    assert [(fact.direction, fact.row) for fact in facts] == [("in", 3), ("out", 4)]
    assert {(f.at, f.to, f.evidence) for f in facts} == {
        (sarajevo("2026-06-01 09:00"), "+38761222333", "phone")
    }
    assert "calls, missed: 1" in files.summary.left_out


@pytest.mark.parametrize(("body", "parts"), [
    ("", 1), ("a" * 160, 1), ("a" * 161, 2), ("a" * 306, 2), ("a" * 307, 3), ("€" * 81, 2),
    ("č" * 70, 1), ("č" + "a" * 70, 2), ("č" * 135, 3), ("😆" * 36, 2),
])  # fmt: skip
def test_a_long_message_is_several_sms(body, parts):
    assert sms_parts(body) == parts


def test_an_emoji_written_as_two_references_counts_as_two_characters(files):
    emoji = "&#55357;&#56838;"
    facts = files.facts(log("smses", *[sms(emoji * 35), sms(emoji * 36)] * 100), line=LINE)
    assert [fact.count for fact in facts] == [1, 2] * 100


def test_no_text_is_kept_but_that_sent_to_a_service_number(files):
    messages = (
        sms("secret"),
        sms("tmgdm", "0611134"),
        sms("secret", "Bank", 1),
        sms("secret", kind=""),
    )
    rows = files.rows(log("smses", *messages, sms("secret", kind=3)), line=LINE)
    assert [fact.text for fact in rows[:3]] == [None, "TMGDM", None]
    assert "secret" not in repr((rows, files.summary))


def test_an_mms_is_one_fact_for_each_recipient_whatever_its_size(files):
    parts = f'<parts><part data="{"QUJD" * 2_000_000}" /></parts>'
    mms = f'<mms {DATE} msg_box="2" address="061222333~063111222">{parts}</mms>'
    facts = files.facts(log("smses", mms), line=LINE)
    assert [(f.event, f.to) for f in facts] == [("mms", "+38761222333"), ("mms", "+38763111222")]


def test_a_wrong_count_is_only_a_warning(files):
    assert len(files.facts(log("calls", call(2)).replace('count="1"', 'count="9"'), line=LINE)) == 1
    assert files.warned("says that it has 9 records")


def test_a_log_that_is_cut_off_says_where(files):
    with pytest.raises(InputError, match="line 4: the file is cut off"):
        files.rows(log("calls", call(2), call(2))[:-20], line=LINE)


def test_a_log_needs_a_line(files):
    with pytest.raises(InputError, match="--line"):
        files.rows(log("calls", call(2)))


@pytest.mark.parametrize("number", ["061222333,1234#", "061222333;1#", "061222333p12"])
def test_a_number_dialled_with_a_pause_and_an_extension_is_a_call(files, number):
    (fact,) = files.facts(log("calls", call(2).replace("061 222 333", number)), line=LINE)
    assert (fact.event, fact.to) == ("call", "+38761222333")


@pytest.mark.parametrize("address", ["061222333", "0611134"])
def test_half_an_emoji_counts_as_a_character(files, address):
    text = f'{{"address": "{address}", "date": "1780297200000", "type": "2", "body": "ok \\ud83d"}}'
    (fact,) = files.facts(text, line=LINE)
    assert fact.count == 1
    assert msgspec.json.encode(fact)


def test_an_mms_may_name_its_recipient_and_the_phones_own_number_only_in_its_addresses(files):
    padding = f'<parts><part ct="text/plain" text="{"a " * 50_000}"/></parts>'
    addresses = '<addr address="065123456" type="137"/><addr address="063111222" type="151"/>'
    mms = f'<mms {DATE} msg_box="2" address="">{padding}<addrs>{addresses}</addrs></mms>'
    (fact,) = files.facts(log("smses", mms))
    assert (fact.line, fact.to) == (LINE, "+38763111222")

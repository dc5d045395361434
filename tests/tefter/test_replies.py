"""Replies to questions are kept in the ledger, and lines are found by number or name."""

import pytest

from tefter import InputError, Ledger, speaking

LINE, OTHER = "065123456", "065999888"
HEADER = "line,at,event,item,amount,to,duration,charged\n"
ROWS = (
    "2026-05-01 09:00,balance,,30.00,,,",
    "2026-05-02 10:00,call,,,065111222,60,0",
    "2026-05-03 10:00,call,,,065111222,60,0",
    "2026-05-12 07:00,renewal,dopuna-m,,,,12.00",
    "2026-05-13 10:00,call,,,065111222,60,0",
)


@pytest.fixture
def ledger(ledger_location, tmp_path):
    """Two lines with the same listing, which begins in the middle of a plan."""
    rows = (f"{line},{row}\n" for line in (LINE, OTHER) for row in ROWS)
    (listing := tmp_path / "listing.csv").write_text(HEADER + "".join(rows))
    with Ledger(ledger_location, on_warning=lambda _: None) as ledger:
        ledger.import_files(listing)
        for line in (LINE, OTHER):
            ledger.set_tariff(line, "standardica")
        yield ledger


@pytest.mark.parametrize("yes", [True, False])
def test_a_reply_settles_one_lines_question_until_it_is_taken_back(ledger, yes):
    before = ledger.reconcile(LINE)
    (question,) = before.questions
    assert ledger.reply(LINE, question.key, yes=yes)
    assert not ledger.reply(LINE, question.key, yes=not yes)
    after = ledger.reconcile(LINE)
    assert question.key not in [each.key for each in after.questions]
    assert (after.owed == before.owed) == yes
    assert len(ledger.reconcile(OTHER).questions) == 1
    assert ledger.audit().owed == after.owed + before.owed

    assert ledger.take_back_reply(LINE, question.key)
    assert not ledger.take_back_reply(LINE, question.key)
    assert ledger.reconcile(LINE) == before
    assert ledger.reply(LINE, question.key, yes=yes)
    assert ledger.reconcile(LINE).owed == after.owed
    assert ledger.verify().ok


def test_a_reply_names_its_question_in_the_readers_language(ledger):
    (question,) = ledger.reconcile(LINE).questions
    with speaking("bs"):
        (in_bosnian,) = ledger.reconcile(LINE).questions
    ledger.reply(LINE, question.key, yes=False)
    assert ledger.replies(LINE)[-1].question == question.ask
    with speaking("bs"):
        assert ledger.replies(LINE)[-1].question == in_bosnian.ask != question.ask


def test_a_question_that_is_not_open_takes_no_reply(ledger):
    digest = ledger.digest()
    with pytest.raises(InputError, match="no longer open"):
        ledger.reply(LINE, "favourite", yes=True)
    assert ledger.digest() == digest


def test_a_tariff_that_is_taken_back_is_asked_for_again(ledger):
    assert ledger.tariff_choice(LINE) is None
    ledger.take_back_reply(LINE, "tariff")
    assert "xynet" in ledger.tariff_choice(LINE).tariffs
    assert ledger.line(OTHER).tariff == "standardica"
    ledger.set_tariff(LINE, "xynet")
    assert ledger.line(LINE).tariff == "xynet"


def test_a_line_is_found_by_its_present_holder_however_the_name_is_typed(ledger_location):
    with Ledger(ledger_location, on_warning=lambda _: None) as ledger:
        assert ledger.find_lines() == []
        for line, holder in (("063111222", "Đorđe Šarić"), ("063333444", "Ana Marić")):
            ledger.record(
                at="2026-01-05", line=line, event="activate", tariff="ekstra-15", holder=holder
            )
        ledger.record(at="2026-02-05", line="063333444", event="transfer", holder="Emir Begić")

        def found(text, **options):
            return [each.line[-3:] for each in ledger.find_lines(text, **options)]

        for text in ("saric dorde", "DJORDJE", "Ђорђе", "063 111", "+387 63 111-222", "1222"):
            assert found(text) == ["222"], text
        assert (found("begic"), found("Ana Marić")) == (["444"], [])
        assert (found("", most=1), found("", after="+38763111222")) == (["222"], ["444"])


def test_a_partial_copy_takes_the_replies_of_its_own_lines_alone(ledger, tmp_path):
    (question,) = ledger.reconcile(LINE).questions
    ledger.reply(LINE, question.key, yes=False)
    ledger.copy(tmp_path / "one.db", line=LINE)
    ledger.copy(tmp_path / "others.db", without=LINE)
    with Ledger(tmp_path / "one.db") as one, Ledger(tmp_path / "others.db") as others:
        assert one.reconcile().owed == ledger.reconcile(LINE).owed > 0
        assert [each.key for each in others.replies()] == ["tariff"]
    assert LINE[1:].encode() not in (tmp_path / "others.db").read_bytes()

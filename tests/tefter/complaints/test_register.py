"""The register of complaints, on both databases."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import pytest
from eventsourcing.domain import BaseAggregate

from tefter import InputError, Ledger
from tefter.access import LedgerAccess
from tefter.complaints import listing
from tefter.complaints.repository import complaint_named
from tests.commands import tefter
from tests.grievances import GRIEVANCES
from tests.histories import LINE, write_csv
from tests.ledgers import OTHER, execute, forge

# Standardica's minute is 0.20, so c1 and c2 are each 0.40 too much, and c3 is right.
CALLS = """
2026-09-01 08:00  activate tariff=standardica amount=50
2026-09-02 10:00  call id=c1 to=063222333 duration=600 charged=2.40
2026-09-03 10:00  call id=c2 to=063222333 duration=600 charged=2.40
2026-09-04 10:00  call id=c3 to=061222333 duration=60 charged=0.20
"""
TWICE = """
2026-09-01 08:00  activate tariff=standardica amount=20
2026-09-04 10:00:05  call id=C1 to=061222333 duration=600 charged=2.00
2026-09-04 10:00:05  call id=C2 to=061222333 duration=600 charged=2.00
"""
# The base limit is 150.00, and 40 MB in roaming cost 200.00 on the example list.
OVER_LIMIT = """
2026-09-01 09:00  activate tariff=mreza-s
2026-09-05 10:00  data volume=40MB roaming=TR charged=200
"""
RECEIVED, ANSWERED = "2026-09-10", "2026-09-20"


@pytest.fixture
def filled(ledger_location, tmp_path):
    opened = []

    def fill(history=CALLS, location=ledger_location, **options):
        opened.append(ledger := Ledger(location, **options))
        ledger.import_files(write_csv(tmp_path / f"{len(opened)}.csv", history))
        return ledger

    yield fill
    for ledger in opened:
        ledger.release()


@pytest.fixture
def on_sqlite(tmp_path):
    with Ledger(tmp_path / "one.db") as ledger:

        def fill(history=CALLS):
            ledger.import_files(write_csv(tmp_path / "one.csv", history))
            return ledger

        yield fill


def refund(ledger, amount, ref, at="2026-09-29", **more):
    ledger.record(event="credit", line=LINE, at=at, amount=amount, ref=ref, **more)


def standing(ledger, **options):
    found = ledger.complaints.list(settled=True, **options)
    return {each.id: (each.status, str(each.owed)) for each in found}


def test_a_complaint_is_received_falls_due_is_answered_and_is_settled(filled):
    ledger = filled()
    entry = ledger.complaints.open("41/26", LINE, at=RECEIVED, about="c1", by="desk-3")
    assert (entry.due, entry.owed) == (date(2026, 9, 25), Decimal("0.40"))
    assert not ledger.complaints.list(at="2026-09-25")[0].overdue
    assert ledger.complaints.list(at="2026-09-26")[0].overdue
    ledger.complaints.answer("41/26", at="2026-09-27", by="desk-4")
    refund(ledger, "0.40", "41/26")
    days = ("2026-09-09", "2026-09-26", "2026-09-28", "2026-09-29")
    assert [standing(ledger, at=day).get("41/26") for day in days] == [
        None,
        ("open", "0.40"),
        ("answered", "0.40"),
        ("settled", "0.00"),
    ]
    assert ledger.complaints.list() == []
    report = ledger.complaints.show("41/26")
    assert (report.received_by, report.answers[0].by, report.changed) == ("desk-3", "desk-4", None)
    assert ledger.verify().ok


def test_it_is_an_aggregate_whose_events_can_be_followed(filled, ledger_location):
    ledger = filled(TWICE)
    ledger.complaints.open("7", at=RECEIVED, about=["C1", "C2"])
    ledger.complaints.answer("7", at=ANSWERED, uphold="C2", by="desk-3", why="One call.")
    own = [each for each in ledger.follow(once=True) if each.originator_id == "complaint 7"]
    assert [each.event for each in own] == [
        *("complaint_received", "complaint_answered", "point_upheld", "point_rejected")
    ]
    assert (own[2].data["by"], own[2].data["why"], own[2].data["amount"]) == (
        "desk-3",
        "One call.",
        2,
    )
    access = LedgerAccess(ledger_location)
    complaint = complaint_named(access.listed_view(), "7")
    access.release()
    assert isinstance(complaint, BaseAggregate)
    assert complaint.version == 4


def test_the_overdue_come_first_and_the_answered_last(on_sqlite):
    register = on_sqlite().complaints
    for number, due in (("answered", "09-11"), ("later", "10-30"), ("late", "09-15")):
        register.open(number, at=RECEIVED, due=f"2026-{due}")
    register.answer("answered", at="2026-09-12")
    listed = register.list(at=ANSWERED)
    assert [(e.id, e.overdue) for e in listed] == [
        ("late", True),
        ("later", False),
        ("answered", False),
    ]


def test_a_credit_settles_the_complaint_that_it_names_and_no_other(on_sqlite):
    ledger = on_sqlite()
    for number, record in (("A", "c1"), ("B", "c2")):
        ledger.complaints.open(number, at=RECEIVED, about=record)
        ledger.complaints.answer(number, at=ANSWERED)
    refund(ledger, "0.40", "B")
    assert standing(ledger) == {"A": ("answered", "0.40"), "B": ("settled", "0.00")}
    assert [each.refunded for each in ledger.reconcile().differences] == [0, Decimal("0.40")]


@pytest.mark.parametrize(
    ("credit", "left"),
    [
        ({"amount": "0.30", "ref": "A"}, ("answered", "0.50")),
        ({"amount": "0.80", "ref": "A", "item": "goodwill"}, ("answered", "0.80")),
        ({"amount": "0.80", "ref": None}, ("settled", "0.00")),
    ],
)
def test_only_a_refund_counts_and_only_for_what_it_is(on_sqlite, credit, left):
    ledger = on_sqlite()
    ledger.complaints.open("A", at=RECEIVED)
    ledger.complaints.answer("A", at=ANSWERED)
    refund(ledger, **credit)
    assert standing(ledger) == {"A": left}


@pytest.mark.parametrize("way", ["undo", "void", "reversal"])
def test_a_refund_that_is_taken_back_settles_nothing(on_sqlite, way):
    ledger = on_sqlite()
    ledger.complaints.open("A", at=RECEIVED, about="c1")
    ledger.complaints.answer("A", at=ANSWERED)
    refund(ledger, "0.40", "A", id="r")
    if way == "reversal":
        ledger.record(event="reversal", line=LINE, at="2026-09-30", amount="0.40")
    else:
        ledger.undo() if way == "undo" else ledger.void("r")
    assert standing(ledger) == {"A": ("answered", "0.40")}


def test_an_upheld_point_is_owed_and_no_record_is_voided(filled):
    ledger = filled(TWICE)
    assert ledger.complaints.open("7", at=RECEIVED, about="C2").owed == 0
    assert ledger.complaints.answer("7", at=ANSWERED, uphold="C2").complaint.owed == 2
    found = ledger.reconcile()
    assert (found.owed, found.contestable, ledger.line().balance) == (2, (), 16)
    refund(ledger, "2", "7")
    assert (ledger.reconcile().owed, standing(ledger)) == (0, {"7": ("settled", "0.00")})


def test_an_upheld_question_is_owed(on_sqlite):
    ledger = on_sqlite(
        """
        2026-06-01 08:00  open tariff=standardica amount=50
        2026-06-11 09:00  renewal item=dopuna-m charged=12
        """
    )
    ledger.complaints.open("Q", at=RECEIVED)
    (point,) = ledger.complaints.show("Q").open_points
    assert (point.kind, point.amount) == ("running_plan", 12)
    ledger.complaints.answer("Q", at=ANSWERED, uphold=point.name)
    found = ledger.reconcile()
    assert (found.owed, found.in_question, found.questions) == (12, 0, ())


def test_a_point_is_not_owed_twice_once_its_record_is_voided(on_sqlite):
    ledger = on_sqlite(TWICE)
    ledger.complaints.open("7", at=RECEIVED)
    ledger.complaints.answer("7", at=ANSWERED, uphold="listed_twice")
    ledger.void("C2")
    assert ledger.reconcile().owed == 0
    assert "2.00 KM" in ledger.complaints.show("7").changed


@pytest.mark.parametrize("names", [["over_limit"], ["limit_level"], ["over_limit", "limit_level"]])
def test_money_that_is_both_contested_and_in_question_is_owed_once(on_sqlite, names):
    """The base limit is 150.00, and the invoice does not say whether it had been raised."""
    ledger = on_sqlite(
        """
        2026-08-01 open tariff=mreza-m
        2026-09-02 billed period=2026-08 item=fee amount=25
        2026-09-02 billed period=2026-08 item=roaming amount=200
        2026-09-02 billed period=2026-08 amount=225
        """
    )
    ledger.complaints.open("A", at=RECEIVED)
    report = ledger.complaints.answer("A", at=ANSWERED, uphold=names)
    assert (report.complaint.owed, report.open_points) == (50, ())


def test_a_rejected_point_stays_contestable_and_may_be_upheld_later(on_sqlite):
    ledger = on_sqlite(TWICE)
    ledger.complaints.open("7", at=RECEIVED)
    report = ledger.complaints.answer("7", at=ANSWERED, reject="C2", why="Two SIM cards.")
    assert (report.complaint.status, report.open_points) == ("settled", ())
    assert len(ledger.reconcile().contestable) == 1
    assert ledger.complaints.answer("7", at=ANSWERED, uphold="C2").complaint.owed == 2


def test_an_answer_keeps_what_was_known_and_says_that_later_facts_changed_it(filled):
    ledger = filled()
    ledger.complaints.open("A", at=RECEIVED)
    known = ledger.digest()
    ledger.complaints.answer("A", at=ANSWERED)
    given = ledger.complaints.document("A").html
    ledger.void("c2")
    report = ledger.complaints.show("A")
    assert (report.answers[0].digest, report.answers[0].owed) == (known, Decimal("0.80"))
    assert "0.80 KM" in report.changed and "0.40 KM" in report.changed
    assert ledger.complaints.document("A").html == given


def test_an_open_complaint_follows_its_records_or_says_that_it_has_not(on_sqlite, monkeypatch):
    ledger = on_sqlite()
    ledger.complaints.open("A", at=RECEIVED)
    ledger.void("c2")
    assert [(e.owed, e.current) for e in ledger.complaints.list()] == [(Decimal("0.40"), True)]
    monkeypatch.setattr(listing, "SECONDS_TO_JUDGE_AGAIN", 0)
    assert [(e.owed, e.current) for e in ledger.complaints.list()] == [(Decimal("0.80"), False)]


def test_it_is_judged_again_with_the_prices_that_it_was_opened_with(tmp_path):
    location, file = tmp_path / "l.db", write_csv(tmp_path / "h.csv", OVER_LIMIT)
    with Ledger(location, prices="example") as ledger:
        ledger.import_files(file)
        ledger.record(event="sms", line=LINE, at="2026-09-02", to="+4915112345678", charged="1.15")
        ledger.complaints.open("A", at=RECEIVED)
    with Ledger(location) as ledger:
        assert ledger.complaints.answer("A", at=ANSWERED).complaint.owed == 1  # 0.15 was due


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("open --id A", "already in the register"),
        ("open --id B --about nothing", "no record has the id"),
        ("open --id B --line 066000111", "no facts on"),
        ("open --id B --at 2026-09-10 --due 2026-09-09", "later --due"),
        ("open --id B --about c1 --month 2026-09", "either --about"),
        ("open --id \x1b[2J", "printable"),
        ("show B", 'no complaint "B"'),
        ("show A --format html", "no answer yet"),
        ("answer B", 'no complaint "B"'),
        ("answer A --at 2026-09-09", "later --at"),
        ("answer A --uphold c3", "no open point"),
        ("answer A --reject c1", "cannot be rejected"),
        ("answer A --output no/such/folder/a.html", "no/such/folder"),
        ("answer A --output a.pdf", "the page is HTML"),
    ],
)
def test_a_mistake_is_a_clear_error_and_records_nothing(
    on_sqlite, tmp_path, monkeypatch, arguments, says
):
    monkeypatch.chdir(tmp_path)
    ledger = on_sqlite()
    ledger.complaints.open("A", at=RECEIVED)
    before = ledger.digest()
    result = tefter("complaint", *arguments.split(), "--ledger", "one.db")
    assert (result.status, ledger.digest()) == (2, before)
    assert says in " ".join(result.err.split())
    assert not list(tmp_path.glob("*.html"))


def test_the_same_answer_is_not_recorded_twice(on_sqlite):
    register = on_sqlite(OVER_LIMIT).complaints
    register.open("A", at=RECEIVED)
    register.answer("A", at=ANSWERED, reject="over_limit")
    with pytest.raises(InputError, match="nothing has changed"):
        register.answer("A", at=ANSWERED, reject="over_limit")


def test_two_desks_cannot_open_one_id(filled, ledger_location):
    filled()

    def open_it(desk):
        with Ledger(ledger_location) as ledger:
            try:
                return ledger.complaints.open("A", at=RECEIVED, by=f"desk-{desk}").id
            except InputError:
                return None

    with ThreadPoolExecutor(4) as desks:
        assert list(filter(None, desks.map(open_it, range(4)))) == ["A"]


def test_undo_takes_back_an_answer_and_then_the_complaint(filled):
    ledger = filled(TWICE)
    ledger.complaints.open("7", at=RECEIVED)
    ledger.complaints.answer("7", at=ANSWERED, uphold="C2")
    assert [(e.kind, e.what) for e in ledger.log()[1:]] == [("complaint", "7"), ("answer", "7")]
    with pytest.raises(InputError, match="tefter undo 3"):
        ledger.undo(2)
    ledger.undo()
    assert (standing(ledger), ledger.reconcile().owed) == ({"7": ("open", "0.00")}, 0)
    ledger.undo()
    assert standing(ledger) == {}
    ledger.complaints.open("7", at="2026-09-11", by="desk-2")
    ledger.complaints.answer("7", at=ANSWERED, uphold="C2")
    assert standing(ledger) == {"7": ("answered", "2.00")}
    assert ledger.verify().ok


@pytest.mark.parametrize("line", [None, LINE])
def test_verify_finds_a_complaint_that_was_altered(filled, ledger_location, line):
    ledger = filled()
    ledger.complaints.open("A", at=RECEIVED)
    where = "WHERE originator_id = 'complaint A'"
    ((state,),) = execute(ledger_location, f"SELECT state FROM {{events}} {where}")
    later = bytes(state).replace(b"2026-09-25", b"2026-12-25")
    forge(ledger_location, f"UPDATE {{events}} SET state = ? {where}", later)
    assert [(e.kind, e.stream) for e in ledger.verify(line=line).problems] == [
        ("changed", "complaint A")
    ]


def test_a_partial_copy_parts_the_subscribers_complaints_from_the_others(filled, tmp_path):
    ledger = filled(TWICE)
    ledger.record(event="activate", line=OTHER, at="2026-09-01", tariff="xynet")
    ledger.complaints.open("own", LINE, at=RECEIVED, note="A private matter")
    ledger.complaints.answer("own", at=ANSWERED, uphold="C2")
    ledger.complaints.open("other", OTHER, at=RECEIVED, note="Calls from 065 123 456")
    ledger.copy(tmp_path / "own.db", line=LINE)
    ledger.copy(tmp_path / "rest.db", without=LINE)
    with Ledger(tmp_path / "own.db") as own, Ledger(tmp_path / "rest.db") as rest:
        assert (standing(own), own.reconcile().owed) == ({"own": ("answered", "2.00")}, 2)
        assert list(standing(rest)) == ["other"]
        assert rest.complaints.show("other").note == "Calls from 065 XXX XXX"
        assert own.verify().ok and rest.verify().ok
    assert b"private" not in (tmp_path / "rest.db").read_bytes()


def test_sql_reads_the_register_as_it_stands(filled):
    ledger = filled(TWICE)

    def rows(sql):
        with ledger.query(sql) as result:
            return [tuple(row) for row in result]

    ledger.complaints.open("7", at=RECEIVED)
    assert rows("SELECT id, status, due FROM complaints") == [("7", "open", "2026-09-25")]
    ledger.complaints.answer("7", at=ANSWERED, uphold="C2", by="desk-3")
    assert rows("SELECT status, owed, answered_by FROM complaints") == [("answered", 2, "desk-3")]
    assert rows("SELECT decision, kind FROM complaint_points") == [("upheld", "listed_twice")]


def test_an_export_keeps_what_was_upheld(on_sqlite, tmp_path):
    ledger = on_sqlite(TWICE)
    ledger.complaints.open("7", at=RECEIVED)
    ledger.complaints.answer("7", at=ANSWERED, uphold="C2")
    ledger.export(tmp_path / "facts.csv")
    with Ledger.from_files(tmp_path / "facts.csv") as again:
        assert again.reconcile().owed == 2


def test_no_answer_is_recorded_for_a_period_of_which_there_are_no_records(on_sqlite):
    ledger = on_sqlite()
    ledger.complaints.open("1", LINE, at=RECEIVED, start="2020-01", end="2020-01")
    digest = ledger.digest()
    with pytest.raises(InputError, match="nothing of that period"):
        ledger.complaints.answer("1", at=ANSWERED)
    assert (ledger.digest(), standing(ledger)["1"][0]) == (digest, "open")


def test_a_credit_that_names_another_lines_complaint_is_pointed_out(on_sqlite):
    ledger = on_sqlite()
    ledger.complaints.open("1", LINE, at=RECEIVED)
    ledger.record(event="activate", line=OTHER, at="2026-09-01", tariff="standardica")
    with pytest.warns(match="does not settle it"):
        ledger.record(event="credit", line=OTHER, at=ANSWERED, amount="0.80", ref="1")
    assert standing(ledger) == {"1": ("open", "0.80")}


def test_a_rejected_question_names_its_service_and_leaves_no_doubt_in_the_answer(on_sqlite):
    ledger = on_sqlite(GRIEVANCES["mton"])
    ledger.complaints.open("1", LINE, at="2026-10-10")
    ledger.complaints.answer("1", at="2026-10-11", reject="running_option", why="Ordered by SMS.")
    letter = ledger.complaints.document("1").html.partition("<main")[0]
    assert "Charges for mTON" in letter
    assert "We found nothing to refund." in letter
    assert "not enough" not in letter

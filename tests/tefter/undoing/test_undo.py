"""Any one thing that was done can be taken back, and nothing is deleted."""

import random
from decimal import Decimal

import pytest

from tefter import InputError, Ledger, ReadOptions
from tests.commands import tefter
from tests.histories import LINE, write_csv
from tests.ledgers import JUNE, OTHER, OTHER_JUNE

CALL = "2026-06-0{} 10:00 call to=061222333 duration=60\n"  # 0.20 each


@pytest.fixture
def said():
    return []


@pytest.fixture
def ledger(ledger_location, said):
    with Ledger(ledger_location, on_warning=said.append) as ledger:
        yield ledger


@pytest.fixture
def give(ledger, tmp_path):
    def give(name, history, **settings):
        path = write_csv(tmp_path / name, history)
        with Ledger(ledger._access.location, on_warning=ledger._access.warn, **settings) as own:
            return own.import_files(path)

    return give


def balance(ledger, **options):
    return str(ledger.line(LINE, **options).balance.normalize())


def test_an_import_is_taken_back_and_the_past_still_holds(ledger, give):
    give("june.csv", JUNE)
    give("more.csv", CALL.format(7))
    digest, then = ledger.digest(), ledger.log()[-1].recorded
    assert (ledger.undo().facts, balance(ledger)) == (1, "18.73")
    assert balance(ledger, known_at=then) == "18.53"
    assert ledger.verify(digest).ok
    assert [(each.kind, each.undone) for each in ledger.log()] == [
        ("import", False), ("import", True), ("undo", False),
    ]  # fmt: skip


def test_what_another_file_gave_too_stays_and_is_cited_from_that_file(ledger, give):
    give("a.csv", CALL.format(1) + CALL.format(2), tariff="standardica")
    give("b.csv", CALL.format(2) + CALL.format(3), tariff="standardica")
    report = ledger.undo("a.csv")
    assert (report.kept, balance(ledger)) == (1, "-0.4")
    sources = {each.get("source") for each in next(ledger.replay(events=True)).events}
    assert sources >= {"b.csv:2", "b.csv:3"}


def test_one_file_of_several_is_taken_back_by_its_name(ledger, tmp_path):
    ledger.import_files(
        write_csv(tmp_path / "a.csv", JUNE), write_csv(tmp_path / "b.csv", OTHER_JUNE)
    )
    ledger.undo(str(tmp_path / "a.csv"))
    assert [each.line for each in ledger.replay()] == [OTHER]
    assert ledger.log()[0].files == ("b.csv",)


def test_an_undone_file_comes_again_as_the_first_time_though_a_row_was_voided(ledger, give):
    give("june.csv", JUNE)
    ledger.void("c2")
    ledger.undo("june.csv")
    assert list(ledger.replay()) == []
    assert (give("june.csv", JUNE).new, balance(ledger)) == (6, "18.73")


def test_a_record_a_void_and_a_price_list_are_taken_back_by_number(ledger, give, tmp_path):
    give("june.csv", JUNE)
    ledger.record(at="2026-06-09", line=LINE, event="topup", amount="5")
    ledger.void("c2")
    (prices := tmp_path / "wrong.toml").write_text("tariffs.standardica.sms.mobile = 1.07")
    ledger.add_prices(prices)
    balances = [balance(ledger)]
    for number in (2, 4, 3):
        ledger.undo(number)
        balances.append(balance(ledger))
    assert balances == ["22.93", "17.93", "18.93", "18.73"]


def test_a_close_far_ahead_is_taken_back_and_the_next_corrects_nothing(ledger, give):
    give("june.csv", JUNE + "2026-06-06 09:00 plan_on item=dopuna-s")
    ledger.close("2062-05-31")
    assert ledger.undo().bookings > 0
    give("more.csv", CALL.format(7))
    report = ledger.close("2026-06-30")
    assert (report.corrected, str(report.through.date()), ledger.verify().ok) == (
        0,
        "2026-06-30",
        True,
    )


def test_closes_are_taken_back_from_the_last(ledger, give):
    give("june.csv", JUNE)
    ledger.close("2026-06-30")
    give("more.csv", CALL.format(7))
    ledger.close("2026-06-30")
    with pytest.raises(InputError, match="tefter undo 4"):
        ledger.undo(2)
    assert (ledger.undo().undone.number, ledger.undo(2).lines) == (4, 1)


def test_the_bookings_of_an_undone_line_are_reversed_by_the_next_close(ledger, give):
    give("june.csv", JUNE)
    ledger.close("2026-06-30")
    ledger.undo("june.csv")
    assert not ledger.verify().ok
    (moved,) = ledger.close("2026-06-30").corrections
    assert (moved.change, "taken back" in moved.why[0]) == (Decimal("-1.27"), True)
    assert ledger.verify().ok


def test_the_querys_tables_follow_an_undo(ledger, give):
    give("june.csv", JUNE)
    give("other.csv", OTHER_JUNE)
    assert len(list(ledger.query("SELECT line FROM lines"))) == 2
    ledger.undo()
    assert list(ledger.query("SELECT line FROM lines")) == [(LINE,)]


@pytest.mark.parametrize(
    ("what", "cause"),
    [("1", "already"), ("2", "cannot"), ("x.csv", "tefter log"), (None, "nothing")],
)
def test_what_cannot_be_taken_back_is_refused(tmp_path, what, cause):
    location = "--ledger", tmp_path / "a.db"
    tefter("import", write_csv(tmp_path / "june.csv", JUNE), *location)
    assert "june.csv" in tefter("undo", *location).out
    result = tefter("undo", *filter(None, [what]), *location)
    assert (result.status, cause in result.err) == (2, True)
    assert "june.csv (taken back)" in tefter("log", *location).out


def test_a_file_that_is_read_a_second_way_names_undo(ledger, said, tmp_path):
    path = write_csv(tmp_path / "a.csv", CALL.format(1))
    ledger.import_files(path, options=ReadOptions(timezone="UTC"))
    ledger.import_files(path)
    assert ["tefter undo" in each for each in said] == [True]


def test_a_list_that_an_older_one_shadows_says_so(ledger, said, tmp_path):
    dated = "[[changes]]\nfrom = 2026-07-01\ntariffs.standardica.data = 0.30"
    for name, text in (("old.toml", dated), ("new.toml", "tariffs.standardica.data = 0.25")):
        (tmp_path / name).write_text(text)
        ledger.add_prices(tmp_path / name)
    assert ["2026-07-01, the older list old.toml" in each for each in said] == [True]


def random_file(chance):
    """Some of twelve records, each told in the file's own way."""
    has_ids, has_seconds, has_charges = (chance.random() < 0.5 for _ in range(3))
    first = chance.randrange(9)
    return "".join(
        f"2026-06-{1 + n // 2:02} 10:00{f':{10 + n}' * has_seconds} "
        + ("sms to=061222333" if n % 4 < 2 else f"call to=061222333 duration={50 + n * 9}")
        + f" id=r{n}" * has_ids
        + f" charged=0.{20 + n}" * has_charges
        + f" line={(LINE, OTHER)[n % 5 == 0]}\n"
        for n in range(first, first + 4)
    )


def figures(ledger):
    states = [(each.line, each.balance, each.charges) for each in ledger.replay()]
    return states, ledger.reconcile().overcharged


@pytest.mark.parametrize("seed", range(25))
def test_the_figures_equal_those_of_a_fresh_ledger_given_what_stands(tmp_path, seed):
    chance, done = random.Random(seed), {}
    settings = {"tariff": "standardica", "on_warning": lambda _: None}
    with Ledger(tmp_path / "used.db", **settings) as used:
        used.add_prices("example")
        for step in range(12):
            roll, before = chance.random(), len(used.log())
            if roll < 0.3 and done:
                used.undo(number := chance.choice(list(done)))
                del done[number]
                continue
            if roll < 0.5:
                entry = "record", f"2026-06-2{step % 3} 10:00"
            else:
                entry = "import", write_csv(tmp_path / f"{step}.csv", random_file(chance))
            do(used, *entry)
            if len(used.log()) > before:
                done[before + 1] = entry
            if entry[0] == "record" and chance.random() < 0.5 and before + 1 in done:
                used.void(f"t{entry[1]}")
                done[before + 2] = "void", entry[1]
        with Ledger(tmp_path / "fresh.db", **settings) as fresh:
            fresh.add_prices("example")
            for number, entry in done.items():
                if entry[0] != "void" or number - 1 in done:
                    do(fresh, *entry)
            assert figures(used) == figures(fresh)
        assert used.verify().ok


def do(ledger, kind, what):
    if kind == "import":
        ledger.import_files(what)
    elif kind == "record":
        ledger.record(at=what, line=LINE, event="topup", amount="5", id=f"t{what}")
    else:
        ledger.void(f"t{what}")

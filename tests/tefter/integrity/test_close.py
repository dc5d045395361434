import random
from contextlib import closing
from decimal import Decimal

import pytest

from domain.calendar import DAY_SECONDS, local
from domain.events.facts import Started, Voided
from tefter import Ledger, periods, resuming
from tefter.integrity import closing as close_job
from tefter.store.application import Store
from tests.histories import LINE
from tests.ledgers import JUNE, OTHER, add, mixed_facts, states, write_facts

# Under the example prices: a fee of 15.00 a month.
POSTPAID = "2026-05-01 09:00  activate tariff=mreza-s"


def close(location, through="2026-06-30", **settings):
    with Ledger(location, **settings) as ledger:
        return ledger.close(through)


def books(location, line=LINE):
    with Ledger(location) as ledger:
        view = ledger._access.view()
        return view.books(view.timeline(line))


def booked_charges(location, line=LINE):
    return sum(each.amount for each in books(location, line).in_force if each.outcome == "charge")


def test_a_close_books_the_outcomes_up_to_its_date(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    assert close(ledger_location, "2026-06-03").booked == 2
    later = close(ledger_location)
    assert (later.booked, later.reversed, later.corrections) == (2, 0, ())
    assert booked_charges(ledger_location) == 12_700


def test_closing_twice_or_for_an_earlier_date_books_nothing(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    first, second = close(ledger_location), close(ledger_location)
    assert (second.booked, second.reversed, second.digest) == (0, 0, first.digest)
    earlier = close(ledger_location, "2026-06-02")
    assert (earlier.booked, earlier.reversed) == (0, 0)


def test_a_months_last_day_takes_its_bill(ledger_location, tmp_path):
    add(ledger_location, tmp_path, POSTPAID)
    close(ledger_location, "2026-05-31", prices=["example"])
    bills = [each for each in books(ledger_location).in_force if each.outcome == "bill"]
    assert [(each.item, each.amount) for each in bills] == [("2026-05", 150_000)]


def test_a_close_records_what_it_was_worked_out_with(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    close(ledger_location, readings={"plan_expiry": "end_of_day"})
    close(ledger_location, prices=["example"])
    first, second = books(ledger_location).closes
    assert (first.readings, second.readings) == ({"plan_expiry": "end_of_day"}, {})
    assert first.prices != second.prices


def test_a_late_fact_corrects_a_closed_bill(ledger_location, tmp_path):
    add(ledger_location, tmp_path, POSTPAID)
    close(ledger_location, "2026-05-31", prices=["example"])
    add(ledger_location, tmp_path, "2026-05-20 10:00  charge item=vas amount=2", "late.csv")
    [moved] = close(ledger_location, "2026-05-31", prices=["example"]).corrections
    assert moved.change == Decimal(2)
    assert [(why[:32], why[-12:]) for why in moved.why] == [
        ("Recorded late: 20 May 2026 10:00", "(late.csv:2)")
    ]
    assert [(each.event, each.amount) for each in moved.reversed] == [("bill", Decimal(15))]
    assert [each.amount for each in moved.booked] == [Decimal(2), Decimal(17)]


def test_a_void_is_corrected_by_a_reversal_and_nothing_is_edited(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    close(ledger_location)
    before = books(ledger_location).booked
    with Ledger(ledger_location) as ledger:
        ledger.void("c2")
    [moved] = close(ledger_location).corrections
    assert (moved.change, moved.booked) == (Decimal("-0.20"), ())
    assert [(why[:24], why[-12:]) for why in moved.why] == [
        ("Voided: 3 Jun 2026 18:30", "(june.csv:5)")
    ]
    assert books(ledger_location).booked == before
    assert booked_charges(ledger_location) == 10_700


def test_a_new_price_list_is_named_as_the_reason(ledger_location, tmp_path):
    add(ledger_location, tmp_path, POSTPAID)
    assert close(ledger_location, "2026-05-31").incomplete == 1
    with Ledger(ledger_location) as ledger:
        ledger.add_prices("example")
    report = close(ledger_location, "2026-05-31")
    assert [(each.change, each.why) for each in report.corrections] == [
        (Decimal(15), ("The price lists are not the same.",))
    ]
    assert report.incomplete == 0


def test_a_late_renumber_leaves_nothing_booked_twice(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE + f"2026-06-08 10:00  sms to=061222333 line={OTHER}")
    close(ledger_location)
    add(ledger_location, tmp_path, f"2026-06-07 10:00  renumber to={OTHER}", "late.csv")
    assert close(ledger_location).reversed == 1  # the finding no_service on the new number
    assert booked_charges(ledger_location, OTHER) == 13_400
    with Ledger(ledger_location) as ledger:
        assert ledger.verify().ok


def test_a_close_that_was_overtaken_does_not_undo_the_later_one(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        begun = close_job.begin(ledger._access.view(), periods.instant("2026-06-30"))
        slow = ledger._access.view()
        add(ledger_location, tmp_path, "2026-06-06 10:00  sms to=061222333", "late.csv")
        close(ledger_location)
        list(close_job.close_range(begun, slow, [(LINE, 6)]))
    assert booked_charges(ledger_location) == 13_400


def test_a_range_done_again_reports_the_same_and_books_nothing_twice(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    with Ledger(ledger_location) as ledger:
        begun = close_job.begin(ledger._access.view(), periods.instant("2026-06-30"))
        view = ledger._access.view()
        first, again = (list(close_job.close_range(begun, view, [(LINE, 6)])) for _ in range(2))
    assert first == again
    assert len(books(ledger_location).booked) == 4


def resumable(location, **settings):
    with Ledger(location, **settings) as ledger:
        view = ledger._access.view()
        streams = list(view.store.streams("", ":"))
        rows = resuming.stored_in(view, streams)
        return [
            n for n, head in streams if n in rows and resuming.resume(view, rows[n], head, None)
        ]


def test_an_earlier_fact_or_other_rules_set_a_snapshot_aside(
    ledger_location, tmp_path, monkeypatch
):
    add(ledger_location, tmp_path, JUNE)
    close(ledger_location)
    add(ledger_location, tmp_path, "2026-07-01 10:00  sms to=061222333", "july.csv")
    assert resumable(ledger_location) == [LINE]
    assert not resumable(ledger_location, prices=["example"])
    assert not resumable(ledger_location, readings={"plan_expiry": "end_of_day"})
    with monkeypatch.context() as patch:
        patch.setattr(resuming, "code_fingerprint", lambda: "another version")
        assert not resumable(ledger_location)
    add(ledger_location, tmp_path, "2026-06-02 10:00  sms to=061222333", "late.csv")
    assert not resumable(ledger_location)


@pytest.mark.parametrize("seed", range(12))
def test_replay_with_snapshots_equals_replay_without(seed, tmp_path):
    rng, facts = random.Random(seed), mixed_facts(seed, odd=seed % 3 == 0)
    late = rng.sample([fact for fact in facts if not isinstance(fact, Started | Voided)], 2)
    closed, never_closed = str(tmp_path / "closed.db"), str(tmp_path / "open.db")
    for line in sorted({fact.line for fact in facts}):
        own = [fact for fact in facts if fact.line == line and fact not in late]
        cut = rng.randrange(5, len(own))
        through = local(own[cut].at - rng.randrange(9 * DAY_SECONDS))
        parts = [own[:cut], own[cut:], [fact for fact in late if fact.line == line]]
        for location in (closed, never_closed):
            with Ledger(location, prices=["example"], on_warning=print) as ledger:
                for place, part in enumerate(filter(None, parts)):
                    ledger.import_files(write_facts(tmp_path / "part.csv", part))
                    if location == closed and not place:
                        ledger.close(through, line=line)
    # A void or a second start sets a snapshot aside, and an odd life is full of them.
    assert seed % 3 == 0 or resumable(closed, prices=["example"])
    for at in (None, "2029-01-01", *(local(fact.at) for fact in rng.sample(facts, 3))):
        assert states(closed, at=at) == states(never_closed, at=at)


def test_a_damaged_snapshot_is_set_aside(ledger_location, tmp_path):
    add(ledger_location, tmp_path, JUNE)
    close(ledger_location)
    with closing(Store.open(ledger_location)) as store, store.database.writing() as transaction:
        transaction.execute("UPDATE {snapshots} SET state = ?", [b"damaged"])
    assert states(ledger_location, prices=())[0]["balance"] == "18.7300"


def test_a_snapshot_places_a_toggling_code_as_a_replay_does(tmp_path):
    location = str(tmp_path / "ledger.db")
    history = """
        2026-06-01 09:00  open tariff=ekstra-15
        2026-06-03 10:00  ussd text=*554#
        2026-06-05 10:00  option_on item=ekstra-plan-net
        2026-06-05 10:00  ussd text=*554#
    """
    add(location, tmp_path, history)
    before = states(location, prices=())
    close(location)
    assert resumable(location) == [LINE]
    assert states(location, prices=()) == before

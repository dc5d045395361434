import pytest

from tefter import InputError, Ledger
from tests.ledgers import JUNE, OTHER_JUNE, add, execute, states


def test_a_copy_through_postgresql_and_back_has_the_same_digest(postgres_location, tmp_path):
    first, last = str(tmp_path / "first.db"), str(tmp_path / "last.db")
    add(first, tmp_path, JUNE + OTHER_JUNE)
    with Ledger(first) as ledger:
        digest = ledger.close("2026-06-30").digest
        ledger.copy(postgres_location)
    with Ledger(postgres_location) as ledger:
        ledger.copy(last)
    for location in (postgres_location, last):
        with Ledger(location) as ledger:
            report = ledger.verify()
        assert (report.ok, report.digest) == (True, digest)
        assert states(location) == states(first)
        assert execute(location, "SELECT count(*) FROM {snapshots}") == [(2,)]


def test_a_backup_is_brought_up_to_date(ledger_location, tmp_path):
    source = str(tmp_path / "source.db")
    add(source, tmp_path, JUNE)
    with Ledger(source) as ledger:
        ledger.copy(ledger_location)
        assert ledger.copy(ledger_location).events == 0
        ledger.void("c2")
        report = ledger.copy(ledger_location)
        assert (report.events, report.digest) == (2, ledger.digest())  # the void and its seal


def test_another_ledger_is_never_overwritten(ledger_location, tmp_path):
    source = str(tmp_path / "source.db")
    add(source, tmp_path, JUNE)
    add(ledger_location, tmp_path, OTHER_JUNE)
    before = states(ledger_location)
    with Ledger(source) as ledger, pytest.raises(InputError, match="holds another ledger"):
        ledger.copy(ledger_location)
    assert states(ledger_location) == before

"""What a month's audit asks of the whole ledger must not read every event."""

from contextlib import closing

from scripts.population import write_population
from tefter.store.application import TARIFF_SETTINGS, Store
from tefter.store.database import LATEST
from tests.commands import tefter


def test_the_lines_tariffs_are_found_by_an_index(ledger_location, tmp_path):
    write_population(file := tmp_path / "facts.csv", 10, 3_000)
    assert tefter("import", file, "--ledger", ledger_location).status == 0
    with closing(Store.open(ledger_location)) as store:
        if store.database.shared:
            with store.database.writing() as transaction:
                transaction.execute("ANALYZE {events}")
        explain = "EXPLAIN" if store.database.shared else "EXPLAIN QUERY PLAN"
        plan = store.database.select(f"{explain} {TARIFF_SETTINGS}", [0, LATEST, 5_000])
        lines = {each.line for each in store.tariff_settings(LATEST)}
    assert "tariff_settings" in str(plan)
    assert len(lines) == 10

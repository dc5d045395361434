"""Ledgers filled with facts directly, so that no file reader stands between them and a test."""

from msgspec.structs import replace

from tefter import Ledger
from tefter.importing.appending import add_facts
from tefter.store.application import Batch
from tefter.workers import map_lines


def ledger_of(location, *lives, prices=("example",), **settings):
    ledger = Ledger(location, prices=prices, **settings)
    append(ledger, *lives)
    return ledger


def append(ledger, *lives):
    store = ledger._access.open_store(create=True)
    batch = Batch(store)
    for life in lives:
        for row, fact in enumerate(life, 2):
            add_facts(batch, fact.line, [replace(fact, file=fact.file or "life.csv", row=row)])
    store.commit(batch)


def held(ledger, with_decimals=True):
    """Each line's facts in the order recorded, without where they came from."""
    return list(
        map_lines(
            ledger._access.view(),
            lambda timeline, _: [
                (fact.content(), fact.id, fact.note, with_decimals and fact.places)
                for fact in timeline.recorded
            ],
        )
    )


def state_of(ledger):
    """Each line's summary, and its every event but for the file that it came from."""
    lines = list(ledger.replay(events=True))
    for line in lines:
        for event in line.events:
            event.pop("source", None)
    return lines

"""What the benchmark holds tefter against. Each runs as a process of its own.

python -m scripts.yardsticks import FILE DATABASE | replay DATABASE | ceiling LEDGER
"""

import csv
import sys
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from uuid import NAMESPACE_URL, UUID, uuid5

from eventsourcing.application import AggregateNotFoundError, Application
from eventsourcing.domain import Aggregate, event

_PRICE = Decimal("0.20")


class Account(Aggregate):
    """The baseline: `eventsourcing` used plainly, with no rules, checks or hashes."""

    def __init__(self, index: int) -> None:
        self.index, self.balance = index, Decimal()

    @staticmethod
    def create_id(index: int) -> UUID:
        return uuid5(NAMESPACE_URL, f"/lines/{index}")

    @event("Charged")
    def charge(self, price: Decimal) -> None:
        self.balance -= price


def _application(database: str) -> Application[UUID]:
    return Application({"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": database})


def baseline_import(file: str, database: str) -> None:
    facts: defaultdict[str, int] = defaultdict(int)
    with Path(file).open(newline="", encoding="utf-8") as rows:
        for row in csv.reader(rows):
            facts[row[1]] += 1
    del facts["line"]
    application = _application(database)
    for index, count in enumerate(facts.values()):
        account = Account(index)
        for _ in range(count - 1):
            account.charge(_PRICE)
        application.save(account)


def baseline_replay(database: str) -> None:
    application, index = _application(database), 0
    while True:
        try:
            account: Account = application.repository.get(Account.create_id(index))
        except AggregateNotFoundError:
            return
        print(account.index, account.balance)
        index += 1


def ceiling(location: str) -> None:
    """Reading and decoding every fact, with no rules."""
    from tefter.store.application import Store
    from tefter.store.events import LINES_END

    store = Store.open(location)
    print(sum(len(store.read(stream)) for stream, _ in store.streams("", LINES_END)))
    store.close()


if __name__ == "__main__":
    if sys.argv[1] == "import":
        baseline_import(*sys.argv[2:])
    else:
        {"replay": baseline_replay, "ceiling": ceiling}[sys.argv[1]](sys.argv[2])

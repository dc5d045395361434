"""tefter with many small transactions, each announced by a dot, so that a trial can aim a kill."""

import os
from collections.abc import Sequence

from cli.main import run
from tefter.importing import appending
from tefter.store.application import Batch, Store
from tefter.store.database import Row

_commit = Store.commit


def _announced(store: Store, batch: Batch, snapshots: Sequence[Row] = ()) -> None:
    os.write(1, b".")
    os.read(0, 1)  # waits only while standard input is open and empty
    _commit(store, batch, snapshots)


if __name__ == "__main__":
    appending.BATCH_ROWS = 200
    Store.commit = _announced  # type: ignore[method-assign,assignment]
    run()

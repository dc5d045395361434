"""Waking a follower as soon as a PostgreSQL ledger is written to."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psycopg

from tefter.store.database import POLL_SECONDS, Listener

CHANNEL = "tefter_events"  # the one that the library's own subscription listens on
_LONGEST_SILENCE_SECONDS = 2.0


class PostgresListener(Listener):
    """Listens for a writer's NOTIFY, and polls where it cannot, as on a standby."""

    def __init__(self, connect: Callable[[], psycopg.Connection[Any]]) -> None:
        self._connection: psycopg.Connection[Any] | None = None
        self._looked = time.monotonic()
        try:
            self._connection = connect()
            self._connection.execute(f"LISTEN {CHANNEL}")
        except psycopg.Error:
            self.close()

    def wait(self) -> bool:
        if self._connection is None:
            return super().wait()
        try:
            notified = bool(list(self._connection.notifies(timeout=POLL_SECONDS, stop_after=1)))
        except psycopg.Error:
            self.close()
            return True
        # An earlier tefter, or replication, adds events without a NOTIFY.
        if notified or time.monotonic() - self._looked > _LONGEST_SILENCE_SECONDS:
            self._looked = time.monotonic()
            return True
        return False

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            with suppress(psycopg.Error):
                connection.close()

"""What every part of `Ledger` stands on: where the ledger is, and what was given for this run."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Self

from domain.calendar import Instant, local
from domain.errors import InputError
from domain.readings import choose
from domain.timeline import Opening
from tefter import price_lists
from tefter.reading import spelling
from tefter.store.application import Store
from tefter.view import Moment, Progress, Settings, View

if TYPE_CHECKING:
    from tempfile import TemporaryDirectory

When = str | date | datetime | None
Amount = str | Decimal | int | None
DEFAULT_LEDGER = "tefter.db"


class Core:
    def __init__(
        self,
        location: str | Path | None = None,
        *,
        prices: Sequence[str | Path] = (),
        readings: Mapping[str, str] | None = None,
        tariff: str | None = None,
        balance: Amount = None,
        on_warning: Callable[[str], None] | None = None,
        on_progress: Progress | None = None,
    ) -> None:
        """Nothing is opened until it is needed, and only adding to a ledger creates it.

        `location` is a SQLite file or a postgresql:// address; by default TEFTER_LEDGER, else
        tefter.db. `prices` ("example" or files) and `readings` hold for this object only.
        `tariff` and `balance` open a line whose records have no `activate` or `open`.
        `on_warning` gets each warning, which otherwise goes to `warnings.warn`. `on_progress` gets
        what is being done, how much is done, and the total.
        """
        self._location = str(location or os.environ.get("TEFTER_LEDGER") or DEFAULT_LEDGER)
        self._on_warning, self._on_progress = on_warning, on_progress
        self._store: Store | None = None
        self._folder: TemporaryDirectory[str] | None = None
        self._warned: set[str] = set()
        if balance is not None and tariff is None:
            raise InputError("--balance opens a line together with --tariff. Give that too.")
        if isinstance(prices, str | Path):
            prices = [prices]
        picked = dict(readings or {})
        choose(picked)
        amount = None if balance is None else spelling.money(balance)
        opening = None if tariff is None else Opening(tariff, amount)
        self._settings = Settings(tuple(map(price_lists.load, prices)), picked, opening)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def release(self) -> None:
        """Let go of the database, and delete a ledger made by `from_files`."""
        self._close_store()
        if self._folder is not None:
            self._folder.cleanup()

    def _close_store(self) -> None:
        if self._store is not None:
            self._store.close()
            self._store = None

    def _open_store(self, *, create: bool = False) -> Store:
        if create:
            self._close_store()
        if self._store is None:
            self._store = Store.open(self._location, create=create)
        return self._store

    def _view(self, known_at: When = None, *, quiet: bool = False) -> View:
        moment = Moment.latest(self._open_store(), _microseconds(known_at))
        view = self._view_of(moment, self._settings)
        unfinished = view.unfinished  # reading the ledger's own events also checks its format
        if unfinished and not quiet:
            self._warn_of_unfinished(view)
        if not view.ledger_events:
            self._warn(
                "The ledger was begun after the time given, so it held nothing then. "
                "For a line's state at a past moment, use --at."
            )
        return view

    def _warn_of_unfinished(self, view: View) -> None:
        names = ", ".join(file.name for file in view.unfinished.values())
        if names and view.known_at is not None:
            self._warn(f"The import of {names} was unfinished then, so facts may be missing.")
        elif names:
            self._warn(
                f"The import of {names} is unfinished, so facts may be missing. "
                "If it is not running now, run it again."
            )

    def _view_of(self, moment: Moment, settings: Settings) -> View:
        return View(
            self._open_store,
            moment,
            settings,
            temporary=self._folder is not None,
            progress=self._on_progress,
            close_store=self._close_store,
        )

    @staticmethod
    def _instant(when: When, *, end_of_day: bool = True) -> Instant | None:
        return None if when is None else spelling.moment(when, end_of_day=end_of_day)

    def _period(self, start: When, end: When) -> tuple[Instant | None, Instant | None]:
        """A month or a bare date is taken whole."""
        return checked_period(self._instant(start, end_of_day=False), self._instant(end))

    def _warn(self, text: str) -> None:
        if text in self._warned:
            return
        self._warned.add(text)
        if self._on_warning:
            self._on_warning(text)
        else:
            warnings.warn(text, stacklevel=4)


def checked_period(
    first: Instant | None, last: Instant | None
) -> tuple[Instant | None, Instant | None]:
    if first is not None and last is not None and first > last:
        raise InputError(
            f"The period ends before it begins: from {local(first):%Y-%m-%d %H:%M} "
            f"to {local(last):%Y-%m-%d %H:%M}. Swap --from and --to."
        )
    return first, last


def _microseconds(known_at: When) -> int | None:
    """A time given to the second takes in all of that second."""
    if known_at is None:
        return None
    whole = spelling.moment(known_at, end_of_day=True) * 1_000_000
    try:
        fraction = datetime.fromisoformat(str(known_at)).microsecond
    except ValueError:
        fraction = 0
    return whole + (fraction or 999_999)

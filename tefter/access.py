"""The way to a ledger: where it is, what was given for this run, and where warnings go."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from domain.errors import InputError
from domain.events.enums import Basis
from domain.line.timeline import Opening
from domain.names import remedy
from domain.prices.book import PriceBook
from domain.registry.readings import choose
from domain.translation import tr
from tefter import periods, price_lists
from tefter.periods import When
from tefter.reading import spelling
from tefter.store.addresses import database_at
from tefter.store.application import Store
from tefter.view import Moment, Progress, Settings, View

if TYPE_CHECKING:
    from tempfile import TemporaryDirectory

Amount = str | Decimal | int | None
DEFAULT_LEDGER = "tefter.db"


class LedgerAccess:
    """Opens the store when it is first needed, and gives views of it."""

    def __init__(
        self,
        location: str | Path | None = None,
        *,
        prices: Sequence[str | Path] = (),
        readings: Mapping[str, str] | None = None,
        tariff: str | None = None,
        balance: Amount = None,
        plan: str | None = None,
        whole: bool = False,
        deny: str | Sequence[str] = (),
        on_warning: Callable[[str], None] | None = None,
        on_progress: Progress | None = None,
    ) -> None:
        self.location = str(location or os.environ.get("TEFTER_LEDGER") or DEFAULT_LEDGER)
        self._on_warning, self.on_progress = on_warning, on_progress
        self._store: Store | None = None
        self.temporary_folder: TemporaryDirectory[str] | None = None
        self._warned: set[str] = set()
        for option, value in (("--balance", balance), ("--plan", plan)):
            if value is not None and tariff is None:
                raise InputError(
                    tr(
                        "{option} opens a line together with --tariff. Give that too.",
                        option=option,
                    )
                )
        if isinstance(prices, str | Path):
            prices = [prices]
        picked = dict(readings or {})
        choose(picked)
        amount = None if balance is None else spelling.money(balance)
        opening = None if tariff is None else Opening(tariff, amount, plan)
        lists = tuple(price_lists.load(each) for each in prices if each != Basis.INFERRED)
        self.settings = Settings(
            lists,
            picked,
            opening,
            infers=Basis.INFERRED in prices,
            whole=whole,
            denied=_denied(deny),
        )
        self._inferred: dict[Moment, Settings] = {}

    def with_settings(self, settings: Settings) -> "LedgerAccess":
        """Return the same ledger, over the same connection, with another run's options."""
        self.open_store()
        other = copy(self)
        other.settings, other._inferred = settings, {}
        return other

    def release(self) -> None:
        """Let go of the database, and delete a ledger made by `from_files`."""
        self.close_store()
        if self.temporary_folder is not None:
            self.temporary_folder.cleanup()

    def close_store(self) -> None:
        if self._store is not None:
            self._store.close()
            self._store = None

    def open_store(self, *, create: bool = False) -> Store:
        if create:
            self.close_store()
        if self._store is None:
            self._store = Store.open(self.location, create=create)
        return self._store

    def view(
        self,
        known_at: When = None,
        *,
        quiet: bool = False,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> View:
        """Return the ledger as it is now. The workers are for inferring prices, if asked to."""
        view = self.listed_view(known_at, quiet=quiet)
        if not self.settings.infers:
            return view
        if view.moment not in self._inferred:
            from tefter.price_evidence import with_inferred_prices

            self._inferred = {view.moment: with_inferred_prices(view, workers, scheduler).settings}
        return view.with_settings(self._inferred[view.moment])

    def judging_view(
        self, known_at: When, line: str | None, workers: int = 1, scheduler: str | None = None
    ) -> View:
        """Return the view for judging the operator's figures, which knows its usual prices."""
        from tefter.price_evidence import with_usual_prices

        view = self.view(known_at, workers=workers, scheduler=scheduler)
        return with_usual_prices(view, line, workers, scheduler)

    def listed_view(self, known_at: When = None, *, quiet: bool = False) -> View:
        """Return the ledger as it is now, with no price inferred."""
        moment = Moment.latest(self.open_store(), periods.microseconds(known_at))
        view = self.view_of(moment, self.settings)
        unfinished = view.unfinished  # reading the ledger's own events also checks its format
        if unfinished and not quiet:
            self.warn_of_unfinished(view)
        if not view.ledger_events:
            self.warn(
                tr(
                    "The ledger was begun after the time given, so it held nothing then. For "
                    "a line's state at a past moment, use --at."
                )
            )
        return view

    def view_if_any(self) -> View | None:
        exists = self._store is not None or database_at(self.location).probe(create=False)
        is_begun = exists and not self.open_store().is_empty()
        return self.listed_view(quiet=True) if is_begun else None

    def view_of(self, moment: Moment, settings: Settings) -> View:
        return View(
            self.open_store,
            moment,
            settings,
            temporary=self.temporary_folder is not None,
            progress=self.on_progress,
            close_store=self.close_store,
        )

    def price_book(self, view: View | None = None) -> PriceBook:
        return view.rules.prices if view else price_lists.book_of((), self.settings.prices)

    def warn(self, text: str) -> None:
        if text in self._warned:
            return
        self._warned.add(text)
        if self._on_warning:
            self._on_warning(text)
        else:
            warnings.warn(text, stacklevel=4)

    def warn_of_unfinished(self, view: View) -> None:
        names = ", ".join(file.name for file in view.unfinished.values())
        if names and view.known_at is not None:
            self.warn(
                tr(
                    "The import of {names} was unfinished then, so facts may be missing.",
                    names=names,
                )
            )
        elif names:
            self.warn(
                tr(
                    "The import of {names} is unfinished, so facts may be missing. If it is "
                    "not running now, run it again.",
                    names=names,
                )
            )


def _denied(questions: str | Sequence[str]) -> frozenset[str]:
    """Check each kind of question, or key of one. A misspelt one would silently deny nothing."""
    if not questions:
        return frozenset()
    from projections.wording.verdicts import QUESTIONS

    named = {each.strip() for each in ([questions] if isinstance(questions, str) else questions)}
    for kind in sorted({each.partition(":")[0] for each in named} - QUESTIONS.keys()):
        raise InputError(
            tr(
                '--deny: "{name}" is not a kind of question. {advice}',
                name=kind,
                advice=remedy(kind, QUESTIONS),
            )
        )
    return frozenset(named)

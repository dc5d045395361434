"""The terms, the price lists, and what plays for a caller."""

from pathlib import Path
from typing import TYPE_CHECKING

from domain.errors import InputError
from domain.prices.pricelist import PriceList
from domain.readings import choose
from domain.replay import replay
from tefter import price_lists
from tefter.api.core import DEFAULT_LEDGER, Core, When
from tefter.store.addresses import database_at

if TYPE_CHECKING:
    from projections.clauses import TermsSummary
    from projections.price_check import PriceCheck
    from projections.prices import Prices
    from projections.ringback import Ringback


class Catalogue(Core):
    def terms(self, about: str | None = None) -> "TermsSummary":
        """The clauses in our own words, with their readings and assumptions. It needs no ledger.

        `about` is a text ("dopuna"), an operator, a clause ("dopuna 11"), or words to look for.
        """
        from projections.clauses import summarise_terms

        return summarise_terms(about, choose(self._settings.readings))

    def prices(
        self, name: str | None = None, *, at: When = None, known_at: When = None
    ) -> "Prices":
        """The figures in force at `at`, by default at every date, each with its source.

        `name` keeps one operator, tariff, plan or option. The default ledger need not exist.
        """
        from projections.prices import prices_in_force

        book = price_lists.book_of(self._stored_prices(known_at), self._settings.prices)
        return prices_in_force(book, self._instant(at), name)

    def check_prices(self, source: str | Path) -> "PriceCheck":
        """Read a price list without keeping it. A fault in it raises InputError."""
        from projections.price_check import check

        price_list = price_lists.load(source)
        lists = [*self._settings.prices, price_list]
        return check(price_list, price_lists.book_of(self._stored_prices(None), lists))

    @staticmethod
    def price_template(operator: str) -> str:
        """A blank price list for mtel, eronet, novotel or bh. It loads when partly filled in."""
        return price_lists.template(operator)

    def plays(
        self,
        line: str | None = None,
        *,
        caller: str | None = None,
        at: When = None,
        known_at: When = None,
    ) -> "Ringback":
        """The mTON melody that `caller` hears: a number, a contact's name, or None for anyone."""
        from domain.terms.bh import mton_commands
        from projections.ringback import ringback

        who = None if caller is None else mton_commands.caller(caller.strip())
        if caller is not None and who is None:
            raise InputError(f'"{caller}" is not a caller. Give a number or a contact\'s name.')
        view = self._view(known_at)
        return ringback(replay(view.timeline(line), view.rules, self._instant(at)), who)

    def _stored_prices(self, known_at: When) -> list[PriceList]:
        """A ledger that was named must be there; the default one may be still to come."""
        if self._location == DEFAULT_LEDGER and not database_at(self._location).probe(create=False):
            return []
        return [each for each, _ in self._view(known_at, quiet=True).price_events]

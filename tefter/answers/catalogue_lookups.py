"""The prices in force, the check of a price list, and the melody that a caller hears."""

from pathlib import Path
from typing import TYPE_CHECKING

from domain.errors import InputError
from domain.prices.pricelist import PriceList
from domain.replay import replay
from domain.translation import tr
from tefter import periods, price_lists
from tefter.access import DEFAULT_LEDGER, LedgerAccess
from tefter.periods import When
from tefter.store.addresses import database_at

if TYPE_CHECKING:
    from projections.price_check import PriceCheck
    from projections.prices import Prices
    from projections.ringback import Ringback


def list_prices(access: LedgerAccess, name: str | None, *, at: When, known_at: When) -> "Prices":
    from projections.prices import prices_in_force

    given = (access.view(known_at) if access.settings.infers else access).settings.prices
    book = price_lists.book_of(_stored_prices(access, known_at), given)
    return prices_in_force(book, periods.instant(at), name)


def check_prices(access: LedgerAccess, source: str | Path) -> "PriceCheck":
    from projections.price_check import check

    price_list = price_lists.load(source)
    lists = [*access.settings.prices, price_list]
    return check(price_list, price_lists.book_of(_stored_prices(access, None), lists))


def plays(
    access: LedgerAccess, line: str | None, *, caller: str | None, at: When, known_at: When
) -> "Ringback":
    from domain.terms.bh import mton_commands
    from projections.ringback import ringback

    who = None if caller is None else mton_commands.caller(caller.strip())
    if caller is not None and who is None:
        raise InputError(
            tr('"{caller}" is not a caller. Give a number or a contact\'s name.', caller=caller)
        )
    view = access.view(known_at)
    return ringback(replay(view.timeline(line), view.rules, periods.instant(at)), who)


def _stored_prices(access: LedgerAccess, known_at: When) -> list[PriceList]:
    """A ledger that was named must be there; the default one may be still to come."""
    if access.location == DEFAULT_LEDGER and not database_at(access.location).probe(create=False):
        return []
    return [each for each, _ in access.listed_view(known_at, quiet=True).price_events]

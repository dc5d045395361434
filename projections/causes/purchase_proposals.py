"""Proposals of another flat price: of a plan, an option, a melody, or a month."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from domain.events.price import FINE_PER_MONEY
from domain.money import FENING, Money
from domain.prices.book import PriceBook
from domain.prices.pricelist import Path
from domain.prices.root_cause import PRICE, Change, RootCause
from projections.causes.price_proposals import Proposal
from projections.causes.scoping import Vote, scope_of
from projections.causes.sightings import Purchase, Sighted


def flat_prices(lines: Sequence[Sighted], book: PriceBook) -> Iterator[Proposal]:
    """Plans that all cost more, each by its own amount, are one cause."""
    groups: defaultdict[tuple[str, Path], list[Purchase]] = defaultdict(list)
    for each in (each for line in lines for each in line.purchases):
        groups[each.place.holder[0], each.key].append(each)
    for bought in groups.values():
        yield from _at_prices(bought, _commonest(each for each in bought if each.excess > 0))
        yield from _at_prices(bought, _commonest(each for each in bought if each.excess < 0))


def _at_prices(bought: Sequence[Purchase], prices: dict[Path, Money]) -> Iterator[Proposal]:
    if scope := scope_of(list(_votes(bought, prices))):
        listed = {each.place.holder: each for each in bought}
        changes = tuple(
            Change(holder, (prices[holder] * FINE_PER_MONEY,), (listed[holder].price.fine or 0,))
            for holder in scope.holders
        )
        first = listed[scope.holders[0]]
        yield (RootCause(PRICE, first.key, changes, (), scope.start, scope.end, "", first.clause),)


def _commonest(wrong: Iterable[Purchase]) -> dict[Path, Money]:
    counted = Counter((e.place.holder, max(e.price.amount, e.spent) + e.excess) for e in wrong)
    ranked = reversed(counted.most_common())
    return {holder: price for (holder, price), count in ranked if count > 1 and price >= 0}


def _votes(bought: Sequence[Purchase], prices: dict[Path, Money]) -> Iterator[Vote]:
    for each in bought:
        if (price := prices.get(each.place.holder)) is not None:
            more = max(price, each.spent) - max(each.price.amount, each.spent)
            if more and (not each.excess or abs(each.excess - more) <= bool(each.spent) * FENING):
                yield each.place, bool(each.excess)

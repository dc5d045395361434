"""A number that is called at a lower price, in records that do not name it."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from domain.calendar import NEVER, Instant
from domain.events import facts
from domain.events.enums import Presumed, Topic
from domain.events.price import rounded_up
from domain.line.terms_interface import terms_named
from domain.terms.shared.presuming.clues import Clues, Presumption
from domain.terms.shared.presuming.coverage import paid_units

_MOST_TRIED = 2


def propose(clues: Clues) -> Iterator[Presumption]:
    named = clues.of(facts.FavouriteSet)
    if named and not clues.begins_mid_life:
        return
    cheap = _cheap_calls(clues, named[0].at if named else NEVER)
    for number in sorted(cheap, key=lambda number: -len(cheap[number]))[:_MOST_TRIED]:
        is_new = not clues.has_presumed(Presumed.FAVOURITE, number)
        fits = any(_is_at_its_price(clues, call) for call in cheap[number])
        if is_new and fits and clues.may_be_about_their_number(cheap[number]):
            yield from _entries(clues, number, cheap[number])


def _cheap_calls(clues: Clues, end: Instant) -> dict[str, list[facts.Called]]:
    """Where an allowance is presumed too, a cheap call may be one that we take for free."""
    cheap = defaultdict(list)
    for call, claimed, due in clues.wrong(facts.Called):
        is_cheap = claimed and (claimed < due or not due)
        if is_cheap and call.to and call.at < end and not call.roaming:
            cheap[call.to].append(call)
    return cheap


def _is_at_its_price(clues: Clues, call: facts.Called) -> bool:
    rating = clues.rating_of_wrong(call)
    tariff = clues.edition(call.at).tariff(clues.tariff_name(call.at))
    price = tariff.favourite((rating and rating.network) or "")
    if rating is None or rating.price is None or not price.known:
        return True
    seconds = rounded_up(call.duration, price.first, price.step)
    return paid_units(call, replace(rating, price=price, units=seconds)) is not None


def _entries(clues: Clues, number: str, calls: list[facts.Called]) -> Iterator[Presumption]:
    """It was entered before the records begin, or before its first cheap call."""
    first = clues.fact(facts.FavouriteSet, clues.start.at, to=number, granted=True)
    later = clues.fact(facts.FavouriteSet, calls[0].at - 1, to=number, granted=True)
    cleared = clues.fact(facts.FavouriteSet, calls[-1].at + 1)
    clause = terms_named(clues.line.tariff.terms).clause(Topic.FAVOURITE)
    rating = clues.rating_of_wrong(calls[0])
    clause = clause or (rating.clause if rating else None)
    ways = [(later,), (later, cleared)]
    for entries in ways if clues.has_presumed(Presumed.FAVOURITE) else [(first,), *ways]:
        yield Presumption(Presumed.FAVOURITE, number, entries, clause=clause, values={"to": number})

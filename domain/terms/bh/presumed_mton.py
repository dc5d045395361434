"""mTON that was on, though no record subscribes the line."""

from collections.abc import Iterator

from domain.calendar import DAY_SECONDS, Instant, day_of, months_between, months_later
from domain.events import facts
from domain.events.enums import Event, Kind, Presumed
from domain.terms.shared.presuming.clues import Clues, Presumption

_MTON = "mton"
_MOST_DATES_TRIED = 3


def propose(clues: Clues) -> Iterator[Presumption]:
    is_stated = any(each.item == _MTON for each in clues.of(facts.Opened))
    is_open = clues.begins_mid_life or not clues.lists_orders
    if not is_open or is_stated or clues.has_presumed(Presumed.RUNNING_OPTION, _MTON):
        return
    for due in list(dict.fromkeys(_dates_of_the_fee(clues)))[:_MOST_DATES_TRIED]:
        opening = clues.opening(item=_MTON, until=due)
        yield Presumption(
            Presumed.RUNNING_OPTION, _MTON, (opening,), (), "mton 4", values={"item": _MTON}
        )


def _dates_of_the_fee(clues: Clues) -> Iterator[Instant]:
    """[4, 5] A fee that was taken late, after a top-up, does not give the date. A later one may."""
    start, fee = clues.start.at, clues.edition(clues.start.at).mton.price("fee")
    listed = [
        claim.at
        for claim in clues.of(facts.RenewalClaimed)
        if claim.at >= start
        and (claim.item == _MTON or (not claim.item and claim.charged == fee.amount))
    ]
    for at in listed:
        due = months_later(at, -months_between(day_of(listed[0]), day_of(at)))
        yield max(due if due <= listed[0] + DAY_SECONDS else months_later(due, -1), start)
    if not listed:
        yield from _dates_from_totals(clues)


def _dates_from_totals(clues: Clues) -> Iterator[Instant]:
    gaps = [c.at for c, claimed, due in clues.wrong(facts.BalanceClaimed) if claimed < due]
    yield from gaps[:1]
    if clues.outcomes(Event.REFUSAL, Kind.NOT_SUBSCRIBED) or any(clues.wrong(facts.BillClaimed)):
        yield clues.start.at

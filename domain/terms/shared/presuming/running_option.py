"""An option that was on when the records begin, or was taken in records that list no orders."""

from collections import defaultdict
from collections.abc import Iterator

from domain.calendar import NEVER, Instant, day_of, days_later, month_of, start_of
from domain.events import facts
from domain.events.enums import Event, Kind, Origin, Presumed, Topic
from domain.line.allowances import contents
from domain.line.terms_interface import terms_named
from domain.prices.tariff import Offer
from domain.terms.shared.prepaid import USUAL_DAYS
from domain.terms.shared.presuming.clues import Clues, Presumption, Unsure
from domain.terms.shared.presuming.coverage import Seen, covering, left_at_first, paid_units


def propose(clues: Clues) -> Iterator[Presumption]:
    if clues.lists_orders and not clues.begins_mid_life:
        return
    edition = clues.edition(clues.start.at)
    tariff = edition.tariff(clues.start.tariff)
    for option in edition.options.values():
        if option.is_for(tariff) and not clues.has_presumed(Presumed.RUNNING_OPTION, option.name):
            yield from _Option(clues, option).proposals()


class _Option:
    def __init__(self, clues: Clues, offer: Offer) -> None:
        self._clues, self._offer = clues, offer
        self._terms = terms_named(clues.line.tariff.terms)
        given = contents(offer, Origin.OPTION, NEVER)
        self._covers = covering(given, clues.edition(clues.start.at))
        self._sizes = {each.unit: each.size for each in given}

    def proposals(self) -> Iterator[Presumption]:
        clues, start = self._clues, self._clues.start.at
        free, renewed = self._free_usage(), self._undue_renewals()
        if clues.begins_mid_life and self._was_on(free, renewed):
            yield self._already_on(start)
        if not clues.lists_orders:
            # A renewal on the 1st shows that the option was taken in the month before.
            eve = [start_of(month_of(day_of(at))[0]) - 1 for at in renewed[:1]]
            yield from map(self._taken, [*free[:1], *eve])

    def _was_on(self, free: list[Instant], renewed: list[Instant]) -> bool:
        """Whether anything suggests that it was on when the records begin."""
        clues = self._clues
        if not self._offer.get("monthly"):
            return bool(free) and free[0] < self._end_of(clues.start.at)
        totals = [*clues.wrong(facts.BillClaimed), *clues.wrong(facts.BalanceClaimed)]
        return bool(free or renewed or totals)

    def _free_usage(self) -> list[Instant]:
        free = [record.at for record in self._clues.cheap_signs if self._covers(record)]
        barred = self._clues.outcomes(Event.FINDING, Kind.BARRED_USAGE) * ("kb" in self._sizes)
        return sorted([*free, *(each.at for each in barred if each.item == "data")])

    def _undue_renewals(self) -> list[Instant]:
        offer = self._offer
        return [
            claim.at
            for claim, claimed, due in self._clues.wrong(facts.RenewalClaimed)
            if offer.get("monthly") and not due
            if (claim.item == offer.name if claim.item else claimed == offer.price("price").amount)
        ]

    def _end_of(self, taken: Instant) -> Instant:
        if self._terms.postpaid:
            return start_of(month_of(day_of(taken))[1])
        return days_later(taken, self._offer.get("days", default=USUAL_DAYS))

    def _already_on(self, at: Instant) -> Presumption:
        clues = self._clues
        is_whole_month = self._terms.postpaid and month_of(day_of(at))[0] == day_of(at)
        end = at if is_whole_month else self._end_of(at)
        stated = {} if is_whole_month else self._left_at(at, end)
        opening = clues.opening(at, item=self._offer.name, **stated)
        unsure = Unsure(self._covers, at, end if clues.lists_orders else NEVER)
        return self._presumed(opening, unsure)

    def _left_at(self, at: Instant, end: Instant) -> dict[str, int | None]:
        """Return what the free records show to have been left, as the columns of an `open`."""
        seen = defaultdict(list)
        for record, rating in self._clues.rated:
            if at <= record.at < end and not rating.draws and self._covers(record):
                paid = paid_units(record, rating)
                seen[rating.unit].append(Seen(record.at, rating.unit, rating.units, paid))
        left = {unit: left_at_first(seen[unit], size)[0] for unit, size in self._sizes.items()}
        seconds, kb = left.get("seconds"), left.get("kb")
        return {
            "minutes": seconds and seconds // 60,
            "sms": left.get("sms"),
            "volume": kb and kb * 1024,
        }

    def _taken(self, at: Instant) -> Presumption:
        order = self._clues.fact(facts.OptionOrdered, at, item=self._offer.name, granted=True)
        return self._presumed(order, Unsure(self._covers, at))

    def _presumed(self, fact: facts.Fact, unsure: Unsure) -> Presumption:
        name, clause = self._offer.name, self._terms.clause(Topic.OPTION)
        return Presumption(
            Presumed.RUNNING_OPTION, name, (fact,), (), clause, unsure, {"item": name}
        )

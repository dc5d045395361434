"""An option that was on when the records begin, or was taken in records that list no orders."""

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
        free = [record.at for record in clues.cheap_signs if self._covers(record)]
        if "kb" in self._sizes:
            barred = clues.outcomes(Event.FINDING, Kind.BARRED_USAGE)
            free = sorted([*free, *(each.at for each in barred if each.item == "data")])
        renewed = [
            claim.at
            for claim, claimed, due in clues.wrong(facts.RenewalClaimed)
            if not due
            and (
                claim.item == self._offer.name
                or (not claim.item and claimed == self._offer.price("price").amount)
            )
        ]
        totals = [*clues.wrong(facts.BillClaimed), *clues.wrong(facts.BalanceClaimed)]
        is_monthly = bool(self._offer.get("monthly"))
        suggested = (free and (is_monthly or free[0] < self._end_of(start))) or (
            is_monthly and (renewed or totals)
        )
        if clues.begins_mid_life and suggested:
            yield self._already_on(start)
        if not clues.lists_orders:
            # A renewal on the 1st shows that the option was taken in the month before.
            eve = [start_of(month_of(day_of(at))[0]) - 1 for at in renewed[:1] if is_monthly]
            yield from map(self._taken, [*free[:1], *eve])

    def _end_of(self, taken: Instant) -> Instant:
        if self._terms.postpaid:
            return start_of(month_of(day_of(taken))[1])
        return days_later(taken, self._offer.get("days", default=USUAL_DAYS))

    def _already_on(self, at: Instant) -> Presumption:
        clues, end = self._clues, self._end_of(at)
        seen = [
            Seen(record.at, rating.unit, rating.units, paid_units(record, rating))
            for record, rating in clues.rated
            if at <= record.at < end and not rating.draws and self._covers(record)
        ]
        left = {
            u: left_at_first([e for e in seen if e.unit == u], size)[0]
            for u, size in self._sizes.items()
        }
        seconds, kb = left.get("seconds"), left.get("kb")
        is_whole_month = self._terms.postpaid and month_of(day_of(at))[0] == day_of(at)
        stated = {
            "minutes": seconds and seconds // 60,
            "sms": left.get("sms"),
            "volume": kb and kb * 1024,
        }
        opening = clues.opening(at, item=self._offer.name, **({} if is_whole_month else stated))
        end = at if is_whole_month else end
        return self._presumed(
            opening, Unsure(self._covers, at, end if clues.lists_orders else NEVER)
        )

    def _taken(self, at: Instant) -> Presumption:
        order = self._clues.fact(facts.OptionOrdered, at, item=self._offer.name, granted=True)
        return self._presumed(order, Unsure(self._covers, at))

    def _presumed(self, fact: facts.Fact, unsure: Unsure) -> Presumption:
        name, clause = self._offer.name, self._terms.clause(Topic.OPTION)
        return Presumption(
            Presumed.RUNNING_OPTION, name, (fact,), (), clause, unsure, {"item": name}
        )

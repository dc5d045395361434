"""A prepaid plan that was running, or had lapsed, though no record orders it."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import islice, pairwise

from attrs import evolve

from domain.calendar import DAY_SECONDS, NEVER, Instant, days_later
from domain.events import facts
from domain.events.enums import Event, Free, Kind, Origin, Presumed, Topic
from domain.events.outcomes import Outcome
from domain.line.allowances import contents
from domain.line.terms_interface import terms_named
from domain.money import KM
from domain.prices.tariff import Offer
from domain.terms.shared.prepaid import USUAL_DAYS, Prepaid
from domain.terms.shared.presuming.clues import Clues, Presumption, Unsure
from domain.terms.shared.presuming.coverage import (
    Seen,
    covering,
    defying,
    left_at_first,
    paid_units,
)
from domain.terms.shared.presuming.ended_plan import ENDED, ended_unrecorded

_MOST_ENDS_TRIED = 12


def propose(clues: Clues) -> Iterator[Presumption]:
    if not (clues.has_more_amiss or clues.coverable):
        return
    stated = _stated_plan(clues)
    held = (each.about != ENDED for each in clues.presumed if each.kind == Presumed.RUNNING_PLAN)
    if clues.begins_mid_life and not any(held):
        yield from _at_the_start(clues, stated)
    if not clues.lists_orders:
        yield from _taken_unrecorded(clues)
    yield from ended_unrecorded(clues)


def _stated_plan(clues: Clues) -> facts.Opened | None:
    plans = clues.edition(clues.start.at).plans
    starts = (each for each in clues.of(facts.Opened) if each.at == clues.start.at)
    return next((each for each in starts if each.item in plans), None)


def _at_the_start(clues: Clues, stated: facts.Opened | None) -> Iterator[Presumption]:
    """The first record that speaks of a plan says which it was, or by when it had gone."""
    order, renewal = _first_to_speak(clues)
    first = renewal or order
    if not (stated or first or _is_shown_by_usage(clues)):
        return
    fits = _fits(clues, clues.start.at, first.at if first else NEVER)
    if stated:
        yield from (fit.as_stated(stated, renewal) for fit in fits if fit.name == stated.item)
    elif renewal:
        yield from _before_a_renewal(fits, renewal)
    elif order:
        yield from _before_an_order(clues, fits, order)
    else:
        named = list(_before_a_table(clues, fits))
        yield from named or _from_usage_alone([fit for fit in fits if fit.has_a_sign])


def _first_to_speak(clues: Clues) -> tuple[Outcome | None, facts.RenewalClaimed | None]:
    """Return the first order about a plan, and the first renewal if that is no later."""
    orders = [
        *clues.outcomes(Event.NOTIFIED, Kind.PLAN_ON, Kind.PLAN_OFF),
        *clues.outcomes(Event.REFUSAL, Kind.NO_PLAN),
    ]
    order = min(orders, key=lambda each: each.at, default=None)
    earlier = (each for each in _renewals(clues) if order is None or each.at <= order.at)
    return order, next(earlier, None)


def _before_a_table(clues: Clues, fits: "list[_Fit]") -> Iterator[Presumption]:
    """A later `open` names the plan, and dates the periods before its own too."""
    table = next((each for each in clues.of(facts.Opened) if each.item and each.until), None)
    for fit in fits:
        if table and table.until and table.item == fit.name:
            periods = max((table.until - fit.start) // (fit.days * DAY_SECONDS), 0)
            yield fit.running(days_later(table.until, -fit.days * periods))


def _before_a_renewal(fits: "list[_Fit]", renewal: facts.RenewalClaimed) -> Iterator[Presumption]:
    for fit in fits:
        yield from fit.before(renewal) if fit.is_renewed_by(renewal) else ()


def _before_an_order(clues: Clues, fits: "list[_Fit]", order: Outcome) -> Iterator[Presumption]:
    """A plan had ended when the next was taken, and still ran when it was switched off."""
    if order.kind != Kind.PLAN_ON and not _renewals(clues):
        yield from _from_usage_alone([fit for fit in fits if order.item in (None, fit.name)])
    elif order.kind == Kind.NO_PLAN:
        named = [fit for fit in fits if order.item in (None, fit.name)]
        if best := min(named, key=lambda fit: fit.rank(fit.latest_end), default=None):
            yield best.running(best.latest_end)
    elif fits:
        yield from _ended_by(clues, fits, order)


def _ended_by(clues: Clues, fits: "list[_Fit]", order: Outcome) -> Iterator[Presumption]:
    best = min(fits, key=lambda fit: fit.rank(fit.after_last_free))
    yield best.running(best.after_last_free)
    if order.kind == Kind.PLAN_ON and best.after_last_free > clues.start.at:
        yield best.running_then_ended(is_named=True)


def _taken_unrecorded(clues: Clues) -> Iterator[Presumption]:
    """In records that list no orders, a plan may have been taken at any time."""
    if renewals := _renewals(clues):
        undue = (c for c, _, due in clues.wrong(facts.RenewalClaimed) if not due and c in renewals)
        yield from islice((p for claim in undue for p in _taken_before(clues, claim)), 1)
    elif clues.line.terms.running_plan() is None and _is_shown_by_usage(clues):
        for free in clues.cheap_signs[:1]:
            yield from _from_usage_alone(_fits(clues, free.at, NEVER))


def _taken_before(clues: Clues, claim: facts.RenewalClaimed) -> Iterator[Presumption]:
    """Yield each plan that was bought one period before a renewal that nothing else explains."""
    held = (each for each in clues.all_outcomes if each.event in (Event.RENEWED, Event.LAPSED))
    earlier = [each.item for each in held if each.at <= claim.at]
    before = max((e.at for e in _renewals(clues) if e.at < claim.at), default=clues.start.at)
    for fit in _fits(clues, before, claim.at):
        bought = days_later(claim.at, -fit.days)
        if fit.is_renewed_by(claim) and earlier[-1:] != [fit.name] and bought > before:
            yield _Fit(clues, fit.offer, bought, claim.at, unsure_from=before).running(claim.at)


def _is_shown_by_usage(clues: Clues) -> bool:
    has_more = clues.has_more_amiss or clues.has_presumed(Presumed.RUNNING_PLAN)
    return has_more or len(clues.signs) > 1


def _from_usage_alone(fits: "list[_Fit]") -> Iterator[Presumption]:
    """Nothing dates its renewals, so what was left of it stays unsure throughout."""
    ranked = [(fit.rank(until), until, fit) for fit in fits for until in fit.likely_ends()]
    for _, until, fit in sorted(ranked, key=lambda each: each[0])[:1]:
        yield fit.running(until, is_named=False)
    ended = [(fit.rank_if_ended, place) for place, fit in enumerate(fits) if fit.is_paid_later]
    if ended and min(ended)[0] < min(each[0] for each in ranked):
        yield fits[min(ended)[1]].running_then_ended()


def _renewals(clues: Clues) -> list[facts.RenewalClaimed]:
    plans = clues.edition(clues.start.at).plans
    listed = clues.of(facts.RenewalClaimed)
    return [each for each in listed if each.at >= clues.start.at and each.item in (None, *plans)]


def _fits(clues: Clues, start: Instant, end: Instant) -> "list[_Fit]":
    edition = clues.edition(start)
    tariff = edition.tariff(clues.tariff_name(start))
    return [_Fit(clues, e, start, end) for e in edition.plans.values() if e.is_for(tariff)]


class _Fit:
    """One plan, held against the usage between two times."""

    def __init__(
        self,
        clues: Clues,
        offer: Offer,
        start: Instant,
        end: Instant,
        unsure_from: Instant | None = None,
    ) -> None:
        self.clues, self.offer, self.name, self.start, self.end = (
            clues,
            offer,
            offer.name,
            start,
            end,
        )
        self.days: int = offer.get("days", default=USUAL_DAYS)
        self.latest_end = days_later(start, self.days)
        self._terms = terms_named(clues.edition(start).tariff(clues.tariff_name(start)).terms)
        assert issubclass(self._terms, Prepaid)
        given = contents(offer, Origin.PLAN, NEVER, minutes_to=self._terms.minutes_to)
        self._sizes = {each.unit: each.size for each in given}
        self._unsure = Unsure(covering(given, clues.edition(start)), unsure_from or start, end)

    @cached_property
    def _seen(self) -> tuple[list[Seen], int]:
        """The records that it could cover, and how many free ones it could not."""
        seen, unexplained, unlimited = [], 0, self.offer.get("unlimited", default=())
        for record, rating in self.clues.rated:
            if not self.start <= record.at < self.end or getattr(record, "app", None) in unlimited:
                continue
            if self._unsure.covers(record):
                seen.append(Seen(record.at, rating.unit, rating.units, paid_units(record, rating)))
            else:
                unexplained += rating.free == Free.BARRED or (
                    record.charged == 0 and bool(rating.parts)
                )
        return seen, unexplained

    @cached_property
    def after_last_free(self) -> Instant:
        """The earliest that it can have ended; before the start if nothing was free."""
        free = (
            each.at + 1
            for each in self._seen[0]
            if each.is_free or 0 < (each.paid or 0) < each.units
        )
        return min(max(free, default=self.start - 1), self.latest_end, self.end)

    @property
    def is_paid_later(self) -> bool:
        return any(each.paid and each.at >= self.after_last_free for each in self._seen[0])

    def is_renewed_by(self, claim: facts.RenewalClaimed) -> bool:
        return (
            claim.item == self.name
            if claim.item
            else claim.charged == self.offer.price("price").amount
        )

    def before(self, renewal: facts.RenewalClaimed) -> Iterator[Presumption]:
        """It ran up to its first listed renewal, or had lapsed and was renewed by a top-up."""
        if renewal.at <= self.latest_end + DAY_SECONDS:
            ends = [self._end_shown_by_all(renewal), renewal.at]
            paid, freed = set(), []
            for record, rating in self.clues.rated:  # a renewal may be listed hours after it fell
                if record.at < ends[0] and record.charged and self._unsure.covers(record):
                    paid.add(rating.unit)
                elif (
                    0 < ends[0] - record.at < DAY_SECONDS
                    and rating.unit in paid
                    and self._unsure.covers(record)
                ):
                    freed.append(record.at)
            yield from map(self.running, dict.fromkeys([*ends, *freed[:1]]))
            if not self.is_paid_later:
                return  # no charge shows a lapse
        yield self.running(self.after_last_free, lapses=True)

    @property
    def has_a_sign(self) -> bool:
        """Whether some usage was free, or a balance lost as much as the plan costs."""
        clues, price = self.clues, self.offer.price("price").amount
        gaps = (due - claimed for _, claimed, due in clues.wrong(facts.BalanceClaimed))
        barred = clues.outcomes(Event.FINDING, Kind.BARRED_USAGE)
        return bool(clues.coverable or barred) or any(gap > price - KM for gap in gaps)

    def _end_shown_by_all(self, first: facts.RenewalClaimed) -> Instant:
        """Each later renewal dates it too, and the promptest does so best."""
        later = (each.at for each in _renewals(self.clues) if each.at > first.at)
        ends = [
            days_later(at, -self.days * round((at - first.at) / DAY_SECONDS / self.days))
            for at in later
        ]
        return max(min([first.at, *(e for e in ends if first.at - e < DAY_SECONDS)]), self.start)

    def as_stated(self, stated: facts.Opened, renewal: facts.RenewalClaimed | None) -> Presumption:
        """The records name the plan, and leave open what was left of it or when it ends."""
        if stated.until is None and renewal is None:
            return self.running(min(self.likely_ends(), key=self.rank), needs=1)
        until = stated.until or (renewal.at if renewal else self.latest_end)
        if until > self.latest_end + DAY_SECONDS and not stated.until:
            return self.running(self.after_last_free, lapses=True)
        known = {name: getattr(stated, name) for name in ("minutes", "sms", "volume")}
        self._unsure = self._unsure._replace(
            end=self.start if None not in known.values() else until
        )
        return self.running(until, needs=1, **{k: v for k, v in known.items() if v is not None})

    def likely_ends(self) -> list[Instant]:
        """A plan has renewed where free records follow paid ones."""
        by_unit = defaultdict(list)
        for each in self._seen[0]:
            by_unit[each.unit].append(each)
        pairs = (pair for seen in by_unit.values() for pair in pairwise(seen))
        turns = sorted(later.at for earlier, later in pairs if earlier.paid and later.is_free)
        periods = (max((at - self.start - 1) // (self.days * DAY_SECONDS), 0) for at in turns)
        ends = (days_later(at, -self.days * n) for at, n in zip(turns, periods, strict=True))
        return [*list(dict.fromkeys(ends))[:_MOST_ENDS_TRIED], self.latest_end]

    def rank(self, until: Instant) -> tuple[int, int]:
        """Fewer records that defy it rank first, and then a lower price."""
        seen, wrong = self._seen
        periods: defaultdict[tuple[int, str], list[Seen]] = defaultdict(list)
        for each in seen:
            periods[(each.at - until) // (self.days * DAY_SECONDS), each.unit].append(each)
        for (period, unit), own in periods.items():
            if unit == "kb":  # beyond a plan's data, the rest may be free but slow
                wrong += min(sum(bool(each.paid) for each in own), left_at_first(own)[1])
            elif period < 0:
                wrong += left_at_first(own, self._sizes[unit])[1]
            else:
                wrong += defying(own, self._sizes[unit])
        return wrong, self.offer.price("price").amount

    @property
    def rank_if_ended(self) -> tuple[int, int]:
        """As `rank`, if it never ran again after its last free record."""
        (seen, wrong), end = self._seen, self.after_last_free
        for unit, size in self._sizes.items():
            own = [each for each in seen if each.unit == unit and each.at < end]
            wrong += left_at_first(own, size)[1]
        wrong += sum(each.is_free for each in seen if each.at >= end)
        return wrong, self.offer.price("price").amount

    def running_then_ended(self, *, is_named: bool = False) -> Presumption:
        end = min(self.after_last_free, self.end - 1)
        ran, off = (
            self.running(end + 1, is_named=is_named),
            self.clues.fact(facts.PlanCancelled, end),
        )
        return evolve(ran, facts=(*ran.facts, off), unsure=self._unsure._replace(end=end))

    def running(
        self,
        until: Instant,
        *,
        lapses: bool = False,
        is_named: bool = True,
        needs: int = 2,
        **known: int,
    ) -> Presumption:
        seen = [each for each in self._seen[0] if each.at < until]
        left = {
            unit: left_at_first([each for each in seen if each.unit == unit], size)[0]
            for unit, size in self._sizes.items()
        }
        seconds, kb = left.get("seconds"), left.get("kb")
        stated = {
            "minutes": seconds and -(-seconds // 60),
            "sms": left.get("sms"),
            "volume": kb and kb * 1024,
        }
        return Presumption(
            Presumed.RUNNING_PLAN,
            self.name,
            (self.clues.opening(self.start, item=self.name, until=until, **(stated | known)),),
            clause=self._terms.clause(Topic.LAPSE if lapses else Topic.RENEWAL, self.name),
            unsure=self._unsure,
            values={
                "item": self.name,
                "is_guess": int(not is_named),
                "is_stated": int(needs == 1),
                "lapsed": int(until < self.start),
            },
            needs=needs,
        )

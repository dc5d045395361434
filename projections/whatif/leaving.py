"""What leaving, or switching to another tariff, on a given day would cost."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from attrs import evolve, frozen
from msgspec.structs import replace

from domain.calendar import Instant, day_of, local
from domain.errors import InputError
from domain.events import facts as kinds
from domain.events.enums import Basis, Event, Kind, Stage
from domain.events.facts import Fact
from domain.events.outcomes import Outcome, Penalty, Share
from domain.line.aggregate import Line
from domain.line.timeline import Timeline
from domain.money import Money, plain_km, rounded, to_km
from domain.registry.readings import READINGS
from domain.replay import replay, run
from domain.rules import Rules
from domain.translation import tr
from projections.caveats import NO_START, caveats
from projections.columns import as_date
from projections.summary import summarise
from projections.whatif.choices import tariff_named
from projections.whatif.scenario import SUPPOSED, timeline_of
from projections.wording import words_for
from projections.wording.codes import code_in_words
from projections.wording.describing import describe

_READING = "remaining_minimums"
_ANY_SUBSIDY: Money = 10**15  # so high that the remaining minimums are always the lesser


@frozen
class RemainingMonth:
    period: str
    days: int
    of: int
    minimum: Decimal | None
    amount: Decimal | None


@frozen(kw_only=True)
class Leaving:
    """An amount that is None is unknown, or for `subsidy` and `remaining_minimums` has no part."""

    line: str
    at: datetime
    tariff: str | None
    to: str | None  # the new tariff, if the line stays
    refused: str | None
    commitment_ends: date | None  # the first day free of it; None if none is running
    cost: Decimal | None  # the penalty, and the instalments that fall due
    penalty: Decimal | None
    rule: str  # in words
    clause: str | None
    subsidy: Decimal | None
    remaining_minimums: Decimal | None
    months: tuple[RemainingMonth, ...]
    by_reading: dict[str, Decimal]  # the penalty under another reading, where it differs
    instalments: Decimal
    final_bill: Decimal | None
    balance: Decimal | None  # afterwards
    forfeited: tuple[str, ...]
    caveats: tuple[str, ...]
    most_cost: Decimal | None = None  # where `cost` is unknown for want of the subsidy


def leaving(timeline: Timeline, rules: Rules, at: Instant, to: str | None = None) -> Leaving:
    """The facts up to `at`, and then a `terminate`, or with `to` a `switch`."""
    as_recorded = _leaving(timeline, rules, at, to)
    if rules.whole or as_recorded.refused or not any(map(_lacks_subsidy, timeline.facts)):
        return as_recorded
    facts = [replace(f, subsidy=_ANY_SUBSIDY) if _lacks_subsidy(f) else f for f in timeline.facts]
    at_most = _leaving(timeline.with_timeline(facts), rules, at, to)
    if at_most.penalty == as_recorded.penalty:
        return as_recorded
    return evolve(
        at_most,
        cost=None,
        most_cost=at_most.cost,
        penalty=None,
        rule=tr("The records do not give the subsidy, so it is at most the remaining minimums."),
        subsidy=None,
        by_reading={},
        final_bill=None,
        balance=None,
    )


def _lacks_subsidy(fact: Fact) -> bool:
    return isinstance(fact, kinds.Committed) and fact.subsidy is None and fact.discount is None


def _leaving(timeline: Timeline, rules: Rules, at: Instant, to: str | None) -> Leaving:
    to = to and tariff_named(to, rules.prices, rules.prices.at(at))
    facts, set_aside = _facts_until(timeline, at, switching=bool(to))
    before = replay(timeline_of(timeline.number, facts, rules), rules, at)
    _check(timeline, before, to)
    order = _order(timeline, before.number, at, to)
    supposed = timeline_of(timeline.number, [*facts, order], rules)
    after, outcomes = _result(supposed, rules, order)
    charge, penalty = _penalty(outcomes)
    working = charge.working if charge and isinstance(charge.working, Penalty) else None
    instalments = _instalments(outcomes)
    commitment, state = summarise(before).commitment, summarise(after)
    report = Leaving(
        line=before.number,
        at=local(at),
        tariff=before.tariff_name,
        to=to,
        refused=None,
        commitment_ends=commitment.ends if commitment else None,
        cost=None if penalty is None else plain_km(penalty + instalments),
        penalty=_km(penalty),
        rule=_rule(working, penalty, before, after),
        clause=charge.clause if charge else None,
        subsidy=None,
        remaining_minimums=None,
        months=(),
        by_reading=_by_reading(supposed, rules, order, penalty) if commitment else {},
        instalments=plain_km(instalments),
        final_bill=_final_bill(outcomes),
        balance=state.balance if state.complete else None,
        forfeited=_forfeited(outcomes, rules),
        caveats=(*_supposed(timeline, at, set_aside, after), *caveats(after)),
    )
    return _if_refused(_with_working(report, working), outcomes)


def _order(timeline: Timeline, number: str, at: Instant, to: str | None) -> Fact:
    seq = max(fact.seq for fact in timeline.recorded) + 1
    if to:
        return kinds.Switched(at=at, line=number, seq=seq, file=SUPPOSED, tariff=to)
    return kinds.Terminated(at=at, line=number, seq=seq, file=SUPPOSED)


def _instalments(outcomes: list[Outcome]) -> Money:
    return sum(each.amount or 0 for each in outcomes if each.kind == Kind.INSTALMENT)


def _final_bill(outcomes: list[Outcome]) -> Decimal | None:
    bill = next((each for each in outcomes if each.event == Event.BILL), None)
    return _km(bill.amount) if bill and bill.basis != Basis.UNKNOWN else None


def _forfeited(outcomes: list[Outcome], rules: Rules) -> tuple[str, ...]:
    words = words_for(rules.prices)
    return tuple(describe(each, words) for each in outcomes if each.event == Event.FORFEITED)


def _with_working(report: Leaving, working: Penalty | None) -> Leaving:
    if working is None:
        return report
    return evolve(
        report,
        subsidy=_km(working.subsidy),
        remaining_minimums=_km(working.remaining),
        months=tuple(map(_month, working.shares)),
    )


def _if_refused(report: Leaving, outcomes: list[Outcome]) -> Leaving:
    refusal = next((each for each in outcomes if each.event == Event.REFUSAL), None)
    if refusal is None:
        return report
    return evolve(
        report,
        refused=describe(refusal),
        cost=None,
        penalty=None,
        rule=tr("The order is refused."),
        clause=refusal.clause,
    )


def _facts_until(
    timeline: Timeline, at: Instant, *, switching: bool
) -> tuple[list[Fact], list[Fact]]:
    """The supposed order takes the place of the real end, or of a real switch on that day."""
    facts = [fact for fact in timeline.facts if fact.at <= at]
    turns = [fact for fact in facts if isinstance(fact, kinds.Started | kinds.Terminated)]
    aside: list[Fact] = [fact for fact in turns[-1:] if isinstance(fact, kinds.Terminated)]
    if switching:
        switches = [fact for fact in facts if isinstance(fact, kinds.Switched)]
        aside += [fact for fact in switches if day_of(fact.at) == day_of(at)]
    gone = {fact.seq for fact in aside}
    return [fact for fact in facts if fact.seq not in gone], aside


def _check(timeline: Timeline, before: Line, to: str | None) -> None:
    if not any(isinstance(fact, kinds.Started) for fact in timeline.facts):
        raise InputError(tr(NO_START))
    day = local(before.now).date()
    if before.stage != Stage.RUNNING:
        raise InputError(tr("The line was not yet in service on {day}. Give a later day.", day=day))
    if to == before.tariff_name:
        raise InputError(
            tr("The line is already on {to} on {day}. Name another tariff.", to=to, day=day)
        )


def _result(supposed: Timeline, rules: Rules, order: Fact) -> tuple[Line, list[Outcome]]:
    replayed = run(supposed, rules, order.at)
    return replayed.line, [each for each in replayed.trace.outcomes if order.seq in each.causes]


def _penalty(outcomes: list[Outcome]) -> tuple[Outcome | None, Money | None]:
    """Its outcome, and its amount if that is known."""
    for outcome in outcomes:
        if outcome.event == Event.CHARGE and outcome.kind == Kind.PENALTY:
            return outcome, outcome.amount
        if outcome.kind == Kind.UNPRICED and outcome.own:
            return outcome, None
    return None, 0


def _rule(working: Penalty | None, penalty: Money | None, before: Line, after: Line) -> str:
    if working and working.subsidy:
        rule = tr("The lesser of the subsidy and the remaining minimums")
        if working.remaining is None:
            return tr(
                "{rule}, so {subsidy} KM at most.", rule=rule, subsidy=plain_km(working.subsidy)
            )
        lesser = tr("subsidy") if working.subsidy <= working.remaining else tr("remaining minimums")
        return tr("{rule}: here the {lesser}.", rule=rule, lesser=lesser)
    if working:
        return tr("The remaining minimums, without the discount.")
    if penalty is None:
        return tr("With a minimum unknown, it cannot be told whether this is a downgrade.")
    if (commitment := summarise(before).commitment) is None:
        return tr("The records show no commitment that is running.")
    if summarise(after).commitment:
        return tr("The new minimum is not lower, so the commitment goes on.")
    if commitment.subsidy or commitment.discount:
        return tr("No minimum of the commitment remains.")
    return tr("The commitment came with no subsidy or discount.")


def _month(share: Share) -> RemainingMonth:
    amount = rounded(share.price.exact * share.days / share.of)
    known = to_km(amount) if share.price.known else None
    return RemainingMonth(share.period, share.days, share.of, share.price.km, known)


def _by_reading(
    supposed: Timeline, rules: Rules, order: Fact, penalty: Money | None
) -> dict[str, Decimal]:
    found = {}
    for value in READINGS[_READING].values:
        _, other = _penalty(_result(supposed, rules.with_reading(_READING, value), order)[1])
        if other is not None and other != penalty:
            found[f"{_READING}={value}"] = plain_km(other)
    return found


def _supposed(timeline: Timeline, at: Instant, aside: list[Fact], after: Line) -> Iterator[str]:
    for fact in aside:
        yield tr(
            "The real {event} of {at} is set aside.",
            event=code_in_words(fact.event),
            at=local(fact.at).date(),
        )
    last = day_of(timeline.facts[-1].at)
    if last < day_of(at):
        yield (
            tr(
                "Assumed: nothing is used, ordered or paid after the last record, of {last}. "
                "Whatever falls due meanwhile is in the balance.",
                last=as_date(last),
            )
        )
    if after.late:
        yield tr("Roaming that has not yet reached the operator is not in these figures.")


def _km(amount: Money | None) -> Decimal | None:
    return None if amount is None else plain_km(amount)

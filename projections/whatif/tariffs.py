"""The same usage on other tariffs and plans, cheapest first."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from attrs import evolve, frozen

from domain.calendar import Instant, local
from domain.errors import InputError
from domain.events import facts as kinds
from domain.line.timeline import Timeline
from domain.rules import Rules
from domain.terms.assumptions import ASSUMPTIONS
from domain.translation import tr
from projections.caveats import NO_START, assumed, caveats
from projections.whatif.choices import Choice, choices
from projections.whatif.costing import Alternative, as_it_was, costed
from projections.whatif.scenario import Scenario

_STATUSES = ("ranked", "incomplete", "barred", "refused")
_ABOUT_BALANCE = ("opening_zero", "opening_unknown", "restated", "new_subscription")


@frozen(kw_only=True)
class TariffComparison:
    line: str
    start: datetime
    end: datetime
    actual: Alternative
    alternatives: tuple[Alternative, ...]  # the ranked ones first, from the cheapest
    cheapest: str | None  # of the ranked ones
    caveats: tuple[str, ...]


def on_other_tariffs(
    timeline: Timeline,
    rules: Rules,
    names: Sequence[str] = (),
    start: Instant | None = None,
    end: Instant | None = None,
) -> TariffComparison:
    """With a `start` while the line runs, it switches then. Else it begins on the alternative."""
    scenario = Scenario(timeline, rules, *_period(timeline, start, end))
    if scenario.tariff is None:
        raise InputError(tr("The line was not in service in that period. Check --from and --to."))
    tried = choices(names, scenario.tariff, rules.prices, scenario.edition)
    actual, alternatives = as_it_was(scenario), []
    said, billed = caveats(scenario.actual.line), bool(scenario.actual.line.bills)
    for choice in tried:
        replayed = scenario.on(choice)
        alternative = costed(scenario, choice, replayed)
        if alternative.cost is not None:
            said, billed = said + caveats(replayed.line), billed or bool(replayed.line.bills)
            if actual.cost is not None:
                alternative = evolve(alternative, saving=actual.cost - alternative.cost)
        alternatives.append(alternative)
    alternatives.sort(key=lambda a: (_STATUSES.index(a.status), a.cost or 0, a.slowed_kb))
    needless = {assumed(ASSUMPTIONS[name]) for name in _ABOUT_BALANCE}
    said = [*_supposed(scenario, tried, billed), *_unranked(scenario, alternatives), *said]
    return TariffComparison(
        line=scenario.actual.line.number,
        start=local(scenario.start),
        end=local(scenario.end),
        actual=actual,
        alternatives=tuple(alternatives),
        cheapest=next((each.name for each in alternatives if each.status == "ranked"), None),
        caveats=tuple(sentence for sentence in dict.fromkeys(said) if sentence not in needless),
    )


def _period(
    timeline: Timeline, start: Instant | None, end: Instant | None
) -> tuple[Instant, Instant]:
    """By default to the last use or order: a later payment must not add a month with no usage."""
    first = next((fact.at for fact in timeline.facts if isinstance(fact, kinds.Started)), None)
    if first is None:
        raise InputError(tr(NO_START))
    if end is None:
        end = max(f.at for f in timeline.facts if f.rank not in (kinds.CLAIM, kinds.MONEY_IN))
    start = max(first, start or first)
    if start > end:
        raise InputError(
            tr(
                "The period would begin on {start} and end on {end}. Check --from and --to.",
                start=local(start).date(),
                end=local(end).date(),
            )
        )
    return start, end


def _supposed(scenario: Scenario, tried: list[Choice], billed: bool) -> Iterator[str]:
    if scenario.is_switch:
        how = tr(
            "takes the tariff on {start}, with what leaving then costs",
            start=local(scenario.start).date(),
        )
    else:
        how = tr("has the tariff from its first record")
    yield tr(
        "Assumed: the line {how}, and keeps it. Its usage and other orders stay the same.", how=how
    )
    if any(map(scenario.tops_up, tried)):
        yield (
            tr(
                "Assumed: a prepaid line is topped up as needed, so a plan never lapses. "
                "Each renewal counts in full, the last too."
            )
        )
    if any(scenario.keeps_topups(choice) for choice in tried):
        yield tr(
            "Assumed: where only the prepaid tariff changes, plans and top-ups stay as recorded."
        )
    if billed:
        yield tr("A postpaid month counts with its whole bill, even if the period ends earlier.")
    if scenario.began_with_plan:
        yield (
            tr(
                "The plan that was running at the start was paid for earlier and is not in "
                "the cost. Any other plan is bought then."
            )
        )


def _unranked(scenario: Scenario, alternatives: list[Alternative]) -> Iterator[str]:
    lacking = [each.tariff or "" for each in alternatives if each.status == "incomplete"]
    if operators := dict.fromkeys(scenario.edition.tariff(name).operator for name in lacking):
        commands = ", ".join(f"`tefter prices template {name}`" for name in operators)
        yield (
            tr(
                "What lacks a price is not ranked, and may be cheaper or dearer than the "
                "rest: what the operator charged on one tariff is no price on another. Fill "
                "in {commands} and pass it with --prices.",
                commands=commands,
            )
        )

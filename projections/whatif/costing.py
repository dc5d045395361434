"""What one replay cost over a period, and whether that can be set beside another's cost."""

from collections import Counter
from collections.abc import Container, Iterator
from decimal import Decimal

from attrs import frozen

from domain.calendar import local
from domain.events import facts as kinds
from domain.events.enums import Basis, Event, Free, Kind
from domain.events.facts import Fact
from domain.events.outcomes import Outcome, Rating
from domain.events.price import weakest
from domain.line.state import LateCharge
from domain.money import plain_km, to_km
from domain.replay import Run
from domain.translation import tr
from projections.whatif.choices import NO_PLAN, Choice
from projections.whatif.scenario import SUPPOSED, Scenario
from projections.wording.describing import describe
from projections.wording.language import Language
from projections.wording.outcome_words import objection as in_words

# Usage that these orders would have covered is priced instead, so nothing is lost with them.
_DISPENSABLE = (
    kinds.OptionOrdered, kinds.OptionCancelled, kinds.UssdDialled, kinds.FavouriteSet,
    kinds.PlanCancelled, kinds.LimitLifted, kinds.LimitRequested, kinds.LimitGranted,
    kinds.LimitDenied, kinds.Exempted,
)  # fmt: skip
_NAMED = 2
_WORDS = Language()


@frozen(kw_only=True)
class Alternative:
    """Only a ranked one has a `cost`: the `charges` of the others are a part of theirs."""

    name: str
    tariff: str | None
    plan: str | None
    status: str  # ranked, incomplete, barred or refused
    cost: Decimal | None
    saving: Decimal | None = None  # against the history as it was
    charges: dict[str, Decimal]
    basis: str
    missing: tuple[str, ...]
    slowed_kb: int  # data that cost nothing because it was slowed
    reason: str | None  # why it is not ranked
    notes: tuple[str, ...]


def as_it_was(scenario: Scenario) -> Alternative:
    return _costed(scenario, scenario.actual, tr("as it was"), None, None, [])


def costed(scenario: Scenario, choice: Choice, replayed: Run) -> Alternative:
    refused = [
        (replayed.timeline.by_seq[each.causes[0]], each)
        for each in _outcomes(scenario, replayed)
        if each.event == Event.REFUSAL and each.causes
    ]
    plans = scenario.edition.plans.keys()
    needed = [each for fact, each in refused if _is_needed(fact, each, plans)]
    objection = _objection(scenario, choice, at_end=False)
    if needed and not objection:
        order = replayed.timeline.by_seq[needed[0].causes[0]]
        objection = _cited(
            tr("{needed}. The order: {order}", needed=describe(needed[0]), order=describe(order)),
            needed[0],
        )
    notes = []
    if dropped := Counter(each.item or fact.event for fact, each in refused if each not in needed):
        notes.append(tr("without {dropped}", dropped=", ".join(dropped)))
    if not objection and _objection(scenario, choice, at_end=True):
        notes.append(tr("no longer offered"))
    return _costed(scenario, replayed, choice.name, choice, objection, notes)


def _is_needed(fact: Fact, refusal: Outcome, plans: Container[str | None]) -> bool:
    if isinstance(fact, kinds.UssdDialled) and refusal.item in plans:
        return True  # the code of a plan
    return fact.file == SUPPOSED or not isinstance(fact, _DISPENSABLE)


def _objection(scenario: Scenario, choice: Choice, *, at_end: bool) -> str | None:
    if choice.tariff == scenario.tariff:
        return None
    outcomes = scenario.taking(choice, scenario.end if at_end else scenario.start).trace.outcomes
    found = (each for each in outcomes if each.kind in (Kind.TARIFF_CLOSED, Kind.NOT_ELIGIBLE))
    return next(
        (_cited(tr("Refused: {each}", each=in_words(each, _WORDS)), each) for each in found), None
    )


def _costed(
    scenario: Scenario,
    replayed: Run,
    name: str,
    choice: Choice | None,
    objection: str | None,
    notes: list[str],
) -> Alternative:
    outcomes, late = _outcomes(scenario, replayed), replayed.line.late
    charges, used = _charges(outcomes, late), _ratings(scenario, replayed)
    missing = _missing_prices(outcomes, late)
    status, reason = _standing(outcomes, objection, missing)
    if choice is None and any(each.kind == Kind.OVER_LIMIT for each in outcomes):
        # It did happen, so it has a cost, whatever the limit should have done.
        status, reason = _standing([], None, missing)
        notes = [*notes, tr("past the spend limit")]
    slowed = sum(r.uncovered for r in used if r.free == Free.THROTTLED)
    return Alternative(
        name=name,
        tariff=choice and choice.tariff,
        plan=choice.plan if choice and choice.plan != NO_PLAN else None,
        status=status,
        cost=to_km(sum(charges.values())) if status == "ranked" else None,
        charges={kind: to_km(amount) for kind, amount in charges.items() if amount},
        basis=Basis.UNKNOWN if missing else _basis(outcomes, used, late),
        missing=tuple(missing),
        slowed_kb=slowed,
        reason=reason,
        notes=(*_notes(outcomes, slowed, charges[Kind.PENALTY]), *notes),
    )


def _charges(outcomes: list[Outcome], late: list[LateCharge]) -> Counter[str]:
    charges: Counter[str] = Counter()
    for outcome in outcomes:
        if outcome.event == Event.CHARGE:
            charges[outcome.kind or ""] += outcome.amount or 0
    for charge in late:
        charges[charge.kind] += charge.amount
    return charges


def _ratings(scenario: Scenario, replayed: Run) -> list[Rating]:
    ratings, facts = replayed.trace.ratings, replayed.timeline.facts
    return [ratings[f.seq] for f in facts if f.at >= scenario.start and f.seq in ratings]


def _missing_prices(outcomes: list[Outcome], late: list[LateCharge]) -> list[str]:
    lacked = [each.item for each in outcomes if each.kind == Kind.UNPRICED]
    return sorted({name for name in (*lacked, *(each.missing for each in late)) if name})


def _basis(outcomes: list[Outcome], used: list[Rating], late: list[LateCharge]) -> Basis:
    bases = {each.basis for each in outcomes if each.event == Event.CHARGE and each.basis}
    bases |= {rating.basis for rating in used} | {each.basis for each in late}
    return weakest(*bases - {Basis.STATED, Basis.UNKNOWN})


def _outcomes(scenario: Scenario, replayed: Run) -> list[Outcome]:
    """Those of the period: after what all alternatives share, and up to the last month's bill."""
    outcomes = replayed.trace.outcomes[scenario.shared :]
    bills = [place for place, each in enumerate(outcomes) if each.event == Event.BILL]
    return outcomes[: bills[-1] + 1] if replayed.line.period and bills else outcomes


def _standing(
    outcomes: list[Outcome], objection: str | None, missing: list[str]
) -> tuple[str, str | None]:
    if objection:
        return "refused", objection
    # A suspension on request or for debt is in the facts, and the same on every tariff.
    barred = [e for e in outcomes if e.kind == Kind.BARRED_USAGE and e.item in ("data", "limit")]
    if barred and barred[0].item == "data":
        records = _WORDS.count(len(barred), "record")
        return "barred", _cited(
            tr("No data is served without a plan: {records}", records=records), barred[0]
        )
    if stopped := [each for each in outcomes if each.kind == Kind.OVER_LIMIT] + barred:
        day = local(stopped[0].at).date()
        return "barred", _cited(
            tr("The spend limit would have stopped the line on {day}", day=day), stopped[0]
        )
    if missing:
        more = (
            tr(" and {missing} more", missing=len(missing) - _NAMED)
            if len(missing) > _NAMED
            else ""
        )
        return "incomplete", tr(
            "No price for {missing}{more}", missing=", ".join(missing[:_NAMED]), more=more
        )
    return "ranked", None


def _cited(text: str, outcome: Outcome) -> str:
    return f"{text} [{outcome.clause}]" if outcome.clause else text


def _notes(outcomes: list[Outcome], slowed: int, penalty: int) -> Iterator[str]:
    if slowed:
        yield tr("{slowed} slowed", slowed=_WORDS.volume(slowed))
    if penalty:
        yield tr("with a penalty of {penalty}", penalty=plain_km(penalty))
    if lapses := sum(each.event == Event.LAPSED and each.kind == Kind.PLAN for each in outcomes):
        yield tr("plan lapsed {times}", times=_WORDS.count(lapses, "time"))
    if any(each.kind == Kind.OVERDRAWN for each in outcomes):
        yield tr("needs more top-ups")

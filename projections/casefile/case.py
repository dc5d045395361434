"""All that a case file says about a line, apart from where its records came from."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from domain.calendar import Instant, day_of, local
from domain.errors import InputError
from domain.events import facts as kinds
from domain.events.enums import Kind
from domain.events.facts import Fact
from domain.events.price import BASES as FIRMEST_FIRST
from domain.line.timeline import Timeline
from domain.money import to_km
from domain.registry.operators import OPERATORS
from domain.replay import Run, run
from domain.rules import TERMS_IN_FORCE, Rules
from domain.terms.assumptions import ASSUMPTIONS
from domain.translation import tr
from projections.bill import carried_out, holder
from projections.booking import Books
from projections.casefile.chart import Chart, charges_from, chart
from projections.casefile.points import AnnexRow, Objection, Point, Points, rests_on
from projections.casefile.timeline import Timelines, timelines
from projections.caveats import (
    NO_START,
    OF_BASES,
    RANGES_WHEN_RECONCILED,
    assumed,
    missing_prices,
    never_started,
)
from projections.complaints.scope import Scope
from projections.history import history
from projections.reconcile.reconciliation import (
    Difference,
    LineReconciliation,
    ReadingEffect,
)
from projections.reconcile.verdict import Examined, examine_subscription
from projections.reconcile.window import Window
from projections.verdict.amounts import overcharged_by
from projections.verdict.line_verdict import FaultGroup, Verdict, verdict_of
from projections.verdict.reservations import ReadingGaps
from projections.wording import Language
from projections.wording.labels import BASES
from projections.wording.price_keys import price_named
from projections.wording.terms_words import translated_reading


class ReadingRow(NamedTuple):
    question: str
    taken: str
    other: str
    effect: ReadingEffect


class BasisRow(NamedTuple):
    name: str
    overcharged: Decimal
    charges: Decimal


class Case(NamedTuple):
    line: str
    operators: list[str]
    tariffs: list[str]
    holder: str | None
    first: datetime
    last: datetime
    found: LineReconciliation
    run: Run  # with the presumed facts
    verdict: Verdict
    chart: Chart
    complete: bool
    points: list[Point]  # one for each cause, those against the subscriber first
    annex: list[AnnexRow]  # empty where the points show every difference
    objections: list[Objection]
    readings: list[ReadingRow]
    bases: list[BasisRow]
    doubts: list[str]
    timelines: Timelines
    records: dict[str, Fact]  # by reference
    unchecked: set[int]  # the `seq` of each of the operator's figures that could not be checked
    owed_besides: Decimal  # on records other than those that the case is about

    def record(self, reference: str | None) -> Fact | None:
        return self.records.get(reference or "")

    def covers(self, month: str) -> bool:
        return f"{self.first:%Y-%m}" <= month <= f"{self.last:%Y-%m}"


def case(
    facts: Timeline,
    rules: Rules,
    words: Language,
    start: Instant | None,
    end: Instant | None,
    gaps: ReadingGaps | None = None,
    about: Sequence[Fact] | None = None,
) -> Case:
    """The whole subscription is replayed, since a bill or a refund may come after the period.

    With `about`, the case is of those records alone.
    """
    plain = run(facts, rules)
    first, last = covered_period(plain, start, end)
    examined = examine_subscription(plain.timeline, rules, window=Window.between(start, end))
    in_all, replayed = examined.reconciled, examined.run
    found = in_all if about is None else Scope(replayed.timeline, about).of(in_all)
    line, verdict = replayed.line, verdict_of(found, words, gaps or ReadingGaps())
    shown = _widened(first, last, found, replayed)
    groups = [*verdict.against, *verdict.favours]
    numbers = _numbers_of_causes(groups)
    events = history(replayed, Books.of(()), words, start and shown[0], end and shown[1])
    tariffs, points = _tariffs(replayed, first, last), Points(replayed, words)
    elsewhere = _differences_elsewhere(examined, found, last)
    return Case(
        line.number,
        _operators(tariffs, rules, last),
        list(map(words.title, tariffs)),
        holder(replayed, last),
        local(first),
        local(last),
        found,
        replayed,
        verdict,
        chart(replayed, found, elsewhere, numbers, *shown, words),
        not line.missing,
        list(map(points.point, groups)),
        points.annex(groups) if len(found.differences) > len(groups) else [],
        list(points.objections(verdict.contestable)),
        [_reading(effect, rules) for effect in found.by_reading],
        _bases(replayed, found, *shown, words),
        [*_doubts(replayed, words), *found.notes],
        timelines(replayed, events, numbers, _bills_worked_out(examined), words),
        points.records,
        {each.claim.seq for each in examined.found.comparison.skipped},
        in_all.owed - found.owed,
    )


def _numbers_of_causes(groups: list[FaultGroup]) -> dict[str | None, int]:
    return {each.reference: group.number for group in groups for each in group.differences}


def _widened(
    first: Instant, last: Instant, found: LineReconciliation, replayed: Run
) -> tuple[Instant, Instant]:
    """A month's bill is dated after it."""
    moments = [int(each.at.timestamp()) for each in found.differences]
    moments += [bill.at for bill in replayed.line.bills if bill.at == last + 1]
    return min([first, *moments]), max([last, *moments])


def _differences_elsewhere(
    examined: Examined, found: LineReconciliation, last: Instant
) -> list[Difference]:
    """Return those that are no part of the case, but are in the operator's balance all the same."""
    reported = {(each.at, each.reference) for each in found.differences}
    so_far = examined.within(Window(end=last)).differences
    return [each for each in so_far if (each.at, each.reference) not in reported]


def _bills_worked_out(examined: Examined) -> set[str]:
    """Return the months for which the operator's bill could be held against the replay's."""
    claims = [e for e in examined.found.comparison.checked if isinstance(e, kinds.BillClaimed)]
    invoiced = {each.period for each in examined.reconciled.invoices}
    return {each.period for each in claims} - invoiced


def _operators(tariffs: list[str], rules: Rules, at: Instant) -> list[str]:
    operators = (rules.prices.at(at).tariff(name).operator for name in tariffs)
    return [OPERATORS[name].name for name in dict.fromkeys(operators) if name]


def covered_period(
    replayed: Run, start: Instant | None, end: Instant | None
) -> tuple[Instant, Instant]:
    """Return the part of the period that the records cover. With none, there is no case."""
    line, facts = replayed.line, replayed.timeline.facts
    if never_started(line):
        raise InputError(tr(NO_START))
    if not facts:
        raise InputError(
            tr("Every fact on {line} is voided, so there is no case to make.", line=line.number)
        )
    first, last = max(start or 0, facts[0].at), min(end or line.now, line.now)
    if first > last:
        raise InputError(
            tr(
                "The records of {line} run from {first} to {last}, and hold nothing of that "
                "period. Add its records, or choose another.",
                line=line.number,
                first=local(facts[0].at).date(),
                last=local(line.now).date(),
            )
        )
    return first, last


def _tariffs(replayed: Run, first: Instant, last: Instant) -> list[str]:
    changes = carried_out(replayed, (kinds.Started, kinds.Switched), last)
    held = [fact for fact in changes if fact.at <= first][-1:]
    held += [fact for fact in changes if fact.at > first]
    return list(dict.fromkeys(getattr(fact, "tariff", "") for fact in held))


def _reading(effect: ReadingEffect, rules: Rules) -> ReadingRow:
    name, value = effect.reading.split("=")
    point = translated_reading(name)
    return ReadingRow(
        point.question, point.values[rules.readings[name]], point.values[value], effect
    )


def _bases(
    replayed: Run, found: LineReconciliation, first: Instant, last: Instant, words: Language
) -> list[BasisRow]:
    by_basis = _charges_by_basis(replayed, first, last)
    charges = {words.term(BASES, basis): by_basis[basis] for basis in FIRMEST_FIRST}
    differences: dict[str, list[Difference]] = {name: [] for name in charges}
    for each in found.differences:
        differences.setdefault(rests_on(each, words), []).append(each)
    rows = (
        BasisRow(name, overcharged_by(own), to_km(charges.get(name, 0)))
        for name, own in differences.items()
    )
    return [row for row in rows if row.overcharged or row.charges]


def _charges_by_basis(replayed: Run, first: Instant, last: Instant) -> Counter[str | None]:
    charges: Counter[str | None] = Counter()
    for outcome in charges_from(replayed, first):
        if outcome.at <= last and outcome.kind != Kind.ROUNDING:
            charges[outcome.basis] += outcome.amount or 0
    return charges


def _doubts(replayed: Run, words: Language) -> Iterator[str]:
    line = replayed.line
    yield from (tr(caveat) for basis, caveat in OF_BASES.items() if basis in line.bases)
    if missing := missing_prices(line):
        names = words.listing(price_named(key, words) for key in missing)
        yield tr(
            "No price is known for {names}, so totals by the terms leave that out.", names=names
        )
    has_balances = any(isinstance(e, kinds.BalanceClaimed) for e in replayed.timeline.beside_usage)
    is_on_account = line.bills or line.period is not None  # such a line affords every order
    idle = {"opening_unknown"} if is_on_account and not has_balances else set()
    for name in sorted(line.assumptions - RANGES_WHEN_RECONCILED - idle):
        yield assumed(ASSUMPTIONS[name])
    for terms, since in line.first_under.items():
        if terms in TERMS_IN_FORCE and day_of(since) < TERMS_IN_FORCE[terms][1].toordinal():
            title, day = TERMS_IN_FORCE[terms]
            yield tr(
                "The {terms} terms are in force from {day}, and earlier events are judged by them "
                "too.",
                terms=title,
                day=words.day(day),
            )

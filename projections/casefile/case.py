"""All that a case file says about a line, apart from where its records came from."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from domain.calendar import Instant, day_of, local
from domain.errors import InputError
from domain.events import facts as kinds
from domain.line.timeline import Timeline
from domain.money import to_km
from domain.prices.price import BASES as FIRMEST_FIRST
from domain.replay import Run, run
from domain.rules import TERMS_IN_FORCE, Rules
from domain.translation import tr
from projections.bill import carried_out, holder
from projections.booking import Books
from projections.casefile.chart import Chart, charges_from, chart
from projections.casefile.conclusion import Conclusion, against, conclusion
from projections.casefile.phrases import REMARKS
from projections.casefile.points import Objection, Point, Points
from projections.casefile.timeline import Row, timeline
from projections.caveats import NO_START, missing_prices, never_started
from projections.history import history
from projections.reconcile.reconciliation import LineReconciliation, ReadingEffect, Unchecked
from projections.reconcile.verdict import reconcile_run
from projections.wording import Language, verdicts
from projections.wording.labels import BASES
from projections.wording.price_keys import price_named
from projections.wording.terms_words import assumption_text, translated_reading

_OPERATORS = {"mtel": "Mtel", "eronet": "HT Eronet", "novotel": "novotel", "bh": "BH Telecom"}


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
    conclusion: Conclusion
    chart: Chart
    complete: bool
    points: list[Point]
    objections: list[Objection]
    readings: list[ReadingRow]
    bases: list[BasisRow]
    doubts: list[str]
    unchecked: list[tuple[str, Unchecked]]
    timeline: list[Row]
    folded: bool
    balance_known: bool


def case(
    facts: Timeline,
    rules: Rules,
    words: Language,
    start: Instant | None,
    end: Instant | None,
    *,
    unfinished: bool = False,
) -> Case:
    """The whole history is replayed, since a bill for the period may be dated after it."""
    replayed = run(facts, rules)
    line = replayed.line
    first, last = _period(replayed, start, end)
    found = reconcile_run(replayed, rules, start=start, end=end)
    before = start and reconcile_run(replayed, rules, readings=False, end=start - 1)
    reported = {(each.at, each.reference) for each in found.differences}
    earlier = [
        each
        for each in (before.differences if before else ())
        if (each.at, each.reference) not in reported
    ]
    moments = [int(each.at.timestamp()) for each in found.differences]
    moments += [bill.at for bill in line.bills if bill.at == last + 1]
    shown = min([first, *moments]), max([last, *moments])
    numbers: dict[str | None, int] = {
        each.reference: n for n, each in enumerate(found.differences, 1) if each.reference
    }
    events = history(replayed, Books.of(()), words, start and shown[0], end and shown[1])
    tariffs, points = _tariffs(replayed, first, last), Points(replayed, words)
    operators = (rules.prices.at(last).tariff(name).operator for name in tariffs)
    return Case(
        line.number,
        [_OPERATORS.get(name, name) for name in dict.fromkeys(operators) if name],
        list(map(words.title, tariffs)),
        holder(replayed, last),
        local(first),
        local(last),
        found,
        conclusion(found, words, example="example" in line.bases, unfinished=unfinished),
        chart(replayed, found, earlier, *shown, words),
        not line.missing,
        points.differences(found.differences),
        list(points.objections(found.contestable)),
        [
            _reading(effect, rules, words)
            for effect in found.by_reading
            if effect.change or effect.removes
        ],
        _bases(replayed, found, *shown, words),
        [*_doubts(replayed, words), *found.notes],
        [(_obstacle(each, words), each) for each in found.unchecked],
        *timeline(events, numbers, words),
        line.balance_known,
    )


def _period(replayed: Run, start: Instant | None, end: Instant | None) -> tuple[Instant, Instant]:
    """Never more than the records cover."""
    line, facts = replayed.line, replayed.timeline.facts
    if never_started(line):
        raise InputError(tr(NO_START))
    if not facts:
        raise InputError(f"Every fact on {line.number} is voided, so there is no case to make.")
    first, last = max(start or 0, facts[0].at), min(end or line.now, line.now)
    if first > last:
        raise InputError(
            f"The records of {line.number} run from {local(facts[0].at):%Y-%m-%d} to "
            f"{local(line.now):%Y-%m-%d}. Choose --from and --to to take in some of that."
        )
    return first, last


def _tariffs(replayed: Run, first: Instant, last: Instant) -> list[str]:
    changes = carried_out(replayed, (kinds.Started, kinds.Switched), last)
    held = [fact for fact in changes if fact.at <= first][-1:]
    held += [fact for fact in changes if fact.at > first]
    return list(dict.fromkeys(getattr(fact, "tariff", "") for fact in held))


def _reading(effect: ReadingEffect, rules: Rules, words: Language) -> ReadingRow:
    name, value = effect.reading.split("=")
    point = translated_reading(name)
    return ReadingRow(
        point.question, point.values[rules.readings[name]], point.values[value], effect
    )


def _bases(
    replayed: Run, found: LineReconciliation, first: Instant, last: Instant, words: Language
) -> list[BasisRow]:
    charges: Counter[str | None] = Counter()
    for outcome in charges_from(replayed, first):
        if outcome.at <= last and outcome.kind != "rounding":
            charges[outcome.basis] += outcome.amount or 0
    rows = (
        BasisRow(
            words.term(BASES, basis),
            against(each for each in found.differences if each.basis == basis),
            to_km(charges[basis]),
        )
        for basis in FIRMEST_FIRST
    )
    return [row for row in rows if row.overcharged or row.charges]


def _doubts(replayed: Run, words: Language) -> Iterator[str]:
    line = replayed.line
    if missing := missing_prices(line):
        names = words.listing(price_named(key, words) for key in missing)
        yield words.say(REMARKS["missing"], names=names)
    for name in sorted(line.assumptions):
        yield words.say(REMARKS["assumed"], says=assumption_text(name))
    for terms, since in line.first_under.items():
        if terms in TERMS_IN_FORCE and day_of(since) < TERMS_IN_FORCE[terms][1].toordinal():
            title, day = TERMS_IN_FORCE[terms]
            yield words.say(REMARKS["later_terms"], terms=title, day=words.day(day))


def _obstacle(unchecked: Unchecked, words: Language) -> str:
    reason = words.term(verdicts.OBSTACLES, unchecked.kind)
    return f"{reason}: {price_named(unchecked.price, words)}" if unchecked.price else reason

"""The operator's side of a case: what is upheld, refunded, not upheld, and still open."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from attrs import evolve

from domain.calendar import DAY_SECONDS, local
from domain.events import facts
from domain.events.enums import Event
from domain.events.facts import Fact
from domain.line.credits import refunds_among
from domain.money import plain_km, to_km
from domain.translation import marked, tr, tr_count
from projections.casefile.case import Case
from projections.complaints.points import Point, faultless, point_name, point_of, undecided
from projections.explanation import figures
from projections.explanation.events import Explainer
from projections.explanation.report import Explanation
from projections.reconcile.explain.upheld_points import UPHELD
from projections.reconcile.reconciliation import Contestable, Difference, Question
from projections.verdict.amounts import to_fening, total
from projections.verdict.line_verdict import FaultGroup, difference_in_words
from projections.wording import Language
from projections.wording.causes import in_detail, name_of
from projections.wording.describing import describe
from projections.wording.terms_words import clause_summary
from projections.wording.verdicts import PAPERS

_POINT = marked("{name}[: {amount}][ ({clause})].")


class Decision(NamedTuple):
    """What an officer decided on a contestable point or a question."""

    point: Point
    is_upheld: bool
    why: str | None


class Handling(NamedTuple):
    """What the register knows of the complaint that is answered."""

    number: str | None = None
    received: date | None = None
    answered: date | None = None
    by: str | None = None
    why: str | None = None
    decisions: Sequence[Decision] = ()


class Refund(NamedTuple):
    at: datetime
    amount: Decimal
    note: str | None


class Answer(NamedTuple):
    handling: Handling
    examined: str  # what was checked
    outcome: str
    upheld: list[str]
    refunds: list[Refund]
    rejected: list[str]
    still_open: list[str]
    remarks: list[str]


def answer_to(case: Case, about: Sequence[Fact], handling: Handling, words: Language) -> Answer:
    """`about` are the records that were complained of."""
    found, decisions = case.found, _latest(handling.decisions)
    no_fault = faultless(about, found, case.run.timeline)
    still_open = [
        *_open_points(undecided(found, (each.point for each in decisions)), words),
        *(_unsettled(each, words) for each in no_fault if each.seq in case.unchecked),
    ]
    return Answer(
        handling,
        _examined(case, about, bool(decisions), words),
        _outcome(case, about, bool(still_open), bool(decisions), words),
        list(_upheld(case, [each for each in decisions if each.is_upheld], words)),
        _refunds(case),
        list(_not_upheld(case, no_fault, decisions, words)),
        still_open,
        list(_remarks(case, handling, words)),
    )


def _upheld(case: Case, decisions: Sequence[Decision], words: Language) -> Iterator[str]:
    """Yield what the terms prove, what an officer granted, and what was granted with no money."""
    yield from (_proved(e, words) for e in case.verdict.against if e.largest.kind != UPHELD)
    granted: defaultdict[str, list[Difference]] = defaultdict(list)
    for difference in case.found.differences:
        if difference.kind == UPHELD:
            granted[str(difference.values["point"])].append(difference)
    yield from (_granted(kind, own, decisions, words) for kind, own in granted.items())
    yield from _decided([each for each in decisions if not each.point.amount], words)


def _not_upheld(
    case: Case, no_fault: Sequence[Fact], decisions: Sequence[Decision], words: Language
) -> Iterator[str]:
    yield from (_right(each, case, words) for each in no_fault if each.seq not in case.unchecked)
    yield from _decided([each for each in decisions if not each.is_upheld], words)


def _examined(case: Case, about: Sequence[Fact], has_decided: bool, words: Language) -> str:
    found = case.found
    said = {
        "line": words.number(case.line),
        "tariff": ", ".join(case.tariffs),
        "first": words.day(case.first),
        "last": words.day(case.last),
    }
    if not found.checked:
        looked = tr(
            "We have looked at the records of your number {line} ({tariff}) from {first} to "
            "{last}.",
            **said,
        )
        lack = tr("They are not enough to check any charge.")
        return looked if has_decided or found.overcharged else f"{looked} {lack}"
    checked = tr(
        "We have checked the charges on your number {line} ({tariff}) for the period from {first} "
        "to {last} against our terms.",
        **said,
    )
    unchecked = 0 if about else found.claims - found.checked
    but = tr_count(
        "{count:,} figure could not be checked.",
        "{count:,} figures could not be checked.",
        unchecked,
    )
    return f"{checked} {but}" if unchecked else checked


def _outcome(
    case: Case, about: Sequence[Fact], has_open_points: bool, has_decided: bool, words: Language
) -> str:
    found = case.found
    if found.owed:
        return tr("We owe you {amount}.", amount=words.money(found.owed))
    if has_open_points:
        return tr("We have found nothing to refund so far, and some points are still open.")
    if found.refunded:
        return tr("The complaint is settled: all that was overcharged has been refunded.")
    if not (found.checked or has_decided):
        return tr("We cannot yet say whether anything is to be refunded.")
    if not about and 0 < found.checked < found.claims:
        return tr("In what we could check, we found nothing to refund.")
    return tr("We found nothing to refund.")


def _proved(group: FaultGroup, words: Language) -> str:
    largest, count = group.largest, len(group.differences)
    sentences = [
        _point(group.name, group.amount, largest.clause, words),
        difference_in_words(largest, words),
        in_detail(largest.kind, largest.values, words),
    ]
    if count > 1:
        sentences.append(
            tr_count(
                "The annex lists {count:,} such record.",
                "The annex lists {count:,} such records.",
                count,
            )
        )
    if largest.kind == "money_gone":
        sentences.append(tr("This holds unless records that we have not seen account for it."))
    return " ".join(sentences)


def _granted(
    kind: str, own: list[Difference], decisions: Sequence[Decision], words: Language
) -> str:
    name = next((point_name(e.point, words) for e in decisions if e.point.kind == kind), None)
    amount = total(each.difference for each in own)
    point = _point(name or name_of(kind, words), amount, own[0].clause, words)
    reasons = dict.fromkeys(e.why for e in decisions if e.point.kind == kind and e.why)
    return " ".join([point, *reasons])


def _latest(decisions: Sequence[Decision]) -> list[Decision]:
    """A point that was rejected may have been upheld since."""
    return list({each.point[:4]: each for each in decisions}.values())


def _decided(decisions: Sequence[Decision], words: Language) -> Iterator[str]:
    for kind, why in dict.fromkeys((each.point.kind, each.why) for each in decisions):
        own = [each.point for each in decisions if (each.point.kind, each.why) == (kind, why)]
        amount = to_km(sum(each.amount or 0 for each in own))
        point = _point(point_name(own[0], words), amount, own[0].clause, words)
        yield " ".join(filter(None, [point, why]))


def _open_points(points: Sequence[Contestable | Question], words: Language) -> Iterator[str]:
    for kind in dict.fromkeys(each.kind for each in points):
        own = [each for each in points if each.kind == kind]
        name = point_name(point_of(own[0]), words)
        point = _point(name, total(each.amount for each in own), own[0].clause, words)
        if isinstance(own[0], Question):
            paper = words.term(PAPERS, own[0].paper)
            yield " ".join([point, tr("What would settle it is {paper}.", paper=paper)])
        else:
            yield " ".join([point, tr("We have not decided on it yet.")])


def _point(name: str, amount: Decimal, clause: str | None, words: Language) -> str:
    money = words.money(to_fening(amount) or None)
    return words.say(_POINT, name=name, amount=money, clause=clause and words.clause(clause))


def _unsettled(record: Fact, words: Language) -> str:
    doubt = tr("The records and prices at hand do not settle this one.")
    return f"{_named(record, words)} {doubt}"


def _named(record: Fact, words: Language) -> str:
    return tr("{record}, on {time}.", record=describe(record, words), time=words.time(record.at))


def _right(record: Fact, case: Case, words: Language) -> str:
    """Give the working, and the clause in our own words."""
    period = record.period if isinstance(record, facts.BillClaimed) else None
    if invoice := next((each for each in case.found.invoices if each.period == period), None):
        return " ".join([_named(record, words), *(each.words for each in invoice.checks)])
    why = _explanation(record, case, words)
    cited = [each.clause for each in why.clauses[:1] if why.subject != "bill"]
    steps = (step.strip().rstrip(".") + "." for step in why.steps)
    return " ".join([_named(record, words), *steps, *(_rule(each, words) for each in cited)])


def _rule(clause: str, words: Language) -> str:
    """Of a price list, the working has already given the one price that matters."""
    says = tr("That is the listed price") if " prices " in clause else clause_summary(clause)
    return tr("{says} ({clause}).", says=says.rstrip("."), clause=words.clause(clause))


def _explanation(record: Fact, case: Case, words: Language) -> Explanation:
    """The operator's record of a renewal or a bill is explained by the one that the terms give."""
    explainer = Explainer(case.run, words, balances=False)
    if isinstance(record, facts.RenewalClaimed):
        renewals = [each for each in case.run.trace.outcomes if each.event == Event.RENEWED]
        nearest = min(renewals, key=lambda each: abs(each.at - record.at), default=None)
        if nearest and abs(nearest.at - record.at) < 2 * DAY_SECONDS:
            due = tr("It was due to renew on {day}.", day=words.day(local(nearest.at)))
            return evolve(explainer.outcome(nearest), steps=(due,))
    return figures.bill_behind(case.run, record, words, payments=False) or explainer.fact(record)


def _refunds(case: Case) -> list[Refund]:
    found = case.found
    grounds = [each.at for each in found.differences if each.refunded]
    first = min([*grounds, *(each.at for each in found.contestable if each.amount)], default=None)
    return [
        Refund(local(each.at), plain_km(each.amount), each.note)
        for each in refunds_among(case.run.timeline.facts)
        if first and local(each.at) >= first
    ]


def _remarks(case: Case, handling: Handling, words: Language) -> Iterator[str]:
    if handling.why and not any(each.why == handling.why for each in handling.decisions):
        yield handling.why
    if absorbed := to_fening(case.found.absorbed):
        yield tr(
            "{amount} of this did not raise a bill, since the minimum spend was due in any case.",
            amount=words.money(absorbed),
        )
    if case.owed_besides:
        yield tr(
            "Apart from what you complained of, we found another {amount} that is owed to you.",
            amount=words.money(case.owed_besides),
        )

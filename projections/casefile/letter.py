"""What a complaint says: the faults, the points to contest, and the records that it asks for."""

from collections.abc import Iterator
from typing import NamedTuple

from domain.events.enums import Basis
from domain.translation import marked, tr
from projections.casefile.case import Case
from projections.reconcile.reconciliation import Question
from projections.verdict.amounts import to_fening, total
from projections.verdict.line_verdict import FaultGroup, PointGroup, difference_in_words
from projections.wording import Language

_FAULTS_NAMED, _POINTS_NAMED = 5, 3  # so that the letter stays on one page
_NUMBERS = marked("the network that you charged {numbers} as")
_PRICE_LIST = marked("the price list that applied to my tariff in this period")
_REQUESTS = {
    "running_plan": marked(
        "the orders and renewals of my plan, and what was left of it as the period began"
    ),
    "running_option": marked(
        "my contract, and the date on which each option and service was switched on"
    ),
    "limit_level": marked("the level of my spending limit, and the date on which it was changed"),
    "missing_topup": marked("a list of all top-ups and payments"),
    "unlisted_usage": marked("a listing that includes the free calls, messages and data"),
    "favourite": marked("the favourite numbers that were entered, with their dates"),
    "unusual_price": _PRICE_LIST,
    "assumed_price": _PRICE_LIST,
}


class Letter(NamedTuple):
    faults: list[str]
    points: list[str]
    requests: list[str]
    is_made_up: bool  # it rests on the example prices, so it must not be sent


def letter_of(case: Case, words: Language) -> Letter | None:
    """Return None where nothing is owed, nothing can be contested and no record is lacking."""
    found, verdict = case.found, case.verdict
    owed = [group for group in verdict.against if found.owed and to_fening(group.owed)]
    lacks_prices = any(each.kind == "unknown_price" for each in found.unchecked)
    requests = [*_requests(found.questions, words), *[tr(_PRICE_LIST)] * lacks_prices]
    if not (owed or verdict.contestable or requests):
        return None
    faults = [_fault(group, words) for group in owed[:_FAULTS_NAMED]]
    if rest := owed[_FAULTS_NAMED:]:
        amount = words.money(to_fening(total(group.owed for group in rest)))
        faults.append(tr("Further faults, which the annex lists: {amount}.", amount=amount))
    points = [_point(group, words) for group in verdict.contestable[:_POINTS_NAMED]]
    return Letter(
        faults, points, list(dict.fromkeys(requests)), Basis.EXAMPLE in case.run.line.bases
    )


def _fault(group: FaultGroup, words: Language) -> str:
    largest, count = group.largest, len(group.differences)
    is_usual = largest.basis == Basis.INFERRED
    return words.say(
        marked("{cause}[, in {records}]: {amount}[ ({ground})].[ {record}]"),
        cause=group.name,
        records=words.count(count, "record") if count > 1 else None,
        amount=words.money(to_fening(group.owed)),
        ground=tr("above your own usual price")
        if is_usual
        else largest.clause and words.clause(largest.clause),
        record=difference_in_words(largest, words)
        if count == 1
        else tr("The largest: {record}", record=difference_in_words(largest, words)),
    )


def _point(group: PointGroup, words: Language) -> str:
    first = group.points[0]
    return words.say(
        marked("{point}, from {day}[: {amount}][ ({ground})]."),
        point=group.name,
        day=words.day(first.at),
        amount=group.amount and words.money(to_fening(group.amount)),
        ground=first.clause and words.clause(first.clause),
    )


def _requests(questions: tuple[Question, ...], words: Language) -> Iterator[str]:
    """Only the questions on which money hangs are worth the operator's time."""
    asked = [each for each in questions if to_fening(each.amount)]
    yield from (tr(_REQUESTS[each.kind]) for each in asked if each.kind in _REQUESTS)
    if ported := [words.number(str(e.values["to"])) for e in asked if e.kind == "ported_number"]:
        yield tr(_NUMBERS, numbers=words.listing(ported))

"""Each open question as a request for the paper that settles it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from domain.calendar import month_of, period_of
from domain.events.facts import BillClaimed
from domain.translation import marked, tr
from projections.casefile.case import Case
from projections.casefile.letter.grievances import may_be_unordered
from projections.reconcile.reconciliation import Question
from projections.verdict.amounts import to_fening, total
from projections.wording import Language
from projections.wording.causes import Values

_MOST_MONTHS_NAMED = 3
_PRICE_LIST = marked("the price list that applied to my tariff at the time", "request")
_CONTRACT = marked("a copy of my contract, with any subsidy, discount and instalments", "request")
_ITEMISED = marked("an itemised listing[ for {when}], with the free records too", "request")
_ORDERS = marked("a list of the orders and renewals of my plan, with their dates", "request")
_PAYMENTS = marked("a list of all my top-ups and payments, with the balance after each", "request")

# By the kind of question. Each follows "please send me".
PAPERS = {
    "running_plan": _ORDERS,
    "running_option": _CONTRACT,
    "running_option:item": marked("proof of when and how I ordered {item}", "request"),
    "limit_level": marked("proof of each change to my spending limit, with its date", "request"),
    "missing_topup": _PAYMENTS,
    "unlisted_usage": _ITEMISED,
    "favourite": marked("a list of my favourite numbers, with the date of each entry", "request"),
    "ported_number": marked("the network that you charged[ {to}] as, and why", "request"),
    "unusual_price": _PRICE_LIST,
    "assumed_price": _PRICE_LIST,
    "unlisted_period": _ITEMISED,
    "unknown_subsidy": marked(
        "a copy of my contract that shows the subsidy or discount, and your calculation of the "
        "penalty",
        "request",
    ),
    "network_fee": marked("a list of the network fees that you have taken from me", "request"),
}
# By what kept a figure from being checked. The operator has no paper for the other obstacles.
_FOR_OBSTACLES = {
    "unknown_price": _PRICE_LIST,
    "operator_figures": _PRICE_LIST,
    "unknown_allowance": _PRICE_LIST,
    "unknown_minimum": _PRICE_LIST,
    "as_billed": _ITEMISED,
    "partial_bill": _ITEMISED,
    "month_missing": _ITEMISED,
    "unknown_funds": _PAYMENTS,
    "lost_message": _ITEMISED,
}


class Request(NamedTuple):
    paper: str
    stake: str  # the amount that cannot be checked without it, or nothing


def requests(case: Case, words: Language) -> Iterator[Request]:
    """Yield each paper once, with the one on which most money hangs first."""
    asked: defaultdict[str, list[Question]] = defaultdict(list)
    for question in case.found.questions:
        if not may_be_unordered(question):
            asked[_paper_for(question)].append(question)
    for obstacle in case.found.unchecked:
        if obstacle.kind in _FOR_OBSTACLES:
            asked.setdefault(_FOR_OBSTACLES[obstacle.kind], [])
    stakes = {paper: to_fening(total(e.amount for e in own)) for paper, own in asked.items()}
    for paper in sorted(asked, key=lambda each: -stakes[each]):
        said = _said(asked[paper], case, words)
        yield Request(words.say(paper, **said), words.money(stakes[paper] or None))


def _paper_for(question: Question) -> str:
    variant = f"{question.kind}:item" if question.values.get("item") else question.kind
    return PAPERS.get(variant, PAPERS[question.kind])


def _said(questions: list[Question], case: Case, words: Language) -> dict[str, str]:
    def named(name: str) -> list[str]:
        return list(dict.fromkeys(str(e.values[name]) for e in questions if e.values.get(name)))

    times = [_days(each.values, words) for each in questions if each.kind == "unlisted_period"]
    return {
        "to": words.listing(map(words.number, named("to"))),
        "item": words.listing(map(words.title, named("item"))),
        "when": words.listing(dict.fromkeys(times or _whole_period(case, words))),
    }


def _whole_period(case: Case, words: Language) -> list[str]:
    claims = (each for each in case.records.values() if isinstance(each, BillClaimed))
    months = sorted({each.period for each in claims if case.covers(each.period)})
    if 0 < len(months) <= _MOST_MONTHS_NAMED:
        return list(map(words.month, months))
    return [_days({"first": case.first, "last": case.last}, words)]


def _days(values: Values, words: Language) -> str:
    first, last = values["first"], values["last"]
    assert isinstance(first, date) and isinstance(last, date)
    if month_of(first.toordinal()) == (first.toordinal(), last.toordinal() + 1):
        return words.month(period_of(first.toordinal()))
    said = {"first": words.day(first), "last": words.day(last)}
    return tr("the time from {first} to {last}", "request", **said)

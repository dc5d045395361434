"""The whole letter: its subject, its first sentence, its paragraphs and what it asks for."""

from datetime import date
from typing import NamedTuple

from domain.calendar import local
from domain.events.enums import Basis
from domain.events.facts import BillClaimed
from domain.translation import marked, tr
from projections.casefile.case import Case
from projections.casefile.letter import remedy
from projections.casefile.letter.grievances import Grievance, grievances
from projections.casefile.letter.papers import Request, requests
from projections.wording import Language

# So that the letter stays on one page, and its first sentence can be read in one breath.
_MOST_PARAGRAPHS, _MOST_TOPICS, _MOST_INVOICES = 4, 2, 3


class Letter(NamedTuple):
    subject: str
    opening: str
    paragraphs: list[str]
    demands: list[str]
    remarks: list[str]
    requests: list[str]  # beyond the one that the opening names, if the letter only asks
    is_a_complaint: bool
    advice: str  # on sending it, for the terminal
    is_made_up: bool  # it rests on the example prices, so it must not be sent


def letter_of(case: Case, words: Language) -> Letter | None:
    """Return None where nothing is owed, nothing can be contested and no paper is lacking."""
    told, papers = list(grievances(case, words)), list(requests(case, words))
    if not told and not papers:
        return None
    bills = _bills_concerned(case)
    said = {
        "line": words.number(case.line),
        "tariff": ", ".join(case.tariffs),
        "invoices": _invoices(bills, words),
    }
    return Letter(
        words.say(_SUBJECTS[bool(told)], **said),
        _complaint(told, said, words) if told else _request(papers[0], said, words),
        _paragraphs(told),
        list(remedy.demands(case, words)),
        list(remedy.remarks_on_the_sum(case, words)),
        [_with_its_stake(each) for each in (papers if told else papers[1:])],
        bool(told),
        _advice(case, bills, words),
        Basis.EXAMPLE in case.run.line.bases,
    )


_SUBJECTS = {
    True: marked("Complaint about charges on {line}[: {invoices}]"),
    False: marked("Request for the records of {line}[: {invoices}]"),
}


def _complaint(told: list[Grievance], said: dict[str, str], words: Language) -> str:
    topics = list(dict.fromkeys(each.topic for each in told))
    if len(topics) > _MOST_TOPICS:
        topics = [*topics[:_MOST_TOPICS], tr("other faults that I set out below", "topic")]
    opening = marked("I am writing to complain about {topics}. My number is {line}[ ({tariff})].")
    return words.say(opening, topics=words.listing(topics), **said)


def _request(first: Request, said: dict[str, str], words: Language) -> str:
    opening = marked(
        "I am writing to ask you for {paper}. Without it I cannot check[ {stake} of] the charges "
        "on my number {line}[ ({tariff})]."
    )
    return words.say(opening, paper=first.paper, stake=first.stake, **said)


def _with_its_stake(request: Request) -> str:
    if not request.stake:
        return request.paper
    return f"{request.paper} ({tr('{amount} depends on it', amount=request.stake)})"


def _paragraphs(told: list[Grievance]) -> list[str]:
    if len(told) <= _MOST_PARAGRAPHS:
        return [each.paragraph for each in told]
    first, rest = told[: _MOST_PARAGRAPHS - 1], told[_MOST_PARAGRAPHS - 1 :]
    others = tr(
        "I also complain about the following, which the annex sets out: {topics}.",
        topics="; ".join(dict.fromkeys(each.topic for each in rest)),
    )
    return [*(each.paragraph for each in first), others]


def _bills_concerned(case: Case) -> list[BillClaimed]:
    """Return one of the operator's claims for each bill that the letter is about."""
    claims = [e for e in case.records.values() if isinstance(e, BillClaimed)]
    bills = {each.period: each for each in sorted(claims, key=lambda each: bool(each.invoice))}
    months = {*remedy.disputed_by_month(case), *_months_in_question(case)}
    return [bills[e] for e in sorted(bills) if e in months or (not months and case.covers(e))]


def _months_in_question(case: Case) -> set[str]:
    records = (case.record(each) for asked in case.found.questions for each in asked.references)
    return {each.period for each in records if isinstance(each, BillClaimed)}


def _invoices(bills: list[BillClaimed], words: Language) -> str:
    if len(bills) > _MOST_INVOICES:
        first, last = (words.month(bills[place].period) for place in (0, -1))
        return tr("the bills from {first} to {last}", first=first, last=last)
    named = marked("bill[ no. {number}] for {month}")
    return words.listing(
        words.say(named, number=each.invoice, month=words.month(each.period)) for each in bills
    )


def _advice(case: Case, bills: list[BillClaimed], words: Language) -> str:
    if not remedy.is_postpaid(case):
        return tr("Send it soon, and keep a copy with proof that you sent it.")
    due: date | None = min((local(each.due) for each in bills if each.due), default=None)
    advice = marked(
        "Send it by the bill's due date[, {day},] or at once if that has passed. Keep a copy with "
        "proof that you sent it."
    )
    return words.say(advice, day=due and words.day(due))

"""Differences and contestable points as a letter's paragraphs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple, TypeVar

from domain.calendar import local, period_of
from domain.events import facts
from domain.events.enums import Basis, Presumed
from domain.money import from_km
from domain.translation import marked, tr, tr_count
from projections.casefile.case import Case
from projections.casefile.letter.sentences import DIFFERENCES, POINTS, UNORDERED, Wording
from projections.casefile.points import is_invoices_own
from projections.reconcile.reconciliation import Contestable, Difference, Question
from projections.verdict.amounts import to_fening, total
from projections.wording import Language
from projections.wording.causes import Values, values_in_words
from projections.wording.language import capital

_ON_A_RECORD = marked("On {day} you charged me {claimed} for {record}[, where {owing} was due].")
_ON_A_BALANCE = marked(
    "On {day} you showed my balance as {claimed}, and it should have been {due}."
)
_ON_A_BILL = marked("Your bill for {month} comes to {claimed}, and it should come to {due}.")
_ON_AN_ITEM = marked('Your bill for {month} is {amount} too high[, in the item "{label}"].')
_RECORDS: dict[type, str] = {
    facts.Called: marked("a call of {duration}[ to {to}]", "charged for"),
    facts.SmsSent: marked("an SMS[ to {to}]", "charged for"),
    facts.MmsSent: marked("an MMS[ to {to}]", "charged for"),
    facts.DataUsed: marked("{volume} of data", "charged for"),
    facts.RenewalClaimed: marked("a renewal[ of {item}]", "charged for"),
    facts.PlanOrdered: marked("switching on {item}", "charged for"),
    facts.OptionOrdered: marked("switching on {item}", "charged for"),
    facts.Switched: marked("a change of tariff", "charged for"),
    facts.Terminated: marked("ending my contract", "charged for"),
    facts.FavouriteSet: marked("a change of my favourite number", "charged for"),
    facts.MtonCommanded: marked("an mTON order", "charged for"),
}
_ANY_RECORD = marked("a service", "charged for")
_INCOMING_CALL = marked("an incoming call of {duration}", "charged for")
_RESERVATIONS: dict[str, str] = {
    Basis.INFERRED: marked("I go by what you usually charge for the same thing."),
    Basis.ASSUMED: marked("If your price list or records say otherwise, please send them to me."),
}


class Grievance(NamedTuple):
    topic: str
    paragraph: str


def grievances(case: Case, words: Language) -> Iterator[Grievance]:
    """Yield what is proved, then what is contested, then each service that may be unordered."""
    for alike in _by_wording(still_owed(case), DIFFERENCES):
        yield _of_differences(alike, case, words)
    for points in _by_wording(case.found.contestable, POINTS):
        yield _of_points(points, case, words)
    for question in filter(may_be_unordered, case.found.questions):
        yield _of_question(question, case, words)


def still_owed(case: Case) -> list[Difference]:
    against = (each for group in case.verdict.against for each in group.differences)
    return [each for each in against if case.found.owed and owed_on(each) > 0]


def owed_on(difference: Difference) -> Decimal:
    return difference.difference - difference.refunded - difference.absorbed


def may_be_unordered(question: Question) -> bool:
    is_a_service = question.kind == Presumed.RUNNING_OPTION and bool(question.values.get("item"))
    return is_a_service and bool(to_fening(question.amount))


def month_billed(found: Difference | Contestable, case: Case) -> str:
    """Return the month of the bill that it is on. Roaming that arrives late is on a later one."""
    if period := found.values.get("period"):
        return str(period)
    received = getattr(case.record(found.reference), "received", None)
    return period_of((local(received) if received else found.at).toordinal())


def wording_for(kind: str, values: Values, table: Mapping[str, Wording]) -> Wording:
    variants = (each for name, value in values.items() if value for each in (value, name))
    return next((table[key] for e in variants if (key := f"{kind}:{e}") in table), table[kind])


Found = TypeVar("Found", Difference, Contestable)


def _by_wording(found: Sequence[Found], table: Mapping[str, Wording]) -> Iterator[list[Found]]:
    alike: defaultdict[object, list[Found]] = defaultdict(list)
    for each in found:
        wording = wording_for(each.kind, each.values, table)
        is_of_a_month = "{month}" in wording.happened
        month = each.values.get("period", f"{each.at:%Y-%m}") if is_of_a_month else None
        item = each.values.get("item") if "{item}" in wording.topic else None
        alike[wording, item, month].append(each)
    return iter(alike.values())


def _of_differences(alike: list[Difference], case: Case, words: Language) -> Grievance:
    largest = max(alike, key=lambda each: each.difference)
    wording = wording_for(largest.kind, largest.values, DIFFERENCES)
    amounts = {
        "claimed": words.money(largest.claimed),
        "due": words.money(largest.due),
        "owing": words.money(largest.due or None),
        "amount": words.money(largest.difference),
        "in_all": words.money(to_fening(total(each.difference for each in alike))),
    }
    said = amounts | _said(largest, alike[0].at, case, words)
    sentence = _figures_of(largest, case.record(largest.reference))
    if sentence in (_ON_A_BILL, _ON_A_BALANCE) and "{claimed}" in wording.happened:
        wording = wording._replace(happened="", states_figures=False)  # it is a total's figure
    figures = "" if wording.states_figures else words.say(sentence, **said | amounts)
    repeats = _repeats(alike, wording, said["in_all"], words)
    reservation = None if is_invoices_own(largest) else _RESERVATIONS.get(largest.basis)
    parts = (figures, *_told(wording, largest.clause, said, words), repeats)
    return _grievance(wording, said, parts, words, reservation and tr(reservation))


def _of_points(alike: list[Contestable], case: Case, words: Language) -> Grievance:
    wording = wording_for(alike[0].kind, alike[0].values, POINTS)
    sums_up = "{in_all}" in wording.happened
    shown = alike[-1] if sums_up else max(alike, key=lambda each: each.amount or 0)
    said = {
        "amount": words.money(shown.amount and to_fening(shown.amount)),
        "in_all": words.money(to_fening(total(each.amount for each in alike)) or None),
    } | _said(shown, alike[0].at, case, words)
    parts = (
        *_told(wording, shown.clause, said, words),
        _repeats(alike, wording, said["in_all"], words),
    )
    return _grievance(wording, said, parts, words)


def _of_question(question: Question, case: Case, words: Language) -> Grievance:
    charged = [fact.at for each in question.references if (fact := case.record(each))]
    said = {
        "item": words.title(str(question.values["item"])),
        "in_all": words.money(to_fening(question.amount)),
        "first_day": words.day(local(min(charged)) if charged else case.first),
    }
    return _grievance(UNORDERED, said, _told(UNORDERED, question.clause, said, words), words)


def _said(
    found: Difference | Contestable, first: datetime, case: Case, words: Language
) -> dict[str, str]:
    said = {
        "day": words.day(found.at),
        "first_day": words.day(first),
        "month": words.month(month_billed(found, case)),
        "record": _record(case.record(found.reference), words),
    } | values_in_words(found.kind, {**found.values, **_rounded(found.values)}, words)
    return said | {"item": said.get("item") or tr("a service", "unnamed")}


def _rounded(values: Values) -> Values:
    """A letter gives sums to the fening. Only the price of a unit may need more decimals."""
    sums = (name for name in values if not name.endswith("price"))
    return {name: to_fening(value) for name in sums if isinstance(value := values[name], Decimal)}


def _figures_of(difference: Difference, record: facts.Fact | None) -> str:
    if isinstance(record, facts.BillClaimed):
        is_the_total = not record.item and from_km(difference.claimed) == record.amount
        return _ON_A_BILL if is_the_total else _ON_AN_ITEM
    return _ON_A_BALANCE if difference.event in ("balance", "open") else _ON_A_RECORD


def _record(fact: facts.Fact | None, words: Language) -> str:
    is_incoming = isinstance(fact, facts.Called) and fact.direction == "in"
    item = getattr(fact, "item", None)
    return words.say(
        _INCOMING_CALL if is_incoming else _RECORDS.get(type(fact), _ANY_RECORD),
        to=words.number(getattr(fact, "to", None)),
        duration=words.duration(getattr(fact, "duration", 0)),
        volume=words.volume(-(-(getattr(fact, "volume", None) or 0) // 1024)),
        item=item and words.title(item),
    )


def _told(
    wording: Wording, clause: str | None, said: Mapping[str, str], words: Language
) -> tuple[str, str]:
    rule = words.say(wording.rule, **said)
    cited = words.say(
        marked("{rule}[ ({clause})]."), rule=rule, clause=clause and words.clause(clause)
    )
    return capital(words.say(wording.happened, **said)), cited


def _repeats(
    alike: Sequence[Difference | Contestable], wording: Wording, amount: str, words: Language
) -> str:
    if len(alike) == 1 or "{in_all}" in wording.happened:
        return ""
    cases = tr_count(
        "The annex lists {count:,} such case", "The annex lists {count:,} such cases", len(alike)
    )
    return words.say(marked("{cases}[, of {amount} in all]."), cases=cases, amount=amount)


def _grievance(
    wording: Wording,
    said: Mapping[str, str],
    parts: Sequence[str],
    words: Language,
    reservation: str | None = None,
) -> Grievance:
    sentences = (*parts, words.say(wording.ask, **said), reservation)
    return Grievance(words.say(wording.topic, **said), " ".join(filter(None, sentences)))

"""From a question about a line to its explanations."""

from collections import Counter
from collections.abc import Sequence

from attrs import evolve

from domain.calendar import Instant, day_of
from domain.errors import InputError
from domain.events.enums import Event, Kind
from domain.events.facts import Claim, Fact, Usage
from domain.events.outcomes import Outcome, Penalty
from domain.line.timeline import Timeline
from domain.money import from_km
from domain.names import nearest, remedy
from domain.replay import Run, run, subscription_at, subscriptions
from domain.rules import Rules
from domain.translation import marked, tr
from projections.bill import Month, month
from projections.caveats import NO_START, caveats, never_started
from projections.explanation import figures
from projections.explanation.events import Explainer
from projections.explanation.report import ClauseCited, Explanation, Explanations, Suggestion
from projections.explanation.selection import WORDS, Span, facts_named, items_called, word_for
from projections.history import outcome_references
from projections.reconcile.comparison import agrees
from projections.reconcile.reconciliation import Difference
from projections.reconcile.verdict import Examined, examine_subscription
from projections.wording import Language
from projections.wording.describing import describe
from projections.wording.terms_words import clause_summary

_LARGEST_SUGGESTED = 3
_PRESUMES = marked("This presumes that the answer to a question is yes. {question}")
_UNCOUNTED = marked(
    "The operator's {amount} is not counted as a difference. `tefter reconcile` says why."
)


def answer(
    timeline: Timeline,
    rules: Rules,
    words: Language,
    what: str | None,
    span: Span | None,
    at: Instant | None,
    most: int,
) -> Explanations:
    named = facts_named(timeline, what) if what else []
    word = word_for(what) if what and not named else None
    timeline = _subscription_meant(timeline, rules, named, span.last if span else at)
    story = _story(timeline, rules, at)
    timeline, differences = (
        (story.run.timeline, story.reconciled.differences) if story else (timeline, ())
    )
    figure = _figure_meant(what, word, span)
    if figure == "bill":
        found = month(timeline, rules, words, day_of(span.first) if span else None, at)
        return _of_a_bill(found, story, words)
    replayed = run(timeline, rules, _moment_meant(timeline, word, span, at))
    _check_begun(replayed, is_named=bool(named))
    if figure == "exit_fee" or (word == "penalty" and _only_to_come(replayed)):
        return _report(replayed, story, [figures.exit_fee(replayed, words)])
    if figure == "balance":
        suggested = _suggestions(replayed, words) if what is None else ()
        return _report(replayed, story, [figures.balance(replayed, words)], suggested=suggested)
    replayed = _as_reconciled(replayed, story)
    items = named or _items(replayed, what, word, span)
    return _report(
        replayed, story, _explained(replayed, items[:most], differences, words), len(items)
    )


def _figure_meant(what: str | None, word: str | None, span: Span | None) -> str | None:
    """With nothing named, a month means its bill, and no time at all means the balance."""
    if what is not None:
        return word
    if span is None:
        return "balance"
    return "bill" if span.is_month else None


def _moment_meant(
    timeline: Timeline, word: str | None, span: Span | None, at: Instant | None
) -> Instant | None:
    last_fact = timeline.facts[-1].at if timeline.facts else 0
    if span and (word in ("balance", "exit_fee") or (at is None and last_fact < span.first)):
        return span.last
    return at


def _as_reconciled(replayed: Run, story: Examined | None) -> Run:
    """Prefer the replay in which the operator's own figures say what the line could afford."""
    if story and story.run.line.now >= replayed.line.now and not _has_knock_on(story):
        return story.run
    return replayed


def _of_a_bill(found: Month, story: Examined | None, words: Language) -> Explanations:
    bills = [figures.bill(found.run, bill, entries, words) for bill, entries in found.bills]
    period, differences = found.bills[0][0].period, story.reconciled.differences if story else ()
    wrong = [e for e in differences if e.event == "billed" and e.values["period"] == period]
    first = _with(bills[0], wrong[-1] if wrong else None, words)
    return _report(found.run, story, [first, *bills[1:]])


def _has_knock_on(story: Examined) -> bool:
    """Then the story follows the operator's own fault, and no longer says what the terms give."""
    return any(each.kind == "knock_on" for each in story.reconciled.contestable)


def _check_begun(replayed: Run, *, is_named: bool) -> None:
    if never_started(replayed.line):
        raise InputError(tr(NO_START))
    if not is_named and not replayed.line.first_under:
        raise InputError(tr("The line had not begun by then, so there is nothing to explain."))


def _story(timeline: Timeline, rules: Rules, at: Instant | None) -> Examined | None:
    """Return what a reconciliation makes of the line, if the operator gives any figure."""
    if not any(fact.charged is not None or isinstance(fact, Claim) for fact in timeline.facts):
        return None
    return examine_subscription(subscription_at(timeline, rules, at), rules, at)


def _subscription_meant(
    timeline: Timeline, rules: Rules, named: Sequence[Fact], at: Instant | None
) -> Timeline:
    for each in subscriptions(timeline, rules) if named else ():
        if any(fact.seq == named[0].seq for fact in each.recorded):
            return each
    return subscription_at(timeline, rules, at)


def _report(
    replayed: Run,
    story: Examined | None,
    explanations: list[Explanation],
    matches: int | None = None,
    suggested: Sequence[Suggestion] = (),
) -> Explanations:
    questions = story.reconciled.questions if story else ()
    return Explanations(
        replayed.line.number,
        matches or len(explanations),
        tuple(explanations),
        tuple(suggested),
        (
            *(tr(_PRESUMES, question=each.ask) for each in questions if each.facts),
            *caveats(replayed.line, is_reconciled=True),
        ),
    )


def _only_to_come(replayed: Run) -> bool:
    """No penalty was charged, and a commitment runs under which one would be."""
    line = replayed.line
    charged = any(isinstance(each.working, Penalty) for each in replayed.trace.outcomes)
    return not charged and line.terms.commitment(line) is not None


def _items(run: Run, what: str | None, word: str | None, span: Span | None) -> list[Fact | Outcome]:
    if what and not word:
        outcomes = run.trace.outcomes
        references = outcome_references(outcomes)
        if found := [each for each in outcomes if references[id(each)] == what.lower()]:
            return [*found]
        advice = tr("`tefter history` shows the references.")
        if not any(map(str.isdigit, what)) and nearest(what, WORDS):
            advice = remedy(what, WORDS)
        raise InputError(
            tr(
                'Nothing on {number} is called "{what}". {advice} Give a reference, an id, a '
                "row, a day, or a word such as balance, bill or penalty. For something after "
                "the last record, add --at.",
                number=run.line.number,
                what=what[:60],
                advice=advice,
            )
        )
    if items := items_called(run, word, span):
        return items
    lacking = tr("no {word}", word=word) if word else tr("nothing")
    then = tr(" then") if span else ""
    raise InputError(
        tr(
            "{number} has {lacking} to explain{then}. `tefter history` lists what happened; "
            "to look beyond the last record, add --at.",
            number=run.line.number,
            lacking=lacking,
            then=then,
        )
    )


def _explained(
    replayed: Run,
    items: Sequence[Fact | Outcome],
    differences: Sequence[Difference],
    words: Language,
) -> list[Explanation]:
    """Each with what a reconciliation makes of the operator's own figure for it."""
    explainer = Explainer(replayed, words)
    explanations = []
    for item in items:
        found = explainer.fact(item) if isinstance(item, Fact) else explainer.outcome(item)
        if bill := figures.bill_behind(replayed, item, words):
            facts = tuple(dict.fromkeys((*bill.facts, *found.facts)))
            found = evolve(bill, reference=found.reference, facts=facts)
        explanations.append(found)
    causes = {each.reference: each for each in differences if each.reference}
    return [
        _with(each, causes[each.reference], words)
        if each.reference in causes
        else _uncounted(each, item, words)
        for each, item in zip(explanations, items, strict=True)
    ]


def _uncounted(explanation: Explanation, item: Fact | Outcome, words: Language) -> Explanation:
    """Two figures that disagree are never left side by side without a word."""
    if not isinstance(item, Usage) or item.charged is None or explanation.amount is None:
        return explanation
    if agrees(item, item.charged, from_km(explanation.amount)):
        return explanation
    step = words.say(_UNCOUNTED, amount=words.money(item.charged))
    return evolve(explanation, steps=(*explanation.steps, step))


def _with(explanation: Explanation, difference: Difference | None, words: Language) -> Explanation:
    if difference is None:
        return explanation
    name = difference.clause
    cited = [ClauseCited(name, clause_summary(name))] if name else []
    clauses = tuple(dict.fromkeys((*cited, *explanation.clauses)))
    basis = explanation.basis or difference.basis
    return evolve(explanation, difference=difference, clauses=clauses, basis=basis)


def _suggestions(replayed: Run, words: Language) -> list[Suggestion]:
    """What people most often ask about: bills, penalties, suspensions and the largest charges."""
    line, outcomes = replayed.line, replayed.trace.outcomes
    found = [
        Suggestion(bill.period, tr("The bill for {period}", period=words.month(bill.period)))
        for bill in line.bills[-1:]
    ]
    if _only_to_come(replayed):
        found.append(Suggestion("exit_fee", tr("What leaving would cost")))
    notable = Counter(
        each.kind if each.event == Event.FINDING or each.kind == Kind.PENALTY else each.event
        for each in outcomes
        if each.event in (Event.SUSPENSION, Event.REFUSAL, Event.FINDING, Event.LAPSED)
        or each.kind == Kind.PENALTY
    )
    found += (Suggestion(str(word), words.count(n, "time")) for word, n in notable.items())
    charges = [
        each for each in outcomes if each.event == Event.CHARGE and each.kind != Kind.PENALTY
    ]
    references = outcome_references(outcomes)
    for charge in sorted(charges, key=lambda each: -(each.amount or 0))[:_LARGEST_SUGGESTED]:
        said = f"{words.time(charge.at)}, {describe(charge, words)}: {words.money(charge.amount)}"
        found.append(Suggestion(references[id(charge)], said))
    return found

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from cli.arguments.help_sections import Command
from cli.options import at_option, query
from cli.session import Session
from cli.terminal.output import Output, km, shown
from domain.errors import InputError
from domain.translation import tr
from projections.caveats import is_assumption
from projections.explanation.report import Explanation, Explanations
from projections.reconcile.reconciliation import Difference
from projections.wording import Language
from projections.wording.labels import BASES

_WORDS = Language()
_FILE_NAME = re.compile(r"-|.*\.[a-z]{2,5}|.*[*?][^#]*", re.IGNORECASE)
_FACTS_SHOWN = 12
_CSV = ("line", "subject", "at", "title", "amount", "complete", "basis", "part", "text")


@click.command("explain", cls=Command, options_metavar="[OPTIONS] [WHAT]")
@click.option("--what", metavar="WHAT", help="The same as WHAT, for an id that looks like a file.")
@click.option(
    "--on", "--month", "--period", metavar="TIME", help="Only in this month, day or minute."
)
@click.option("--most", default=20, metavar="N", help="Explain at most N matches. Default: 20.")
@at_option
@query()
def command(session: Session, what: str | None, on: str | None, most: int, at: str | None) -> None:
    """Show why a figure is what it is: the records, the arithmetic, the price and the clause.

    \b
    WHAT is one of:
      a reference that `tefter history` shows, or the source's own id
      a row: march.csv:17, or just 17
      a day or a minute: all that happened then
      a month: its bill
      balance, bill or exit_fee
      an event or a kind: penalty, suspension, renewal, minimum, call, refusal...
    Without it, the balance is explained and other questions are suggested.

    \b
    Example:
      tefter explain history.csv 17
      tefter explain penalty --line 063123456
      tefter explain minimum --on 2026-03
    """
    what = _take_question(session) if what is None else what
    found = session.ledger.explain(
        session.line, what, on=on, at=at, known_at=session.known_at, most=most
    )
    out = session.out
    if out.format == "json":
        out.json(found)
    elif out.format == "csv":
        out.csv(_CSV, _csv_rows(found))
        for caveat in found.caveats:
            session.messages.warn(caveat)
    else:
        _print_text(out, found)
    if (more := found.matches - len(found.explanations)) and out.format != "json":
        session.messages.warn(
            tr("{more:,} more match. Narrow them with --on, or raise --most.", more=more)
        )


def _take_question(session: Session) -> str | None:
    """Of the arguments, the one that is not a file. A date and its time may come as two."""
    asked = [each for each in session.files if not _names_files(each)]
    if len(asked) > 1:  # alone, a word such as "bills" is the question, even if a folder has it
        asked = [each for each in asked if not os.path.isdir(each)] or asked[-1:]  # noqa: PTH112
    files = [each for each in session.files if each not in asked]
    if len(asked) > 1 and not (len(asked) == 2 and re.fullmatch(r"[\d:]+:\d\d", asked[1])):
        raise InputError(
            tr(
                "Neither {asked} nor {other_asked} is a file, and one thing is explained at "
                "a time. To narrow it to a day or a month, use --on.",
                asked=asked[0],
                other_asked=asked[1],
            )
        )
    session.files = tuple(files)
    return " ".join(asked) or None


def _names_files(name: str) -> bool:
    try:
        is_path = not Path(name).is_dir() or "/" in name or os.sep in name or name == "."
        return bool(_FILE_NAME.fullmatch(name)) or (Path(name).exists() and is_path)
    except (OSError, ValueError):
        return False


def _print_text(out: Output, found: Explanations) -> None:
    for place, explanation in enumerate(found.explanations):
        out.write("\n" * bool(place))
        out.paragraph(_headline(explanation), rest="  ", bold=True)
        for label, texts in _parts(explanation):
            for number, text in enumerate(texts):
                indent = " " * (len(text) - len(text.lstrip()))
                first = f"  {'' if number else label:<11} {indent}"
                out.paragraph(text.lstrip(), first, " " * (len(first) + 2))
    if found.suggestions:
        out.line()
        out.line(tr("Add one of these to the command, or a row's number or a day:"), bold=True)
        out.pairs((each.what, each.description) for each in found.suggestions)
    # Each explanation names the assumptions that it rests on.
    out.caveats(each for each in found.caveats if not is_assumption(each))


def _headline(explanation: Explanation) -> str:
    amount = "" if explanation.amount is None else f": {km(explanation.amount)}"
    if not explanation.complete:
        amount += tr(" (INCOMPLETE: a price is missing)")
    return f"{shown(explanation.at)}  {explanation.title}{amount}"


def _parts(explanation: Explanation) -> Iterator[tuple[str, Iterable[str]]]:
    yield tr("Working"), explanation.steps
    if difference := explanation.difference:
        yield tr("Operator"), _disagreement(difference)
    yield tr("Then"), explanation.followed
    yield tr("Records"), _records(explanation)
    yield (
        tr("Prices"),
        (
            f"{price.description} ({price.name})"
            + (f": {tr(price.source)}" if price.source else "")
            for price in explanation.prices
        ),
    )
    yield tr("Clauses"), (f"[{each.clause}] {each.says}" for each in explanation.clauses)
    yield (
        tr("Readings"),
        (
            tr(
                "{question} Taken: {answer}. With --reading {name}={other_value}: {other_answer}.",
                question=each.question,
                answer=each.answer,
                name=each.name,
                other_value=each.other_value,
                other_answer=each.other_answer,
            )
            for each in explanation.readings
        ),
    )
    yield tr("Assumed"), (each.says for each in explanation.assumptions)
    yield tr("Rests on"), [_WORDS.term(BASES, explanation.basis)] if explanation.basis else []


def _disagreement(difference: Difference) -> Iterator[str]:
    side = tr("against the subscriber") if difference.difference > 0 else tr("in their favour")
    due = tr("{due} is due", due=km(difference.due))
    if difference.values.get("by_terms", difference.due) != difference.due:
        due = tr("earlier differences would make it {due}", due=km(difference.due))
    yield tr(
        "It says {claimed}, and {due}: {difference} {side}.",
        claimed=km(difference.claimed),
        due=due,
        difference=km(abs(difference.difference)),
        side=side,
    )
    yield difference.cause
    if difference.removed_by:
        yield tr(
            "It is no difference under --reading {removed_by}.", removed_by=difference.removed_by
        )


def _records(explanation: Explanation) -> Iterator[str]:
    facts = explanation.facts
    for fact in facts[-_FACTS_SHOWN:]:
        charged = (
            "" if fact.charged is None else tr(", charged {charged}", charged=km(fact.charged))
        )
        where = ", ".join(filter(None, [fact.source, fact.id, fact.reference]))
        yield f"{shown(fact.at)}  {fact.description}{charged} ({where})"
    if earlier := len(facts[:-_FACTS_SHOWN]):
        yield tr("and {earlier:,} earlier, which --format json lists", earlier=earlier)


def _csv_rows(found: Explanations) -> Iterator[tuple[object, ...]]:
    for each in found.explanations:
        head = (found.line, each.subject, each.at, each.title, each.amount, each.complete)
        for label, texts in _parts(each):
            yield from ((*head, each.basis, label, text.strip()) for text in texts)

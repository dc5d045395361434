"""A line's case as one page of HTML: the case file, a complaint, or the answer to one."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from attrs import field, frozen

from domain.calendar import Instant, local
from domain.events.facts import Fact
from domain.line.timeline import Timeline, is_implied
from domain.money import Money
from domain.translation import joined, tr
from projections.casefile.answer import Handling, answer_to
from projections.casefile.case import Case, case
from projections.casefile.chart import LEFT, RIGHT
from projections.casefile.letter.compose import letter_of
from projections.complaints.scope import records_named
from projections.verdict import invoice_verdict, line_verdict
from projections.wording import Language, words_for
from projections.wording.describing import describe
from tefter.documents.document_language import in_language
from tefter.documents.pages import page_parts
from tefter.documents.provenance import Source, files_of, provenance, reading_gaps
from tefter.output_files import written_whole
from tefter.view import View


@frozen
class CaseFile:
    line: str
    conclusion: str  # the page's own first sentences, in its language
    overcharged: Decimal
    undercharged: Decimal
    differences: int
    contestable: int
    html: str = field(repr=False)
    owed: Decimal = Decimal("0.00")
    questions: int = 0
    advice: str = ""  # on when to send a letter

    def save(self, path: str | Path) -> None:
        with written_whole(Path(path)) as file:
            file.write(self.html)


class Sender(NamedTuple):
    """What fills a letter's blanks. An address may have several lines."""

    name: str | None = None
    address: str | None = None
    operator_address: str | None = None
    place: str | None = None


class _WordsOnPaper(Language):
    def day(self, day: date) -> str:
        return _unbroken(super().day(day))

    def time(self, at: Instant | datetime | None) -> str:
        """A record with only a date is kept at midnight, which no paper of the operator's says."""
        moment = local(at) if isinstance(at, int) else at
        if moment and not (moment.hour or moment.minute or moment.second):
            return self.day(moment)
        return super().time(moment)


class _WordsInALetter(_WordsOnPaper):
    """In running text an amount, a phone number and a month stay on one line too."""

    def money(self, amount: Money | Decimal | None) -> str:
        return _unbroken(super().money(amount))

    def number(self, number: str | None) -> str:
        return _unbroken(super().number(number))

    def month(self, period: str | None) -> str:
        return _unbroken(super().month(period))


def _unbroken(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def case_values(
    view: View, line: str | None, start: Instant | None, end: Instant | None
) -> dict[str, Any]:
    """Return all that the case templates are filled from, in the language being spoken."""
    values = _values(view, view.subscription(line, end), start, end)
    return values | {"cover": letter_of(values["case"], _in_a_letter(values["words"]))}


def _in_a_letter(words: Language) -> Language:
    return _WordsInALetter(title=words.title, hides_keys=True)


def case_file(
    view: View, line: str | None, lang: str, start: Instant | None, end: Instant | None
) -> CaseFile:
    with in_language(lang):
        return _page("case.html", case_values(view, line, start, end))


def letter(
    view: View,
    line: str | None,
    lang: str,
    start: Instant | None,
    end: Instant | None,
    sender: Sender = Sender(),  # noqa: B008
) -> CaseFile | None:
    with in_language(lang):
        values = case_values(view, line, start, end)
        if not (cover := values["cover"]):
            return None
        return _page("letter.html", values | {"sender": sender}, cover.advice)


def answer(
    view: View,
    line: str | None,
    lang: str,
    start: Instant | None,
    end: Instant | None,
    about: Sequence[str],
) -> CaseFile:
    """Answer for the whole period, and say of each record in `about` why it stands or not."""
    with in_language(lang):
        timeline = view.subscription(line, end)
        records = records_named(timeline, about)
        return _answer(_values(view, timeline, start, end), records, Handling())


def registered_answer(
    view: View,
    timeline: Timeline,
    lang: str,
    period: tuple[Instant | None, Instant | None],
    about: Sequence[Fact] | None,
    handling: Handling,
) -> CaseFile:
    """Answer a complaint in the register. One about some records is answered for those alone."""
    with in_language(lang):
        return _answer(_values(view, timeline, *period, about), about or (), handling)


def _answer(values: dict[str, Any], about: Sequence[Fact], handling: Handling) -> CaseFile:
    cover = answer_to(values["case"], about, handling, _in_a_letter(values["words"]))
    return _page("answer.html", values | {"cover": cover})


def _values(
    view: View,
    timeline: Timeline,
    start: Instant | None,
    end: Instant | None,
    about: Sequence[Fact] | None = None,
) -> dict[str, Any]:
    words = _WordsOnPaper(title=words_for(view.rules.prices).title, hides_keys=True)
    files = files_of(view, timeline)
    return {
        "case": case(timeline, view.rules, words, start, end, reading_gaps(view, files), about),
        "provenance": [*provenance(view, files, words), *_given_by_hand(timeline, words)],
        "said": line_verdict,
        "invoiced": invoice_verdict,
        "one_file": len(files) == 1,
        "left": LEFT,
        "right": RIGHT,
        "words": words,
    }


def _page(template: str, values: dict[str, Any], advice: str = "") -> CaseFile:
    content: Case = values["case"]
    found, verdict = content.found, content.verdict
    said = (f"{verdict.headline}.", verdict.says, verdict.coverage, *verdict.warnings)
    return CaseFile(
        content.line,
        joined(" ", filter(None, said)).replace("\N{NO-BREAK SPACE}", " "),
        found.overcharged,
        found.undercharged,
        len(found.differences),
        len(found.contestable),
        "".join(page_parts(template, **values)),
        found.owed,
        len(found.questions),
        advice.replace("\N{NO-BREAK SPACE}", " "),
    )


def _given_by_hand(timeline: Timeline, words: Language) -> Iterator[Source]:
    if count := sum(fact.file in ("record", "void") and not fact.row for fact in timeline.recorded):
        yield Source(tr("Entered by hand"), remark=words.count(count, "record"))
    if timeline.facts and is_implied(timeline.facts[0]):
        yield Source(tr("Start of the line"), remark=describe(_start_as_given(timeline), words))


def _start_as_given(timeline: Timeline) -> Fact:
    start, opening = timeline.facts[0], timeline.opening
    given = next(filter(is_implied, reversed(timeline.recorded)), None)
    return given or (opening.fact(start.line, start.at) if opening else start)

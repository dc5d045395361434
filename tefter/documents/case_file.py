"""A line's case as one page of HTML: the case file, a complaint, or the answer to one."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from pathlib import Path

from attrs import field, frozen

from domain.calendar import Instant
from domain.line.timeline import Timeline, is_implied
from domain.translation import tr
from projections.casefile.answer import answer_to
from projections.casefile.case import Case, case
from projections.casefile.chart import LEFT, RIGHT
from projections.casefile.letter import letter_of
from projections.verdict import line_verdict
from projections.wording import Language, words_for
from projections.wording.describing import describe
from tefter.documents.document_language import in_language
from tefter.documents.pages import page_parts
from tefter.documents.provenance import Source, files_of, provenance, reading_gaps
from tefter.output_files import written_whole
from tefter.view import View

Cover = Callable[[Case, Language], object]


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

    def save(self, path: str | Path) -> None:
        with written_whole(Path(path)) as file:
            file.write(self.html)


def case_file(
    view: View, line: str | None, lang: str, start: Instant | None, end: Instant | None
) -> CaseFile:
    page = _page("case.html", lambda case, words: True, view, line, lang, start, end)
    assert page
    return page


def letter(
    view: View, line: str | None, lang: str, start: Instant | None, end: Instant | None
) -> CaseFile | None:
    return _page("letter.html", letter_of, view, line, lang, start, end)


def answer(
    view: View,
    line: str | None,
    lang: str,
    start: Instant | None,
    end: Instant | None,
    about: Sequence[str],
) -> CaseFile:
    page = _page(
        "answer.html", lambda c, words: answer_to(c, about, words), view, line, lang, start, end
    )
    assert page
    return page


def _page(
    template: str,
    cover_of: Cover,
    view: View,
    line: str | None,
    lang: str,
    start: Instant | None,
    end: Instant | None,
) -> CaseFile | None:
    """Return None if the cover has nothing to say."""
    with in_language(lang):
        timeline = view.subscription(line, end)
        words, files = words_for(view.rules.prices, hides_keys=True), files_of(view, timeline)
        content = case(timeline, view.rules, words, start, end, reading_gaps(view, files))
        if not (cover := cover_of(content, words)):
            return None
        sources = [*provenance(view, files, words), *_given_by_hand(timeline, words)]
        parts = page_parts(
            template, words, case=content, cover=cover, provenance=sources, said=line_verdict,
            one_file=len(files) == 1, left=LEFT, right=RIGHT,
        )  # fmt: skip
        found, verdict = content.found, content.verdict
        return CaseFile(
            content.line,
            " ".join(
                filter(
                    None,
                    [f"{verdict.headline}.", verdict.says, verdict.coverage, *verdict.warnings],
                )
            ),
            found.overcharged,
            found.undercharged,
            len(found.differences),
            len(found.contestable),
            "".join(parts),
            found.owed,
            len(found.questions),
        )


def _given_by_hand(timeline: Timeline, words: Language) -> Iterator[Source]:
    if count := sum(fact.file in ("record", "void") and not fact.row for fact in timeline.recorded):
        yield Source(tr("Entered by hand"), remark=words.count(count, "record"))
    for fact in timeline.facts[:1]:
        if is_implied(fact):
            given = next((each for each in timeline.recorded[::-1] if is_implied(each)), None)
            as_given = given or (timeline.opening and timeline.opening.fact(fact.line, fact.at))
            yield Source(tr("Start given by hand"), remark=describe(as_given or fact, words))

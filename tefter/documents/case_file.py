"""The case file as one page of HTML that needs nothing else."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path

from attrs import field, frozen
from jinja2 import Environment, PackageLoader, StrictUndefined

from domain.calendar import Instant
from domain.events.facts import Opened
from domain.line.timeline import Timeline
from domain.terms.readings import not_default
from projections.casefile.case import case
from projections.casefile.chart import LEFT, RIGHT
from projections.casefile.phrases import LABELS
from projections.columns import recorded_time
from projections.wording import Language, describe, words_for
from projections.wording.catalogues import speaking
from projections.wording.language import capital
from tefter.output_files import written_whole
from tefter.version import __version__
from tefter.view import View

# By this a case file is told from a page that someone else made.
MARK = '<meta name="generator" content="tefter'


@frozen
class CaseFile:
    line: str
    conclusion: str  # the page's own first sentences, in its language
    overcharged: Decimal
    undercharged: Decimal
    differences: int
    contestable: int
    html: str = field(repr=False)

    def save(self, path: str | Path) -> None:
        with written_whole(Path(path)) as file:
            file.write(self.html)


def case_file(
    view: View, timeline: Timeline, lang: str, start: Instant | None, end: Instant | None
) -> CaseFile:
    with speaking(lang):
        return _case_file(view, timeline, start, end)


def _case_file(
    view: View, timeline: Timeline, start: Instant | None, end: Instant | None
) -> CaseFile:
    words = words_for(view.rules.prices, hides_keys=True)
    content = case(timeline, view.rules, words, start, end, unfinished=bool(view.unfinished))
    used = {fact.file for fact in timeline.recorded}
    pages = Environment(
        loader=PackageLoader(__name__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_plain,
    )
    pages.filters["capital"] = capital
    pages.filters["place"] = partial(_place, words)
    html = pages.get_template("page.html").render(
        case=content,
        words=words,
        t=lambda name, **values: words.say(LABELS[name], **values),
        files=[file for file in view.files if file.name in used],
        digest=view.digest,
        prices=view.rules.prices,
        settings=list(_settings(view, timeline, words)),
        version=__version__,
        left=LEFT,
        right=RIGHT,
    )
    found, verdict = content.found, content.conclusion
    return CaseFile(
        content.line,
        " ".join([verdict.says, *verdict.warnings, *verdict.remarks]),
        found.overcharged,
        found.undercharged,
        len(found.differences),
        len(found.contestable),
        html,
    )


def _place(words: Language, source: str | None, row_only: bool = False) -> str:
    """Where a record stands in its file. One made by hand stands in none."""
    file, _, row = (source or "").rpartition(":")
    if not row.isdecimal():
        return ""
    return row if row_only else words.say(LABELS["in_row"], file=file, row=row)


def _plain(value: object) -> object:
    """Someone's text cannot reorder the figures beside it."""
    if type(value) is str and not value.isprintable():
        return "".join(letter if letter.isprintable() else " " for letter in value)
    return "" if value is None else value


def _settings(view: View, timeline: Timeline, words: Language) -> Iterator[tuple[str, str]]:
    """All besides the files that went into the page, by its label."""
    files = {file.name for file in view.files}
    if by_hand := sum(
        fact.file in ("record", "void") and fact.file not in files for fact in timeline.recorded
    ):
        yield "by_hand", words.count(by_hand, "record")
    for fact in timeline.facts[:1]:
        if isinstance(fact, Opened) and fact.implied:
            yield "opening", describe(fact, words)
    if chosen := [f"{k}={v}" for k, v in not_default(view.rules.readings).items()]:
        yield "readings_chosen", ", ".join(chosen)
    if view.known_at is not None:
        yield "known_at", words.time(recorded_time(view.known_at))

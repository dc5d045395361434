"""A person's replies to what the records leave open: a question, or the line's tariff.

Each is kept as an import whose source is the reply, so `log` lists it and `undo` takes it back.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from hashlib import sha256

from attrs import frozen
from msgspec.structs import replace

from domain.errors import InputError
from domain.events.facts import Fact
from domain.line.timeline import Opening, is_implied
from domain.translation import spoken, tr
from projections.reconcile.reconciliation import Question
from projections.reconcile.verdict import reconcile_line
from projections.wording import words_for
from projections.wording.catalogues import languages
from projections.wording.describing import describe
from tefter import price_lists
from tefter.access import Amount, LedgerAccess
from tefter.documents.document_language import in_language
from tefter.importing.appending import Appender
from tefter.importing.import_run import names_in
from tefter.importing.spool import Spool
from tefter.reading import spelling
from tefter.reading.reader import fact_from_columns
from tefter.store.application import Batch
from tefter.store.database import retrying
from tefter.store.events import LEDGER, ImportFinished, ImportStarted, SourceFile, encode
from tefter.undoing.undo_run import undo
from tefter.view import View

TARIFF = "tariff"  # the key of the reply that names a line's tariff


@frozen
class Reply:
    key: str  # the question's, or "tariff"
    question: str  # as it was put
    is_yes: bool
    facts: tuple[str, ...]  # what a yes recorded, in words


def replies(access: LedgerAccess, line: str | None) -> list[Reply]:
    view = access.listed_view(quiet=True)
    timeline, words = view.timeline(line), words_for(view.rules.prices)

    def recorded(source: SourceFile) -> Iterator[Fact]:
        if source.question == TARIFF:
            return (fact for fact in timeline.recorded if is_implied(fact))
        return (fact for fact in timeline.recorded if fact.file == source.name)

    return [
        Reply(
            each.question,
            dict(each.asked).get(spoken().code, each.question),
            not each.denies,
            tuple(describe(fact, words) for fact in recorded(each)),
        )
        for each in _sources(view, line)
    ]


def reply(
    access: LedgerAccess, line: str | None, key: str, is_yes: bool, values: Mapping[str, object]
) -> bool:
    view = access.view(quiet=True)
    if any(each.question == key for each in _sources(view, line)):
        return False
    # A no needs only the question's words, and the operator's usual prices are slow to learn.
    worded = {} if is_yes else _in_each_language(view, line, key)
    if not (worded := worded or _in_each_language(access.judging_view(None, line), line, key)):
        raise InputError(tr("That question is no longer open."))
    question = worded[spoken().code]
    facts = list(_facts_of_yes(view, question, values)) if is_yes else []
    asked = tuple((code, str(each.ask)) for code, each in worded.items())
    source = replace(_source(question.line, key, facts), asked=asked, denies=not is_yes)
    if facts:
        rows = (replace(fact, file=source.name, row=row) for row, fact in enumerate(facts, 1))
        return _import(access, source, 0, list(rows))
    retrying(lambda: _note(access, source))
    return True


def set_tariff(
    access: LedgerAccess, line: str | None, tariff: str, balance: Amount, plan: str | None
) -> bool:
    view = access.listed_view(quiet=True)
    timeline = view.timeline(line)
    given = Opening(tariff, None if balance is None else spelling.money(balance), plan)
    opening = price_lists.with_known_tariff(given, view.rules.prices)
    if not opening or any(each.question == TARIFF for each in _sources(view, line)):
        return False
    start = opening.fact(timeline.number, min(fact.at for fact in timeline.recorded))
    return _import(access, _source(timeline.number, TARIFF, [start]), 1, [start])


def take_back_reply(access: LedgerAccess, line: str | None, key: str) -> bool:
    own = [each for each in _sources(access.listed_view(quiet=True), line) if each.question == key]
    for source in own:
        undo(access, source.name)
    return bool(own)


def _sources(view: View, line: str | None) -> list[SourceFile]:
    numbers = {fact.line for fact in view.timeline(line).recorded}
    return [source for source in view.replies if source.line in numbers]


def _in_each_language(view: View, line: str | None, key: str) -> dict[str, Question]:
    worded: dict[str, Question] = {}
    for code in languages():
        with in_language(code):
            questions = reconcile_line(view.timeline(line), view.rules).questions
        if question := next((each for each in questions if each.key == key), None):
            worded[code] = question
    return worded


def _facts_of_yes(view: View, question: Question, values: Mapping[str, object]) -> Iterator[Fact]:
    if lacking := [name for name in question.needs if values.get(name) in (None, "")]:
        raise InputError(tr("A yes needs these too: {columns}.", columns=", ".join(lacking)))
    for row in (*({**first, **values} for first in question.facts[:1]), *question.facts[1:]):
        columns = {name: value for name, value in row.items() if name != "note"}
        yield fact_from_columns(columns, names_in(view.rules.prices))


def _source(line: str, key: str, facts: Sequence[Fact]) -> SourceFile:
    content = encode([line, key, *facts])
    name = f"answer {line} {key}"
    return SourceFile(name, sha256(content).hexdigest(), len(content), line, question=key)


def _import(access: LedgerAccess, source: SourceFile, place: int, facts: list[Fact]) -> bool:
    """Place 0 is the source's own, and the place after the sources is that of a line's start."""
    with closing(Spool()) as spool:
        spool.add(place, iter(facts))
        appender = Appender(
            access.open_store(), spool, (source,), lambda _: None,
            resumed=(), rejected=set(), known=set(),
        )  # fmt: skip
        appender.run()
    return any(appender.counts[each] for each in ("new", "versions", "opened"))


def _note(access: LedgerAccess, source: SourceFile) -> None:
    """Keep a no, or a yes that only a paper could give figures to."""
    batch = Batch(access.open_store())
    batch.add(LEDGER, [ImportStarted(files=(source,)), ImportFinished(files=(source,))])
    access.open_store().commit(batch)

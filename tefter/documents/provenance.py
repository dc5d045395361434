"""Where a document's records and prices came from, and what was left out on the way."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from domain.line.timeline import Timeline
from domain.terms.readings import not_default
from domain.translation import marked, tr
from projections.columns import recorded_time
from projections.verdict.reservations import ReadingGaps
from projections.wording import Language
from tefter.view import ImportedFile, View

_BUILT_IN = {"published": marked("the published list"), "example": marked("example prices")}


class Source(NamedTuple):
    name: str
    digest: str = ""
    remark: str = ""


def files_of(view: View, timeline: Timeline) -> list[ImportedFile]:
    used = {
        name for fact in timeline.recorded for name in (fact.file, fact.file.rpartition("[")[0])
    }
    return [file for file in view.files if file.name in used]


def reading_gaps(view: View, files: Sequence[ImportedFile] | None = None) -> ReadingGaps:
    """Return what these files left out; by default, all of the ledger's."""
    files = view.files if files is None else files
    return ReadingGaps(
        skipped_rows=sum(getattr(file, "skipped_rows", 0) for file in files),
        unused_columns=tuple(
            {name: None for file in files for name in getattr(file, "unused_columns", ())}
        ),
        unfinished=bool(view.unfinished),
    )


def provenance(view: View, files: Iterable[ImportedFile], words: Language) -> list[Source]:
    return [*(Source(file.name, file.sha256) for file in files), *_settings(view, words)]


def _settings(view: View, words: Language) -> Iterator[Source]:
    prices = view.rules.prices
    names = dict.fromkeys(words.term(_BUILT_IN, each.file) for each in prices.lists)
    yield Source(tr("Price lists"), prices.digest, ", ".join(names))
    if view.digest:
        yield Source(tr("The ledger"), view.digest, tr("`tefter verify --digest` checks it"))
    if chosen := [f"{name}={value}" for name, value in not_default(view.rules.readings).items()]:
        yield Source(tr("Readings chosen"), remark=", ".join(chosen))
    if view.known_at is not None:
        yield Source(tr("Records known on"), remark=words.time(recorded_time(view.known_at)))

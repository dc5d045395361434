"""Where a document's records and prices came from, and what was left out on the way."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from domain.line.timeline import Timeline
from domain.registry.readings import not_default
from domain.translation import marked, tr
from projections.columns import recorded_time
from projections.verdict.reservations import ReadingGaps
from projections.wording import Language
from tefter.view import ImportedFile, View

_BUILT_IN = {
    "published": marked("the published list"),
    "example": marked("example prices"),
    "inferred": marked("usual prices"),
}
_MOST_DOUBTS = 10


class Source(NamedTuple):
    name: str
    digest: str = ""
    remark: str = ""


def files_of(view: View, timeline: Timeline) -> list[ImportedFile]:
    files = {fact.file for fact in timeline.recorded}
    used = files | {name.rpartition("[")[0] for name in files}
    return [file for file in view.files if file.name in used]


def reading_gaps(view: View, files: Sequence[ImportedFile] | None = None) -> ReadingGaps:
    """Return what these files left out; by default, all of the ledger's."""
    # A file that was mended and imported again replaces the first of its name.
    latest = {file.name: file for file in (view.files if files is None else files)}.values()
    doubts = [f"{file.name}: {doubt.rstrip('.')}." for file in latest for doubt in file.doubts]
    return ReadingGaps(
        skipped_rows=sum(file.skipped_rows for file in latest),
        doubts=tuple(doubts[:_MOST_DOUBTS]),
        unfinished=bool(view.unfinished),
    )


def provenance(view: View, files: Iterable[ImportedFile], words: Language) -> list[Source]:
    return [*(Source(file.name, file.sha256) for file in files), *_settings(view, words)]


def _settings(view: View, words: Language) -> Iterator[Source]:
    prices = view.rules.prices
    names = dict.fromkeys(words.term(_BUILT_IN, each.file) for each in prices.lists)
    yield Source(tr("Price lists"), prices.digest, ", ".join(names))
    if view.digest:
        yield Source(
            tr("The ledger"), view.digest, tr("The command tefter verify --digest checks it.")
        )
    if chosen := [f"{name}={value}" for name, value in not_default(view.rules.readings).items()]:
        yield Source(tr("Readings chosen"), remark=", ".join(chosen))
    if view.known_at is not None:
        yield Source(tr("Records known on"), remark=words.time(recorded_time(view.known_at)))

"""What weakens a verdict, and what the files left out of it."""

from collections.abc import Iterator
from typing import NamedTuple

from domain.events.enums import Basis
from domain.translation import marked, tr, tr_count
from projections.wording import Language

WEAK_BASES = {
    Basis.EXAMPLE: marked(
        "{amount} of the overcharge rests on example prices, which are made up. It is not evidence."
    ),
    Basis.INFERRED: marked(
        "{amount} of the overcharge is held against the operator's own usual prices. That shows "
        "that it charged inconsistently, and not that those prices are the lawful ones."
    ),
    Basis.ASSUMED: marked("{amount} of the overcharge rests on an assumption."),
}


class ReadingGaps(NamedTuple):
    """What was in the files and did not become records."""

    skipped_rows: int = 0
    unused_columns: tuple[str, ...] = ()
    unfinished: bool = False  # an import has begun and not ended

    def in_words(self, words: Language) -> Iterator[str]:
        if self.skipped_rows:
            yield tr_count(
                "{count:,} row of the files could not be read, and is in no figure.",
                "{count:,} rows of the files could not be read, and are in no figure.",
                self.skipped_rows,
            )
        if self.unused_columns:
            yield tr_count(
                "The column {names} was not used. If it changes what a row means, the result may "
                "be wrong.",
                "The columns {names} were not used. If they change what a row means, the result "
                "may be wrong.",
                len(self.unused_columns),
                names=words.listing(tr('"{name}"', name=name) for name in self.unused_columns),
            )
        if self.unfinished:
            yield tr("An import into the ledger was unfinished, so records may be missing.")

"""What weakens a verdict, and what the files left out of it."""

from collections.abc import Iterator
from typing import NamedTuple

from domain.events.enums import Basis
from domain.translation import marked, tr, tr_count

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
OWN_PRICE = marked(
    "{amount} of the overcharge rests on the monthly amount that the invoices themselves show, "
    "since no price list gives it."
)


class ReadingGaps(NamedTuple):
    """What was in the files and did not become records."""

    skipped_rows: int = 0
    doubts: tuple[str, ...] = ()  # what a reader could not settle, such as an unused column
    unfinished: bool = False  # an import has begun and not ended

    def in_words(self) -> Iterator[str]:
        if self.skipped_rows:
            yield tr_count(
                "{count:,} row of the files could not be read, and is in no figure.",
                "{count:,} rows of the files could not be read, and are in no figure.",
                self.skipped_rows,
            )
        yield from self.doubts
        if self.unfinished:
            yield tr("An import into the ledger was unfinished, so records may be missing.")

"""Recording a root cause in the ledger, so that it holds for one line's own answers too."""

from domain.errors import InputError
from domain.prices.root_cause import RootCause
from domain.translation import in_english, tr
from projections.causes.words import rule_in_words
from tefter.access import LedgerAccess
from tefter.store.application import Batch
from tefter.store.database import retrying
from tefter.store.events import LEDGER, CauseConfirmed


def confirm(access: LedgerAccess, cause: RootCause) -> bool:
    """Return False if the ledger holds it already, with the same scope and dates."""
    if access.temporary_folder is not None:
        raise InputError(
            tr(
                "A root cause is confirmed in a ledger. Run `tefter import` on these files, and "
                "then the audit without them."
            )
        )

    def add() -> bool:
        view = access.listed_view(quiet=True)
        if cause in view.confirmed_causes:
            return False
        with in_english():
            summary = str(rule_in_words(cause, view.rules.prices))
        batch = Batch(access.open_store())
        batch.add(LEDGER, [CauseConfirmed(cause=cause, summary=summary)])
        access.open_store().commit(batch)
        return True

    return retrying(add)

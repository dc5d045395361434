"""`Ledger`: all that tefter does, from Python."""

from tefter.api.alternatives import Alternatives
from tefter.api.audits import Audits
from tefter.api.catalogue import Catalogue
from tefter.api.custody import Custody
from tefter.api.disputes import Disputes
from tefter.api.phone_log import PhoneLogs
from tefter.api.recording import Recording
from tefter.api.replaying import Replaying
from tefter.api.statements import Statements


class Ledger(
    Recording, Replaying, Statements, Disputes, Alternatives, PhoneLogs, Audits, Custody, Catalogue
):
    """A ledger of mobile subscribers.

    >>> with Ledger.from_files("history.csv") as ledger:
    ...     ledger.line().balance
    Decimal('0.6000')

    Answers are frozen values: money is a Decimal in KM, and times carry Sarajevo's offset.
    Bad input raises InputError, and a ledger that cannot be reached raises LedgerError.
    """

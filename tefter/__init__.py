"""An event-sourced ledger of mobile subscribers. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tefter.top_level import require_our_own

if TYPE_CHECKING:
    from domain.errors import InputError, LedgerError, TefterError
    from projections.plain import plain
    from projections.wording.catalogues import languages, speaking
    from tefter.documents.pages import page_templates
    from tefter.following.ledger_application import LedgerApplication
    from tefter.importing.rejects import BadRowsError
    from tefter.ledger import Ledger
    from tefter.reading.formats.source import NamedFile
    from tefter.reading.options import ReadOptions
    from tefter.version import __version__

__all__ = [
    "BadRowsError",
    "InputError",
    "Ledger",
    "LedgerApplication",
    "LedgerError",
    "NamedFile",
    "ReadOptions",
    "TefterError",
    "__version__",
    "languages",
    "page_templates",
    "plain",
    "speaking",
]

require_our_own("domain")
require_our_own("projections")

# Loaded on first use, so that `tefter --help` does not pay for the store.
_HOMES = {
    "BadRowsError": "tefter.importing.rejects",
    "InputError": "domain.errors",
    "Ledger": "tefter.ledger",
    "LedgerApplication": "tefter.following.ledger_application",
    "LedgerError": "domain.errors",
    "NamedFile": "tefter.reading.formats.source",
    "ReadOptions": "tefter.reading.options",
    "TefterError": "domain.errors",
    "__version__": "tefter.version",
    "languages": "projections.wording.catalogues",
    "page_templates": "tefter.documents.pages",
    "plain": "projections.plain",
    "speaking": "projections.wording.catalogues",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'tefter' has no attribute '{name}'")
        return getattr(import_module(_HOMES[name]), name)

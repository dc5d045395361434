"""The file that --words names: a user's own words for invoices and for messages."""

from pathlib import Path

from domain.errors import InputError, fault_at, system_cause
from domain.prices.lenient_toml import document_of
from domain.translation import tr
from tefter.reading.text import decode_text


def users_table(file: str | Path | None, name: str) -> object:
    """Return one table of the file, which is empty if there is no such table or no file."""
    if not file:
        return {}
    try:
        data = Path(file).read_bytes()
    except OSError as error:
        advice = tr("Give --words a TOML file that is saved as UTF-8.")
        raise InputError(fault_at(str(file), system_cause(error), advice)) from None
    return document_of(decode_text(data, str(file)), str(file)).get(name, {})

"""Where a record stands in its file, in words."""

import re

from domain.translation import tr

_SOURCE = re.compile(r"(?P<file>.+?)(?:\[p\.(?P<page>\d+)\])?:(?P<row>\d+)")


def record_place(source: str | None, without_file: bool = False) -> str:
    """A record that was entered by hand or presumed stands in no file, and gives no text."""
    found = _SOURCE.fullmatch(source or "")
    if not found:
        return ""
    if without_file:
        return tr("p. {page}, {row}", **found.groupdict()) if found["page"] else found["row"]
    if found["page"]:
        return tr("{file}, page {page}, row {row}", **found.groupdict())
    return tr("{file}, row {row}", **found.groupdict())

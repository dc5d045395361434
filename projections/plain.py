"""Reports as JSON values: money as a string, times in ISO 8601 with an offset."""

from typing import Any

import msgspec

from domain.translation import plain_text


def plain(report: object) -> Any:
    """Dicts, lists, strings and numbers, with the keys that `--format json` prints."""
    return msgspec.json.decode(msgspec.json.encode(report, enc_hook=plain_text))

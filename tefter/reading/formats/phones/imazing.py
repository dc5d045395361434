"""An iPhone's calls and messages, as iMazing exports them to CSV or Excel."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from domain.names import folded
from tefter.reading import limits
from tefter.reading.formats.interface import Entry, PhoneLog, Table

Rows = Callable[[], Iterator[tuple[int, dict[str, str]]]]  # each row's cells, by folded header

_OF_CALLS = {"calltype", "date", "duration", "number", "contact", "location"}
_OF_MESSAGES = {"chatsession", "messagedate", "type", "senderid"}
_CALL_TYPES = {
    "incoming": "1", "outgoing": "2", "missed": "3", "voicemail": "4", "rejected": "5",
    "declined": "5", "blocked": "6",
}  # fmt: skip
_MESSAGE_TYPES = {"incoming": "1", "outgoing": "2"}
_NOT_SENT = ("notdelivered", "notsent", "failed", "error")
_CELLULAR = re.compile(r"(?i)\s*(?:$|i?phone\b|cellular|telefon|(?:com\.apple\.)?telephony)")
_ROWS_LOOKED_AT = 10


def imazing_export(table: Table) -> PhoneLog | None:
    first_rows = islice((row for row in table.rows(False) if any(row[1])), _ROWS_LOOKED_AT)
    for number, cells in first_rows:
        header = [folded(cell[: limits.VALUE_LENGTH]) for cell in cells[: limits.COLUMNS]]
        rows = partial(_rows, table, number, header)
        if _OF_CALLS.issubset(header):
            return PhoneLog(table.file, partial(_calls, rows), names_lines=True)
        if _OF_MESSAGES.issubset(header):
            return PhoneLog(table.file, partial(_messages, rows))
    return None


def _rows(table: Table, after: int, header: list[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """A row whose cells do not match the header is empty here, since its service is in doubt."""
    for number, cells in table.rows(True):
        is_header = folded(cells[0][: limits.VALUE_LENGTH]) == header[0] != "" if cells else False
        if number > after and "".join(cells).strip() and not is_header:
            is_whole = len(cells) >= len(header) and not any(cells[len(header) :])
            yield number, dict(zip(header, cells, strict=False)) if is_whole else {}


def _calls(rows: Rows) -> Iterator[Entry]:
    for number, cells in rows():
        if not cells:
            yield number, "damaged", {}
            continue
        service, kind = cells.get("service", ""), folded(cells["calltype"])
        values = {name: cells[name] for name in ("date", "duration", "number")}
        values["type"] = _CALL_TYPES.get(kind, cells["calltype"])
        values["through_app"] = "" if _CELLULAR.match(service) else "yes"
        # After "Phone:" stands the number of the SIM that was used.
        own = re.sub(r"[^+0-9]", "", service.partition(":")[2])
        values["sim"] = "" if own[-8:] == re.sub(r"\D", "", cells["number"])[-8:] else own
        values["own"] = values["sim"]
        yield number, "call", values


def _messages(rows: Rows) -> Iterator[Entry]:
    """The export of an app's own chats has no column for the service."""
    numbers = _numbers_by_name(rows)
    for number, cells in rows():
        if not cells:
            yield number, "damaged", {}
            continue
        if (kind := folded(cells["type"])) == "notification":
            yield number, "notice", {}
            continue
        service = folded(cells.get("service", ""))
        code = _MESSAGE_TYPES.get(kind, cells["type"])
        code = "5" if code == "2" and folded(cells.get("status", "")) in _NOT_SENT else code
        chat = cells["chatsession"]
        address = (cells["senderid"] or chat) if code == "1" else _recipients(chat, numbers)
        values = {"date": cells["messagedate"], "type": code, "msg_box": code, "address": address}
        values["body"] = cells.get("text", "")
        values["through_app"] = "" if service in ("sms", "mms") else "yes"
        has_attachment = cells.get("attachment", "").strip()
        yield number, "mms" if service == "mms" or has_attachment else "sms", values


def _numbers_by_name(rows: Rows) -> dict[str, str]:
    """A sent message names only its chat, so the number is that of the answers, if they agree."""
    numbers: dict[str, str] = {}
    for _, cells in rows():
        sender = cells.get("senderid", "").strip()
        if sender and "@" not in sender and folded(cells["type"]) == "incoming":
            for name in (cells["chatsession"].strip(), cells.get("sendername", "").strip()):
                numbers[name] = sender if numbers.get(name, sender) == sender else ""
    return numbers


def _recipients(chat: str, numbers: dict[str, str]) -> str:
    """A chat is named by a number, by a contact, or by several of them with " & " between."""
    names = [name.strip() for name in chat.split(" & ")]
    if len(names) > 1 and not any(name in numbers or _is_number(name) for name in names):
        names = [chat.strip()]  # one contact, with "&" in its name
    return "~".join(name if _is_number(name) else numbers.get(name, "") for name in names)


def _is_number(name: str) -> bool:
    return bool(re.fullmatch(r"[\W\d]*\d{3}[\W\d]*", name))

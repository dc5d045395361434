"""Facts from a phone's own log of calls and messages."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from math import ceil
from typing import Any, TypeVar

from domain.errors import InputError
from domain.events.facts import MTON_NUMBER, Called, Fact, MmsSent, SmsSent
from tefter.reading.cell_text import BadValue, tidy
from tefter.reading.formats.interface import PhoneLog
from tefter.reading.notation import phone_numbers
from tefter.reading.notation.quantities import Quantities
from tefter.reading.notation.times import Times
from tefter.reading.report import BadRow, Notes, excerpt

T = TypeVar("T")

_DIRECTIONS = {"1": "in", "2": "out"}
_NOT_CALLS = {
    "3": "missed",
    "4": "voicemail",
    "5": "rejected",
    "6": "blocked",
    "7": "answered elsewhere",
}
_NOT_SENT = {"3": "draft", "4": "in the outbox", "5": "failed", "6": "queued"}
_PRIVATE = ("body", "subject", "sub", "contact_name")
_GSM = frozenset(
    "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?¡§¿ÄÖÑÜäöñüà"
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
)
_GSM_DOUBLE = frozenset("^{}\\[~]|€\f")


def sms_parts(body: str) -> int:
    """How many SMS a message takes."""
    if set(body) <= _GSM | _GSM_DOUBLE:
        length, alone, joined = len(body) + sum(letter in _GSM_DOUBLE for letter in body), 160, 153
    else:
        length, alone, joined = len(body.encode("utf-16-le")) // 2, 70, 67
    return 1 if length <= alone else ceil(length / joined)


def backup_facts(backup: PhoneLog, line: str | None, notes: Notes) -> Iterator[Fact | BadRow]:
    if not line:
        raise InputError(f"{backup.file}: a phone's log does not name its line. Pass --line.")
    log, count = _Log(backup.file, line, notes), 0
    for row, name, values in backup.entries:
        count += 1
        try:
            yield from log.facts(row, name, values)
        except BadValue as fault:
            cells = {key: value for key, value in values.items() if key not in _PRIVATE}
            value = excerpt(values.get(fault.column, ""))
            yield BadRow(backup.file, row, fault.column, value, fault.cause, fault.remedy, cells)
    if backup.stated_count is not None and (stated := backup.stated_count.strip()) != str(count):
        notes.warnings.add(f"it says that it has {excerpt(stated)} records, but has {count}")
    log.finish()


class _Log:
    def __init__(self, file: str, line: str, notes: Notes) -> None:
        self._file, self._line, self._notes = file, line, notes
        self._times, self._quantities = Times(), Quantities(lambda digits: "point")
        self._left_out: Counter[str] = Counter()
        self._sims: set[str] = set()

    def facts(self, row: int, name: str, values: dict[str, str]) -> list[Fact]:
        if name not in ("call", "sms", "mms"):
            self._notes.left_out.add(f"row {row}, not a record: <{excerpt(name)}>")
            return []
        if not (direction := self._direction(name, values)):
            return []
        at, _ = _read(values, "date", self._times.read)
        sim = values.get("subscription_id") or values.get("sub_id", "")
        if sim not in ("", "null", "-1") and len(self._sims) < 2:
            self._sims.add(sim)
        address = values.get("number" if name == "call" else "address", "")
        parties = re.split("[~;,]", address) if name != "call" and direction == "out" else [address]
        if name == "call" and address.strip().endswith("#"):
            self._left_out["service codes that were dialled"] += 1
            return []
        numbers = [self._number(row, party, direction) for party in parties[:100]]
        return [self._fact(name, values, row, at, direction, number) for number in numbers]

    def _fact(
        self, name: str, values: dict[str, str], row: int, at: int, direction: str, to: str | None
    ) -> Fact:
        common: dict[str, Any] = {"file": self._file, "row": row, "at": at, "line": self._line}
        common |= {"to": to, "direction": direction, "evidence": "phone"}
        if name == "call":
            return Called(duration=_read(values, "duration", self._quantities.seconds), **common)
        if name == "mms":
            if direction == "out" and values.get("text_only") == "1":
                self._notes.warnings.add(
                    f"row {row}, and perhaps others: an MMS with only text may be a chat message "
                    "that went as data",
                    "chat",
                )
            return MmsSent(**common)
        body = values.get("body", "")
        command = " ".join(body.upper().split()) if (to, direction) == (MTON_NUMBER, "out") else ""
        return SmsSent(count=sms_parts(body), text=command or None, **common)

    def _direction(self, name: str, values: dict[str, str]) -> str | None:
        key = "msg_box" if name == "mms" else "type"
        kind = values.get(key, "").strip()
        if kind in _DIRECTIONS:
            return _DIRECTIONS[kind]
        what, kinds = ("calls", _NOT_CALLS) if name == "call" else ("messages", _NOT_SENT)
        if kind not in kinds:
            raise BadValue("is not a known type", "Write 1 for incoming or 2 for outgoing.", key)
        self._left_out[f"{what}, {kinds[kind]}"] += 1
        return None

    def _number(self, row: int, address: str, direction: str) -> str | None:
        address = re.split("[,;]", address)[0]  # what follows a pause is not dialled
        try:
            text = tidy(address).removeprefix("#31#")
            return None if re.fullmatch(r"(-\d)?", text) else phone_numbers.dialled_number(text)
        except BadValue:
            digits = re.sub(r"[-/() ]", "", address)
        if direction == "out":
            self._notes.warnings.add(
                f'row {row}, and perhaps others: "{excerpt(address)}" is on no known network, '
                "so it has no price",
                "no number",
            )
        return digits if re.fullmatch(r"\+?[0-9]{1,20}", digits) else None

    def finish(self) -> None:
        for what, count in self._left_out.items():
            self._notes.left_out.add(f"{what}: {count}")
        if len(self._sims) > 1:
            self._notes.warnings.add(f"it has records of several SIMs, all taken as {self._line}'s")


def _read(values: dict[str, str], key: str, parse: Callable[[str], T]) -> T:
    try:
        if not (text := tidy(values.get(key, ""))):
            raise BadValue("is missing", "Make the backup again.")
        return parse(text)
    except BadValue as fault:
        fault.column = key
        raise

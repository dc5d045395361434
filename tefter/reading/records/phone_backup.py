"""Facts from a phone's own log of calls and messages."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from math import ceil
from typing import Any, TypeVar

from domain.calendar import DAY_SECONDS
from domain.errors import InputError, fault_at
from domain.events.facts import MTON_NUMBER, Called, Fact, MmsSent, SmsSent
from domain.translation import marked, tr
from tefter.reading.cell_text import Ambiguous, BadValue, excerpt, tidy
from tefter.reading.columns.sections import lines_in
from tefter.reading.formats.interface import PhoneLog
from tefter.reading.messages.message_facts import Message, OperatorMessages
from tefter.reading.messages.wordings import users_wordings
from tefter.reading.notation import phone_numbers
from tefter.reading.notation.quantities import Quantities
from tefter.reading.notation.times import Times, proven_order
from tefter.reading.records.listing_titles import line_in_name
from tefter.reading.records.read_context import ReadContext
from tefter.reading.records.sim_choice import SimChoice
from tefter.reading.report import BadRow, NoLine, Notes

T = TypeVar("T")

_HOUR, _CLOCKS_DIFFER, _LONGEST_DELAY = 3600, 60, 30 * DAY_SECONDS  # seconds
_RECEIVED = "1"
_DIRECTIONS = {_RECEIVED: "in", "2": "out"}
_CALL_DIRECTIONS = _DIRECTIONS | {"100": "in", "101": "out"}  # some phones' calls over Wi-Fi
_NOT_CALLS = {
    "3": marked("calls, missed: {count:,}"),
    "4": marked("calls, voicemail: {count:,}"),
    "5": marked("calls, rejected: {count:,}"),
    "6": marked("calls, blocked: {count:,}"),
    "7": marked("calls, answered elsewhere: {count:,}"),
}
_NOT_SENT = {
    "3": marked("messages, draft: {count:,}"),
    "4": marked("messages, in the outbox: {count:,}"),
    "5": marked("messages, failed: {count:,}"),
    "6": marked("messages, queued: {count:,}"),
}
APP_CALLS = marked("calls through apps: {count:,}")
APP_MESSAGES = marked("messages through apps: {count:,}")
_UNKNOWN = marked("records of an unknown type: {count:,}")
_NOTICES = marked("notices and receipts: {count:,}")
_SERVICE_CODES = marked("service codes that were dialled: {count:,}")
_OTHER_SIM = marked("records of another SIM: {count:,}")
_RECEIPTS = ("134", "135", "136")  # the `m_type` of an MMS that only reports on another
_SHOWN = ("date", "type", "msg_box", "number", "address", "duration")  # no text, and no name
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
        length, alone, joined = len(body.encode("utf-16-le", "surrogatepass")) // 2, 70, 67
    return 1 if length <= alone else ceil(length / joined)


def backup_facts(backup: PhoneLog, context: ReadContext) -> Iterator[Fact | BadRow]:
    line = context.line or _own_number(backup, context.notes)
    if not line:
        raise NoLine(
            tr("{file}: a phone's log does not name its line. Pass --line.", file=backup.file)
        )
    log, count = _Log(backup, line, context), 0
    for row, name, values in backup.entries():
        count += 1
        try:
            yield from log.facts(row, name, values)
        except Ambiguous as fault:
            raise InputError(fault_at(f"{backup.file}:{row}", fault.cause, fault.remedy)) from None
        except BadValue as fault:
            cells = {key: value for key, value in values.items() if key in _SHOWN}
            value = excerpt(values.get(fault.column, ""))
            yield BadRow(backup.file, row, fault.column, value, fault.cause, fault.remedy, cells)
    if backup.stated_count is not None and (stated := backup.stated_count.strip()) != str(count):
        context.notes.warnings.add(
            tr(
                "it says that it has {stated} records, but has {count}",
                stated=excerpt(stated),
                count=count,
            )
        )
    yield from log.finish()


def _own_number(backup: PhoneLog, notes: Notes) -> str | None:
    """Return the line that a log names as the phone's own, if it names one."""
    numbers = {values.get("own", "")[:100] for _, _, values in backup.entries()}
    lines = {line for number in numbers for line in lines_in(number)}
    if len(lines) == 1:
        notes.conventions.add(tr("the line, from the phone's log: {line}", line=min(lines)))
        return min(lines)
    return None if lines else line_in_name(backup.file, notes)


def _is_month_first(backup: PhoneLog, chosen: str | None) -> bool:
    """A spreadsheet may have written an export's dates anew, in its own country's order."""
    if chosen:
        return chosen == "month-first"
    orders = {proven_order(values.get("date", "")[:100]) for _, _, values in backup.entries()}
    return "month-first" in orders and "day-first" not in orders


class _Log:
    def __init__(self, backup: PhoneLog, line: str, context: ReadContext) -> None:
        self._file, self._line, self._notes = backup.file, line, context.notes
        is_month_first = cache(partial(_is_month_first, backup, context.options.dates))
        self._times = Times(context.zone, lambda _: is_month_first(), self._notes.warnings.add)
        self._quantities = Quantities(lambda digits: "point")
        self._left_out: Counter[str] = Counter()
        sim = None if context.options.sim is None else str(context.options.sim)
        self._sims = SimChoice(backup, line, sim, self._notes)
        users = users_wordings(context.options.words)
        self._messages = OperatorMessages(line, context.names, users, self._notes)

    def facts(self, row: int, name: str, values: dict[str, str]) -> list[Fact]:
        if name == "damaged":
            raise BadValue(tr("is not a whole record"), tr("Make the backup again."))
        if name not in ("call", "sms", "mms", "notice"):
            self._notes.left_out.add(
                tr("row {row}, not a record: <{name}>", row=row, name=excerpt(name))
            )
            return []
        if name != "call" and self._is_the_operators(row, name, values):
            return []
        if why := self._why_left_out(row, name, values):
            self._left_out[why] += 1
            return []
        at, _ = _read(values, "date", self._times.read)
        direction = _CALL_DIRECTIONS[_type_of(name, values)]
        address = values.get("number" if name == "call" else "address", "")
        parties = re.split("[~;,]", address) if name != "call" and direction == "out" else [address]
        numbers = [self._number(row, party, direction) for party in parties[:100]]
        return [self._fact(name, values, row, at, direction, number) for number in numbers]

    def _is_the_operators(self, row: int, name: str, values: dict[str, str]) -> bool:
        """Keep such a message to be read. Nobody else's text is looked at."""
        address, sim = values.get("address", ""), values.get("sim", "")
        operator = self._messages.operator_of[address]
        if not (operator and values.get("body") and _type_of(name, values) == _RECEIVED):
            return False
        if not self._sims.is_lines(sim):
            self._left_out[_OTHER_SIM] += 1
            return True
        at, _ = _read(values, "date", self._times.read)
        received = self._fact(name, values, row, at, "in", self._number(row, address, "in"))
        sent_at = _sent_at(values.get("date_sent", ""), at)
        self._messages.held.append(Message(received, sent_at, operator, values["body"], sim))
        return True

    def _why_left_out(self, row: int, name: str, values: dict[str, str]) -> str | None:
        is_call = name == "call"
        if name == "notice" or values.get("m_type") in _RECEIPTS:
            return _NOTICES
        if values.get("through_app"):
            return APP_CALLS if is_call else APP_MESSAGES
        if not self._sims.is_lines(values.get("sim", "")):
            return _OTHER_SIM
        kind = _type_of(name, values)
        if kind in (_CALL_DIRECTIONS if is_call else _DIRECTIONS):
            return _SERVICE_CODES if _dialled(values.get("number", "")).endswith("#") else None
        return self._why_not_made(row, kind, is_call=is_call)

    def _why_not_made(self, row: int, kind: str, *, is_call: bool) -> str:
        if why := (_NOT_CALLS if is_call else _NOT_SENT).get(kind):
            return why
        self._warn(
            marked(
                'row {row}, and perhaps others: the type "{kind}" is not known, so the record is '
                "left out. If the operator lists it, compare will miss it in the log"
            ),
            row=row,
            kind=excerpt(kind),
        )
        return _UNKNOWN

    def _warn(self, message: str, **values: object) -> None:
        self._notes.warnings.add(tr(message, **values), message)

    def _fact(
        self, name: str, values: dict[str, str], row: int, at: int, direction: str, to: str | None
    ) -> Fact:
        common: dict[str, Any] = {"file": self._file, "row": row, "at": at, "line": self._line}
        common |= {"to": to, "direction": direction, "evidence": "phone"}
        if name == "call":
            return Called(duration=_read(values, "duration", self._quantities.seconds), **common)
        if name == "mms":
            if direction == "out" and values.get("text_only") == "1":
                self._warn(
                    marked(
                        "row {row}, and perhaps others: an MMS with only text may be a chat "
                        "message that went as data"
                    ),
                    row=row,
                )
            return MmsSent(**common)
        body = values.get("body", "")
        command = " ".join(body.upper().split()) if (to, direction) == (MTON_NUMBER, "out") else ""
        return SmsSent(count=sms_parts(body), text=_storable(command) or None, **common)

    def _number(self, row: int, address: str, direction: str) -> str | None:
        address = _dialled(address)
        if phone_numbers.SERVICE_CODE.fullmatch(address):
            return address
        with suppress(BadValue):
            if not re.fullmatch(r"(-\d)?", text := tidy(address).removeprefix("#31#")):
                return phone_numbers.dialled_number(text)
        digits = re.sub(r"[-/() ]", "", address)
        if direction == "out":
            self._warn(
                marked(
                    "row {row}, and perhaps others: the log gives no number on a known network, "
                    "so the record has no price"
                ),
                row=row,
            )
        return digits if re.fullmatch(r"\+?[0-9]{2,20}", digits) else None

    def finish(self) -> Iterator[Fact]:
        yield from self._messages.facts()
        for what, count in self._left_out.items():
            self._notes.left_out.add(tr(what, count=count))
        self._sims.finish()


def _dialled(number: str) -> str:
    """What follows a pause is sent as tones, once the call is answered."""
    return re.split(r"[,;]|(?<=\d)[pPwW](?=[\d*#pPwW]*$)", number)[0].strip()


def _storable(text: str) -> str:
    return text.encode("utf-8", "replace").decode("utf-8").replace("\0", "")


def _sent_at(milliseconds: str, received: int) -> int:
    """A phone that was off gets a message late. A sender's clock may be whole hours wrong."""
    if not re.fullmatch(r"[0-9]{13}", milliseconds):
        return received
    delay = received - int(milliseconds) // 1000
    is_of_a_zone = delay < 3 * _HOUR and (delay + _CLOCKS_DIFFER) % _HOUR <= 2 * _CLOCKS_DIFFER
    return received - delay if 0 < delay < _LONGEST_DELAY and not is_of_a_zone else received


def _type_of(name: str, values: dict[str, str]) -> str:
    return _read(values, "msg_box" if name == "mms" else "type", str)


def _read(values: dict[str, str], key: str, parse: Callable[[str], T]) -> T:
    try:
        if not (text := tidy(values.get(key, ""))):
            raise BadValue(tr("is missing"), tr("Make the backup again."))
        return parse(text)
    except BadValue as fault:
        fault.column = key
        raise

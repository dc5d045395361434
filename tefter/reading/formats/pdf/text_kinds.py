"""What a printed phrase looks like. This only places it: its value is read by a later stage."""

import re
from enum import Enum, auto

_MONTH = r"(?:jan|feb|mar|apr|ma[jy]|ju[nl]|a[uv]g|sep|o[ck]t|nov|dec|sij|velj|ožu|tra|svi|lip|srp"
_MONTH += r"|kol|ruj|lis|stu|pro|јан|феб|мар|апр|мај|ју[нл]|авг|сеп|окт|нов|дец)[^\W\d]{0,6}\.?"
_WEEKDAY = r"(?:pon|uto|sr[ie]|[čc]et|pet|sub|ned|mon|tue|wed|thu|fri|sat|sun|пон|уто|ср[ие]|чет"
_WEEKDAY += r"|пет|суб|нед)[^\W\d]{0,8}[.,]{0,2} "
_DAY = r"[0-3]?\d"
_FULL_DATE = (
    rf"{_DAY}[-./] ?{_DAY}[-./] ?(?:\d{{4}}|\d\d(?![\d:]))|\d{{4}}[-./]\d\d?[-./]\d\d?"
    rf"|{_DAY}[-. ] ?{_MONTH}[- ](?:\d{{4}}|\d\d(?![\d:]))|{_MONTH} {_DAY},? \d{{4}}"
)
_WITHOUT_YEAR = rf"{_DAY}\. ?[01]?\d\.(?!\d)|[0-3]\d/[01]\d(?![\d/-])|{_DAY}\.? {_MONTH}(?!\w)"
DATE = re.compile(rf"(?i)(?:{_WEEKDAY})?((?:{_FULL_DATE})(?!\d)|{_WITHOUT_YEAR})")
CLOCK = re.compile(r"(?<![\d:])\d\d?:\d\d(?::\d\d)?(?![\d:])")
MONEY = re.compile(r"(?<![\d.,])\d[\d.,]{0,12}[.,]\d{2,5}(?![.,]?\d|\.(?: \d|$))")
PHONE = re.compile(r"[+(]?\d[\d /()xX*-]{6,20}[\dxX*]")
DASHES = ("-", "−", "–")
UNIT = re.compile(r"(?i)(?:km|bam|[kmg]?b|s|sek|sec|min|kom|sms|h|[ap]m)\.?")
_DECIMAL = re.compile(r"(?:KM )?[-+−–(]? ?\d[\d.,]*[.,]\d+(?:\)| ?[-−–])?(?: ?KM| BAM)?")


class TextKind(Enum):
    DATE = auto()
    CLOCK = auto()
    DECIMAL = auto()
    PHONE = auto()
    INTEGER = auto()
    MEASURE = auto()
    WORDS = auto()
    OTHER = auto()


_PATTERNS = (
    (TextKind.DATE, DATE.match),
    (TextKind.CLOCK, re.compile(r"(?i)\d{1,3}:\d\d(?::\d\d)? ?(?:h|[ap]m)?").fullmatch),
    (TextKind.DECIMAL, _DECIMAL.fullmatch),
    (TextKind.PHONE, PHONE.fullmatch),
    (TextKind.INTEGER, re.compile(r"\d+\.?").fullmatch),
    (TextKind.MEASURE, re.compile(rf"(?i)\d[\d., ]*{UNIT.pattern[4:]}(?: ?\d+ ?\w+)*").fullmatch),
    (TextKind.WORDS, re.compile(r"[^\W\d]{3}").search),
)
_SIZES = {TextKind.DECIMAL, TextKind.INTEGER, TextKind.MEASURE}
_KINDS_IN_COLUMN = {
    "at": {TextKind.DATE, TextKind.CLOCK},
    "to": {TextKind.PHONE, TextKind.INTEGER, TextKind.WORDS},
    "line": {TextKind.PHONE},
    **dict.fromkeys(("event", "direction"), frozenset([TextKind.WORDS])),
    **dict.fromkeys(("time", "duration", "quantity"), _SIZES | {TextKind.CLOCK}),
    **dict.fromkeys(("volume", "count"), _SIZES),
    **dict.fromkeys(("charged", "amount", "balance"), _SIZES - {TextKind.MEASURE}),
}


def kind_of(text: str) -> TextKind:
    short = text[:100]
    return next((kind for kind, matches in _PATTERNS if matches(short)), TextKind.OTHER)


def suits(kind: TextKind, column: str | None) -> bool:
    """Whether such a phrase may stand in one of our columns. Anything may in an unknown one."""
    return kind is TextKind.OTHER or kind in _KINDS_IN_COLUMN.get(column or "", TextKind)

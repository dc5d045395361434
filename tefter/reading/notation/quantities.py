"""Money, durations, volumes and counts, with either decimal mark and with units."""

import re
from collections.abc import Callable
from fractions import Fraction
from math import ceil

from domain.money import KM, Money, rounded
from domain.names import folded
from domain.translation import marked, tr
from tefter.reading import limits
from tefter.reading.cell_text import Ambiguous, BadValue, Typed
from tefter.reading.notation.currencies import foreign_currency

SECONDS_IN: dict[str, int | Fraction] = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1),
    **dict.fromkeys(["sek", "sekunda", "sekunde", "sekundi"], 1),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes", "minut", "minuta"], 60),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours", "sat", "sata", "sati"], 3600),
    "ms": Fraction(1, 1000),
}  # fmt: skip
BYTES_IN = {
    **dict.fromkeys(["b", "byte", "bytes", "bajt", "bajta", "bajtova"], 1),
    **{f"{k}{b}": 1024**power for power, k in enumerate("kmgt", 1) for b in ("b", "ib")},
}
_COUNT_UNITS = ("", "x", "kom", "komada", "sms", "mms", "poruka", "poruke", "msg", "pcs", "min")

_DIGITS = r"[0-9.,](?:[0-9.,' ]*[0-9])?(?:[eE][-+]?[0-9]{1,2})?"
_WITH_UNIT = re.compile(rf"({_DIGITS}) ?([^\W\d_]*)\.? ?")
_PLAIN_MONEY = re.compile(r"([0-9]{1,3})\.([0-9]{2}|[0-9]{4})")  # most charges: a short way
_CURRENCY = r"(?i:KM|BAM|КМ)\.?"
_MONEY = rf"([-+]?) ?(?:{_CURRENCY} ?)?([-+]?)({_DIGITS})(?:,-)? ?(-?) ?(?:{_CURRENCY})?"
_MINUS_AFTER = re.compile(rf"\((.*)\)(?: ?{_CURRENCY})?|(.*{_CURRENCY}) ?-|(.*\d.*?) ?(?i:CR)")
_GROUP_MARKS = str.maketrans("", "", ".,' ")
_OTHER_MARK = {
    "point": marked("does not have the file's decimal mark, a point"),
    "comma": marked("does not have the file's decimal mark, a comma"),
}
_SPELLINGS = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}(?:[, ']\d{3})+)(?:\.(\d+))?([eE][-+]?\d+)?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,(\d+))?([eE][-+]?\d+)?"),
}


def _readings(digits: str) -> dict[str, re.Match[str]]:
    matches = {mark: pattern.fullmatch(digits) for mark, pattern in _SPELLINGS.items()}
    return {mark: match for mark, match in matches.items() if match}


def proven_mark(text: str) -> str | None:
    """Return the decimal mark, if this value can be read with only one."""
    if type(text) is Typed or ":" in text or not (match := re.search(_DIGITS, text)):
        return None
    marks = list(_readings(match[0]))
    return marks[0] if len(marks) == 1 else None


class Quantities:
    """Reads the figures of one file. `mark_for` is asked about each with a point or a comma."""

    def __init__(self, mark_for: Callable[[str], str]) -> None:
        self._mark_for = mark_for

    def money(self, text: str) -> tuple[Money, int]:
        """Return the amount, and the decimals that it was written with, from 2 to 4."""
        plain = _PLAIN_MONEY.fullmatch(text)
        if plain and (type(text) is Typed or self._mark_for(text) == "point"):
            return int(plain[1] + plain[2].ljust(4, "0")), len(plain[2])
        digits, is_negative = _signed_digits(text)
        amount, places = self._number(digits, text)
        if amount > limits.KM:
            raise BadValue(tr("is more than {km:,} KM", km=limits.KM), tr("Check the amount."))
        if type(text) is Typed and places > 4:  # a float's noise, as in 0.30000000000000004
            places = len(f"{rounded(amount * KM) % KM:04}".rstrip("0"))
        return rounded(amount * KM) * (-1 if is_negative else 1), min(max(places, 2), 4)

    def seconds(self, text: str, unit: str | None = None) -> int:
        if unit in ("m:ss", "h:mm") and (clock := re.fullmatch(r"(\d+)[.,](\d\d?)", text)):
            text = f"{clock[1]}:{clock[2]:0<2}"  # 1.30, which a spreadsheet keeps as 1.3
        if ":" in text:
            seconds = _clock_seconds(text, unit)
        elif re.fullmatch(_DIGITS, text):
            seconds = self._bare_seconds(text, unit)
        else:
            seconds = self._seconds_with_units(text)
        if seconds > limits.SECONDS:
            raise BadValue(tr("is longer than 7 days"), tr("Check the duration and its unit."))
        return ceil(seconds)

    def bytes(self, text: str, unit: str | None = "b") -> int:
        match = _WITH_UNIT.fullmatch(text)
        if not match or (match[2] and folded(match[2]) not in BYTES_IN):
            raise BadValue(tr("is not a volume"), tr("Write bytes, or a unit as in 35 MB."))
        amount = int(match[1]) if match[1].isdigit() else self._number(match[1], text)[0]
        amount *= BYTES_IN[folded(match[2])] if match[2] else _bytes_in_bare(amount, unit)
        if amount > limits.BYTES:
            raise BadValue(tr("is more than 10 TB"), tr("Check the volume and its unit."))
        return ceil(amount)

    def volume_step(self, text: str, unit: str | None, least_decimals: int = 0) -> int:
        """Return the bytes that a volume's last decimal stands for, or 0 if it has no decimals."""
        match = _WITH_UNIT.fullmatch(text)
        assert match, tr("it has been read as a volume")
        decimals = max(self._number(match[1], text)[1], least_decimals)
        step = ceil(Fraction(BYTES_IN.get(folded(match[2] or unit or ""), 1), 10**decimals))
        return step if decimals and step > 1 else 0

    def whole(self, text: str, units: tuple[str, ...] = _COUNT_UNITS) -> int:
        match = _WITH_UNIT.fullmatch(text)
        amount = self._number(match[1], text)[0] if match and folded(match[2]) in units else None
        if amount is None or amount.denominator > 1 or amount > limits.COUNT:
            raise BadValue(
                tr("is not a whole number from 0 to {count:,}", count=limits.COUNT),
                tr("Write it as 12."),
            )
        return int(amount)

    def _bare_seconds(self, text: str, unit: str | None) -> Fraction:
        amount, _ = self._number(text, text)
        if unit is None and 0 < amount < Fraction(1, 10):
            raise BadValue(
                tr("looks like a spreadsheet's fraction of a day"),
                tr("Format the column as h:mm:ss, or pass --duration-unit."),
            )
        return amount * SECONDS_IN.get(unit or "s", 1 if unit == "m:ss" or not unit else 60)

    def _seconds_with_units(self, text: str) -> Fraction:
        spelled = re.sub(r"^PT", "", text).replace("''", "s").replace('"', "s").replace("'", "m")
        seconds, position, larger = Fraction(0), 0, Fraction(limits.SECONDS)
        for match in _WITH_UNIT.finditer(spelled):
            size = SECONDS_IN.get(folded(match[2]))
            if match.start() != position or size is None or size >= larger:
                break
            seconds += self._number(match[1], text)[0] * size
            position, larger = match.end(), Fraction(size)
        if not position or position < len(spelled):
            raise BadValue(
                tr("is not a duration"), tr("Write seconds, m:ss, h:mm:ss or 2 min 5 s.")
            )
        return seconds

    def _number(self, digits: str, text: str) -> tuple[Fraction, int]:
        if digits.isdigit():
            return Fraction(int(digits)), 0
        if not (readings := _readings(digits)):
            raise BadValue(tr("is not a number"), tr("Write it as 1234.56 or 1.234,56."))
        plain = type(text) is Typed or not ("." in digits or "," in digits)
        mark = "point" if plain else self._mark_for(digits)
        if mark not in readings:
            raise BadValue(
                tr(_OTHER_MARK[mark]), tr("Write every number in one way; --decimal says which.")
            )
        whole, decimals, exponent = readings[mark].groups("")
        places = len(decimals) - int(exponent[1:] or 0)
        units = int("0" + whole.translate(_GROUP_MARKS) + decimals)
        return Fraction(units * 10 ** max(-places, 0), 10 ** max(places, 0)), places


def _signed_digits(text: str) -> tuple[str, bool]:
    """Return an amount's digits, and whether it is negative."""
    minus = None if text[-1:].isdigit() else _MINUS_AFTER.fullmatch(text)
    match = re.fullmatch(_MONEY, "".join(minus.groups("")).strip() if minus else text)
    signs = match[1] + match[2] + match[4] + "-" * bool(minus) if match else ""
    if not match or len(signs) > 1:
        raise _not_money(text)
    return match[3], signs == "-"


def _bytes_in_bare(amount: int | Fraction, unit: str | None) -> int:
    """Return the size of the unit of a volume that gives none itself."""
    size = BYTES_IN.get(folded(unit or ""))
    remedy = tr("Say what it is with --volume-unit B, KB, MB or GB.")
    if size is None and amount:
        raise Ambiguous(tr("is a volume with no unit"), remedy)
    if size == 1 and amount.denominator > 1:
        raise BadValue(tr("is not a whole number of bytes"), remedy)
    return size or 1


def _not_money(text: str) -> BadValue:
    if currency := foreign_currency(text):
        cause = tr("is in {currency}", currency=currency)
        return BadValue(cause, tr("Give the amounts in KM."))
    return BadValue(tr("is not an amount in KM"), tr("Write it as 12.50 or 12,50 KM."))


def _clock_seconds(text: str, unit: str | None) -> Fraction:
    match = re.fullmatch(r"(?:(\d+):)?(\d+):([0-5]\d)([.,]\d+)?(?: ?(min|h))?", text)
    if not match or (match[1] and int(match[2]) > 59):
        raise BadValue(tr("is not a duration"), tr("Write seconds, m:ss or h:mm:ss."))
    seconds = Fraction(int(match[1] or 0) * 3600 + int(match[2]) * 60 + int(match[3]))
    seconds += Fraction("0" + (match[4] or "").replace(",", "."))
    if match[1] is None:
        return seconds * 60 if unit == "h:mm" or match[5] == "h" else seconds
    # A spreadsheet turns a typed 1:01 into 01:01:00.
    return seconds / 60 if unit == "m:ss" and match[3] == "00" else seconds

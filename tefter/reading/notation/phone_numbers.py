"""Phone numbers in any usual spelling. A result is `+` and digits, or a short code's digits."""

import re

from domain.events.facts import MTON_NUMBER
from domain.prices.numbering import HOME
from domain.translation import marked, tr
from tefter.reading.cell_text import BadValue

PLAIN = re.compile(r"(?:0|\+387)([3-9][0-9]{7})")
SERVICE_CODE = re.compile(r"[*#]{1,2}[0-9][0-9*]{1,19}#?")  # as *100 or *123*1#
_SEPARATORS = str.maketrans("", "", " /-.()")
_AS_FLOAT = re.compile(r"[1-9][0-9]+[.,]0")
_SCIENTIFIC = re.compile(r"([0-9])[.,]?([0-9]*)[eE]\+?([0-9]{1,2})")
_SUBSCRIBER = re.compile(r"[3-9][0-9]{7}|6[047][0-9]{7}")
_SERVICE = re.compile(r"[3-9][0-9]{4,8}")
_LONGEST_SHORT_CODE = 7
_REMEDY = marked("Write it as 061 222 333 or +387 61 222 333.")


def line_number(text: str) -> str:
    """Read a subscriber's whole number."""
    number = dialled_number(text)
    if not number.startswith("+"):
        raise BadValue(tr("is too short for a line's number"), tr(_REMEDY))
    if number.startswith(HOME) and not _SUBSCRIBER.fullmatch(number, len(HOME)):
        raise BadValue(tr("has too few or too many digits for a line's number"), tr(_REMEDY))
    return number


def dialled_number(text: str) -> str:
    digits = compact(text)
    if not (digits.isascii() and digits.removeprefix("+").isdigit()):
        raise BadValue(tr("is not a phone number"), tr(_REMEDY))
    if digits.startswith(("+", "00")):
        return _international(digits[1:] if digits[0] == "+" else digits[2:])
    if digits[0] == "0":
        return _at_home(digits[1:])
    if HOME + digits == MTON_NUMBER or _SUBSCRIBER.fullmatch(digits):
        return HOME + digits  # a spreadsheet dropped the zero
    if len(digits) <= _LONGEST_SHORT_CODE:
        return digits
    if digits.startswith(HOME[1:]) or _is_foreign(digits):
        return _international(digits)
    raise BadValue(tr("has no area or country code"), tr(_REMEDY))


def is_national(text: str) -> bool:
    """Say whether a number is written with no country code."""
    return not re.sub(r"[^\d+]", "", text).startswith(("+", "00", HOME[1:]))


def compact(text: str) -> str:
    if text.isdigit():
        return str(text)
    if _AS_FLOAT.fullmatch(text):
        return text[:-2]
    if match := _SCIENTIFIC.fullmatch(text):
        if len(match[2]) != int(match[3]):
            raise BadValue(
                tr("has lost digits in a spreadsheet"),
                tr("Format the column as text and export it again."),
            )
        return match[1] + match[2]
    return text.removeprefix("tel:").replace("(0)", "").translate(_SEPARATORS)


def _international(digits: str) -> str:
    if digits.startswith(HOME[1:]):
        return _at_home(digits[3:].removeprefix("0"))
    if not 7 <= len(digits) <= 15 or digits[0] == "0":
        raise BadValue(tr("is not an international number"), tr(_REMEDY))
    return "+" + digits


def _at_home(digits: str) -> str:
    if not _SERVICE.fullmatch(digits):
        raise BadValue(tr("is not a number in Bosnia and Herzegovina"), tr(_REMEDY))
    return HOME + digits


def _is_foreign(digits: str) -> bool:
    """Say whether it is a number abroad that has lost its plus."""
    import phonenumbers

    try:
        return phonenumbers.is_valid_number(phonenumbers.parse("+" + digits))
    except phonenumbers.NumberParseException:
        return False

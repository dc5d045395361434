"""The kinds of value in a price list, read as people type them. A bad one is a ValueError."""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal

from domain.calendar import FIRST_YEAR, LAST_YEAR, Day
from domain.names import folded, remedy
from domain.translation import tr

UNLIMITED = 10**9
_KB_IN = {"kb": 1, "mb": 1024, "gb": 1024**2, "tb": 1024**3}


def amount(value: object) -> Decimal:
    spelled = f"{value:f}" if isinstance(value, Decimal) and abs(value.adjusted()) < 20 else value
    match = re.fullmatch(r"(?i)\s*([0-9]{1,7})(?:[.,]([0-9]{1,8}))?\s*(?:KM|BAM)?\s*", str(spelled))
    if not match:
        raise ValueError(
            tr(
                "is not an amount. Write KM with up to 8 decimals, no thousands mark: 0.20 or "
                '"0,20".'
            )
        )
    return Decimal(f"{match[1]}.{match[2] or 0}")


def percent(value: object) -> Decimal:
    if not (match := re.fullmatch(r"\s*([0-9]{1,2})(?:[.,]([0-9]{1,2}))?\s*%?\s*", str(value))):
        raise ValueError(tr("is not a rate. Write the percentage, as 17."))
    return Decimal(f"{match[1]}.{match[2] or 0}")


def whole(value: object) -> int:
    if isinstance(value, str) and folded(value) in ("unlimited", "neograniceno"):
        return UNLIMITED
    if not re.fullmatch(r"\s*[0-9]{1,7}\s*", str(value)):
        raise ValueError(tr("is not a whole number. Write it as 100."))
    return int(str(value))


def days(value: object) -> int:
    if not re.fullmatch(r"\s*[0-9]{1,4}\s*", str(value)) or not 1 <= int(str(value)) <= 3660:
        raise ValueError(tr("is not a number of days. Write one from 1 to 3660."))
    return int(str(value))


def volume_kb(value: object) -> int:
    if str(value).strip() == "0":
        return 0
    if folded(str(value)) in ("unlimited", "neograniceno"):
        return UNLIMITED * 1024
    match = re.fullmatch(r"(?i)\s*([0-9]{1,9}(?:[.,][0-9]{1,2})?)\s*([kmgt]b)\s*", str(value))
    if not match:
        raise ValueError(
            tr('is not a volume. Write it with a unit and no thousands mark: "1.5 GB".')
        )
    return int(Decimal(match[1].replace(",", ".")) * _KB_IN[match[2].lower()])


def interval(value: object) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([1-9][0-9]{0,3})\s*[+/]\s*([1-9][0-9]{0,3})\s*", str(value))
    if not match:
        raise ValueError(
            tr('is not an interval. Write the first and later steps in seconds: "60+1".')
        )
    return int(match[1]), int(match[2])


def step_kb(value: object) -> tuple[int, int]:
    """Return the unit that data is rounded up to, as a first and a later step."""
    if not 1 <= (kb := volume_kb(value)) <= _KB_IN["gb"]:
        raise ValueError(tr('is not a unit of rounding. Write one from "1 KB" to "1 GB".'))
    return kb, kb


def text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(tr("is not text. Put it in quotes."))
    # Text pasted from a PDF brings line ends, soft hyphens and other unseen marks.
    return "".join(letter for letter in " ".join(value.split()) if letter.isprintable())


def truth(value: object) -> bool:
    word = folded(str(value))
    if word not in ("true", "false", "yes", "no", "da", "ne"):
        raise ValueError(tr("is neither true nor false. Write one of those, without quotes."))
    return word in ("true", "yes", "da")


def day(value: object) -> Day:
    if isinstance(value, str):
        if match := re.fullmatch(r"\s*(\d{1,2})\. ?(\d{1,2})\. ?(\d{4})\.?\s*", value):
            value = f"{match[3]}-{match[2]:0>2}-{match[1]:0>2}"
        try:
            value = date.fromisoformat(value.strip())
        except ValueError:
            value = None
    if isinstance(value, datetime) or not isinstance(value, date):
        raise ValueError(tr("is not a date. Write it as 2026-06-01, with no time of day."))
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(
            tr(
                "is out of range. Use a year from {first_year} to {last_year}.",
                first_year=FIRST_YEAR,
                last_year=LAST_YEAR,
            )
        )
    return value.toordinal()


def matching(pattern: str, example: str) -> Callable[[object], str]:
    def read(value: object) -> str:
        if not isinstance(value, str) or not re.fullmatch(pattern, value.strip()):
            raise ValueError(
                tr("is not in the right form. Write it in quotes, as {example}.", example=example)
            )
        return value.strip()

    return read


def holiday(value: object) -> str:
    spelled = matching(r"([0-9]{4}-)?[0-9]{2}-[0-9]{2}", tr('"05-01" or "2026-04-06"'))(
        value.isoformat() if isinstance(value, date) else value
    )
    day(spelled if len(spelled) > len("05-01") else f"2000-{spelled}")
    return spelled


def one_of(*choices: str) -> Callable[[object], str]:
    def read(value: object) -> str:
        for choice in choices:
            if folded(choice) == folded(str(value)):
                return choice
        raise ValueError(tr("is not known. {remedy}", remedy=remedy(str(value), choices)))

    return read


def list_of(read_one: Callable[[object], object]) -> Callable[[object], tuple[object, ...]]:
    def read(value: object) -> tuple[object, ...]:
        if not isinstance(value, list):
            raise ValueError(tr("is not a list. Put its items in [square brackets]."))
        return tuple(map(read_one, value))

    return read

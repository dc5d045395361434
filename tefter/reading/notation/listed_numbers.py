"""What a bill does to a phone number: it hides digits, and adds an arrow or a name."""

import re

from domain.prices.numbering import HOME
from tefter.reading.notation.phone_numbers import compact, dialled_number

_MASKED = re.compile(r"(\+?[0-9]{3,})([XYZxyzХх×*#?•●_]{2,8}[0-9]{0,4})")
_ELLIPSIS = re.compile(r"(?<=\d) ?(?:…|\.{3,}) ?(\d{0,4})$")
_ARROW = re.compile(r"<[-=]+>?|[-=]+>|<+(?![^<>]*>)|>+|[«»‹›←-⇿➔-➾⟵-⟿⬅-⬇▲-◄]\ufe0f?")
_NAMED = re.compile(r"(\+?[\d /-]{6,}?) ?\(\D+\)|[^\d<(]+[<(](\+?[\d /-]{6,})[>)]")


def masked_number(text: str) -> str | None:
    """Return the digits before those that a bill hides, as in 061 222 XXX or 061 *** 333."""
    text = _ELLIPSIS.sub(lambda match: "x" * (4 - len(match[1]) // 2) + match[1], text)
    match = _MASKED.fullmatch(compact(text))
    if not match:
        return None
    if match[1].startswith(("00", "+")) and not match[1].lstrip("+0").startswith(HOME[1:]):
        return "+" + match[1].lstrip("+0")
    hidden = len(match[2])
    return dialled_number(match[1] + "1" * hidden)[:-hidden]


def arrow_in(text: str) -> str:
    """Return the arrow with which a bill marks a number's direction, or "" if it has none."""
    text = text.strip()
    match = _ARROW.match(text) or re.search(rf"(?<=\d )(?:{_ARROW.pattern})$", text)
    return match[0] if match else ""


def without_name(text: str) -> str:
    """Return the number in "061 222 333 (Ana)" or "Ana <061222333>"."""
    match = _NAMED.fullmatch(text)
    return (match[1] or match[2]) if match else text

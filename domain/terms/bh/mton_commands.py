"""mTON's command language [6, 8, 11, 15]: an SMS's text as a verb, a melody and a target."""

import re
from typing import NamedTuple

from domain.names import folded
from domain.prices.numbering import HOME, international

BASE_SET = "OSNOVNA"
_ALONE = {"odjava": "leave", "deaktiviraj": "leave", "prijava": "join", "pomoc": "ask"}
_KEYWORDS = (*_ALONE, "stasvira", "brisi", "obnovi", "poklon", "postavi")


class Command(NamedTuple):
    verb: str  # buy, renew, give, assign, clear, join, leave or ask
    code: str = ""
    target: str | None = None  # a number, a contact's name or BASE_SET


def understand(text: str) -> Command | None:
    """None when the text is no command."""
    if not (words := text.split()):
        return None
    keyword, rest = folded(words[0]), words[1:]
    if keyword not in _KEYWORDS:
        return Command("buy", words[0].upper(), caller(" ".join(rest))) if keyword else None
    if keyword in _ALONE:
        return None if rest else Command(_ALONE[keyword])
    if keyword == "brisi":
        return Command("clear") if rest == ["*"] or words == [f"{words[0][:-1]}*"] else None
    return _with_arguments(keyword, rest[0].upper(), rest[1:]) if rest else None


def _with_arguments(keyword: str, code: str, rest: list[str]) -> Command | None:
    target = caller(" ".join(rest))
    match keyword:
        case "stasvira":
            return Command("ask")
        case "obnovi" if not rest:
            return Command("renew", code)
        case "poklon" if target and target[-1].isdigit():
            return Command("give", code, target)
        case "postavi" if target:
            return Command("assign", code, target)
    return None


def caller(text: str) -> str | None:
    """A number in our own spelling, or a contact's name in capitals."""
    if not re.fullmatch(r"\+?[0-9][0-9 /().-]*", text):
        return folded(text).upper() or None
    digits = re.sub(r"[^0-9+]", "", text)
    if digits.startswith(HOME[1:]):
        return f"+{digits}"
    return international(f"0{digits}" if re.fullmatch(r"[3-6][0-9]{7,8}", digits) else digits)

"""What a caller hears on a line with mTON, and by which article."""

from domain.line.account import Account
from domain.line.standing import Playing
from domain.terms.bh.mton import Mton
from domain.translation import marked

_WHY = {
    "assigned": (marked("This melody is assigned to the caller, and is valid."), "mton 6"),
    "base": (marked("No valid melody is assigned to the caller, so the base set plays."), "mton 6"),
    "default": (
        marked("The line is subscribed, but has no valid melody for the caller."),
        "mton 13",
    ),
    "nothing": (marked("The line is not subscribed, and has no gift in its free month."), "mton 5"),
}
_GIFT = marked("The line is not subscribed: a gift plays for a month with no fee.")


def playing(mton: Mton, line: Account, caller: str | None) -> Playing:
    plays, codes = mton.plays(line.now, caller)
    why, clause = _WHY[plays]
    as_gift = codes and mton.since is None
    return Playing(
        plays,
        {code: mton.sounding[code] for code in codes},
        (why, _GIFT) if as_gift else (why,),
        "mton 13" if as_gift else clause,
        tuple(name for name in mton.assigned if not name.lstrip("+").isdecimal()),
        tuple(name for name in ("base_melody", "opening_album") if name in line.assumptions),
    )

"""What a caller hears while a line rings, and why."""

from datetime import datetime

from attrs import frozen

from domain.calendar import local
from domain.line.aggregate import Line
from domain.terms.assumptions import ASSUMPTIONS
from domain.terms.bh.mton import Mton
from domain.translation import marked, tr
from projections.caveats import EXAMPLE_PRICES, NO_START, assumed, never_started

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
_FUNDS_UNKNOWN = marked(
    "A price or the opening balance is unknown, so the line may not have afforded "
    "every melody and every fee. `tefter replay` says what is missing."
)


@frozen
class Ringback:
    line: str
    caller: str | None
    at: datetime
    service: str | None  # on, grace or off; None on a line that has no mTON
    plays: str  # assigned, base, default or nothing
    melodies: dict[str, datetime]  # each with its end. Of several, one plays at random
    why: str
    clause: str
    caveats: tuple[str, ...]


def ringback(line: Line, caller: str | None) -> Ringback:
    now, mton = local(line.now), getattr(line.terms, "mton", None)
    if not isinstance(mton, Mton):
        why = (
            tr("mTON is for BH Mobile lines.") if line.status else tr("The line is not in service.")
        )
        why = tr("The line has ended.") if line.status == "terminated" else why
        caveats: tuple[str, ...] = (tr(NO_START),) if never_started(line) else ()
        return Ringback(line.number, caller, now, None, "nothing", {}, why, "mton 3", caveats)
    plays, codes = mton.plays(line.now, caller)
    why, clause = _WHY[plays]
    why = tr(why)
    if codes and mton.since is None:
        why, clause = f"{why} {tr(_GIFT)}", "mton 13"
    melodies = {code: local(mton.sounding[code]) for code in codes}
    caveats = _caveats(line, mton, caller, plays)
    return Ringback(line.number, caller, now, mton.state, plays, melodies, why, clause, caveats)


def _caveats(line: Line, mton: Mton, caller: str | None, plays: str) -> tuple[str, ...]:
    caveats = []
    contacts = [name for name in mton.assigned if not name.lstrip("+").isdecimal()]
    if contacts and plays != "assigned" and caller and caller.lstrip("+").isdecimal():
        caveats.append(
            tr(
                "The records do not say whose numbers these contacts have: {contacts}. If the "
                "caller is one of them, ask by that name.",
                contacts=", ".join(contacts),
            )
        )
    # On a prepaid line the balance decides whether an order went through and a fee was paid.
    if line.period is None and (line.missing or not line.balance_known):
        caveats.append(tr(_FUNDS_UNKNOWN))
    if line.period is None and "example" in line.bases:
        caveats.append(tr(EXAMPLE_PRICES))
    names = (name for name in ("base_melody", "opening_album") if name in line.assumptions)
    return (*caveats, *(assumed(ASSUMPTIONS[name]) for name in names))

"""What a caller hears while a line rings, and why."""

from datetime import datetime

from attrs import frozen

from domain.calendar import local
from domain.events.enums import Basis
from domain.line.aggregate import Line
from domain.line.standing import Playing
from domain.registry.operators import SERVICE_CLAUSES
from domain.terms.assumptions import ASSUMPTIONS
from domain.translation import marked, tr
from projections.caveats import EXAMPLE_PRICES, NO_START, assumed, never_started

_FUNDS_UNKNOWN = marked(
    "A price or the opening balance is unknown, so the line may not have afforded every melody "
    "and every fee. `tefter replay` says what is missing."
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
    now, service, heard = (
        local(line.now),
        line.terms.ringback(line),
        line.terms.playing(line, caller),
    )
    if service is None or heard is None:
        caveats = (tr(NO_START),) if never_started(line) else ()
        why, clause = _why_silent(line), SERVICE_CLAUSES["mton"]
        return Ringback(line.number, caller, now, None, "nothing", {}, why, clause, caveats)
    return Ringback(
        line.number, caller, now, service.state, heard.plays,
        {code: local(until) for code, until in heard.melodies.items()},
        " ".join(map(tr, heard.why)), heard.clause, _caveats(line, heard, caller),
    )  # fmt: skip


def _why_silent(line: Line) -> str:
    if line.status is None:
        return tr("The line is not in service.")
    if line.status == "terminated":
        return tr("The line has ended.")
    return tr("mTON is for BH Mobile lines.")


def _caveats(line: Line, heard: Playing, caller: str | None) -> tuple[str, ...]:
    caveats = []
    if heard.contacts and heard.plays != "assigned" and caller and caller.lstrip("+").isdecimal():
        caveats.append(
            tr(
                "The records do not say whose numbers these contacts have: {contacts}. "
                "If the caller is one of them, ask by that name.",
                contacts=", ".join(heard.contacts),
            )
        )
    # On a prepaid line the balance decides whether an order went through and a fee was paid.
    if line.period is None and (line.missing or not line.balance_known):
        caveats.append(tr(_FUNDS_UNKNOWN))
    if line.period is None and Basis.EXAMPLE in line.bases:
        caveats.append(tr(EXAMPLE_PRICES))
    return (*caveats, *(assumed(ASSUMPTIONS[name]) for name in heard.assumes))

"""Allowances: minutes, messages and data that usage draws on before it costs anything."""

from attrs import define

from domain.calendar import Instant
from domain.events.enums import Basis, Origin
from domain.events.facts import PRESUMED, Opened
from domain.events.trace import Left
from domain.prices.tariff import Section

# The order of spending. Options keep the order that their terms give them.
ORIGINS = tuple(Origin)
_ONLY_CHEAPER = Origin.FAVOURITE
_UNITS = {"minutes": ("seconds", 60), "sms": ("sms", 1), "data": ("kb", 1)}


@define(getstate_setstate=False)
class Allowance:
    unit: str  # seconds, sms or kb
    size: int
    left: int
    until: Instant
    origin: Origin
    source: str
    basis: Basis
    covers: frozenset[str] = frozenset()  # destinations; data has none
    conditional: bool = False  # the terms say which calls it takes, and what those cost
    watched: int = -1  # the terms hear of each draw that leaves this much or less
    left_is_known: bool = True  # not where it was given before the records begin


def contents(
    section: Section,
    origin: Origin,
    until: Instant,
    *table: str,
    minutes_to: tuple[str, ...] = ("bih",),
) -> list[Allowance]:
    """The allowances that a plan, an option or a tariff's `table` gives."""
    given = []
    for key, (unit, scale) in _UNITS.items():
        figure = section.figures.get((*table, key))
        if figure and figure.value:
            usual = {"minutes": minutes_to, "sms": ("bih",)}.get(key, ())
            covers = frozenset(section.get(*table, f"{key}_to", default=usual))
            size = figure.value * scale
            given.append(
                Allowance(unit, size, size, until, origin, section.name, figure.basis, covers)
            )
    return given


def given_by(allowances: list[Allowance], source: str) -> list[Allowance]:
    return [each for each in allowances if each.source == source]


def left_of(allowances: list[Allowance]) -> Left:
    """What is left of the free ones: the Super broj's minutes are only cheaper."""
    seconds = sms = kb = 0
    for allowance in allowances:
        if allowance.unit == "kb":
            kb += allowance.left
        elif allowance.unit == "sms":
            sms += allowance.left
        elif allowance.origin is not _ONLY_CHEAPER:
            seconds += allowance.left
    return Left(seconds, sms, kb)


def stated_left(opening: Opened) -> dict[str, int | None]:
    """Return what an opening record says is left, by unit."""
    return {
        "seconds": opening.minutes and opening.minutes * 60,
        "sms": opening.sms,
        "kb": opening.volume and opening.volume // 1024,
    }


def set_what_is_left(allowances: list[Allowance], opening: Opened, *, is_news: bool) -> bool:
    """Take from an opening record what the records do not show, and return whether that is all.

    What they do show stands, since the operator's own count of it is only a claim.
    """
    stated = stated_left(opening)
    unknown = [each for each in allowances if is_news or not each.left_is_known]
    for allowance in unknown:
        left = stated[allowance.unit]
        allowance.left = allowance.left if left is None else left
        allowance.left_is_known = left is not None and opening.file != PRESUMED
    return all(stated[allowance.unit] is not None for allowance in unknown)

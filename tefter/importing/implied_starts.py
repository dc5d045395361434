"""Whether the start made from --tariff and --balance is to be recorded on a line."""

from msgspec.structs import replace

from domain.events.facts import Fact, Opened, Started


def needed(opening: Fact, starts: list[Started]) -> list[Fact]:
    """One given again for the same first record corrects the one before it."""
    assert isinstance(opening, Opened)
    start = _in_force(opening, starts)
    if start is None:
        return [opening]
    if not _is_corrected_by(opening, start) or not _differs(opening, start):
        return []
    return [replace(opening, amount=start.amount) if opening.amount is None else opening]


def is_passed_over(opening: Fact, starts: list[Started]) -> bool:
    """It says something else than the start that the line keeps."""
    assert isinstance(opening, Opened)
    start = _in_force(opening, starts)
    if start is None or _is_corrected_by(opening, start):
        return False
    return opening.amount is not None or opening.tariff != start.tariff


def _in_force(opening: Opened, starts: list[Started]) -> Started | None:
    """Of those that are no later: the earliest, a real one first, else the last one given."""
    return min(
        (start for start in starts if start.at <= opening.at),
        key=lambda start: (start.at, _is_implied(start), start.amount is None, -start.seq),
        default=None,
    )


def _is_implied(start: Started) -> bool:
    return isinstance(start, Opened) and start.implied


def _is_corrected_by(opening: Opened, start: Started) -> bool:
    return _is_implied(start) and start.at == opening.at


def _differs(opening: Opened, start: Started) -> bool:
    return opening.tariff != start.tariff or opening.amount not in (None, start.amount)

"""What becomes of the start that an import makes from --tariff and --balance."""

from domain.events.facts import Opened, Started
from domain.line.timeline import is_implied, last_given, states_anything


def is_needed(opening: Opened, starts: list[Started]) -> bool:
    """Return whether the start says anything that the line's own starts do not."""
    real = [start.at for start in starts if not is_implied(start)]
    given = last_given([start for start in starts if is_implied(start)])
    if opening.at in real:
        return False
    for start in given:
        if start.at == opening.at:
            return last_given([start, opening])[0].content() != start.content()
    return states_anything(opening) or not begins_earlier(opening, starts)


def begins_earlier(opening: Opened, starts: list[Started]) -> bool:
    return any(start.at < opening.at for start in starts)


def is_overruled(opening: Opened, starts: list[Started]) -> bool:
    """Return whether the line keeps another tariff, or its own balance of that instant."""
    real = [start for start in starts if not is_implied(start) and start.at <= opening.at]
    if any(start.at == opening.at and opening.amount not in (None, start.amount) for start in real):
        return True
    given = last_given([start for start in starts if is_implied(start) and start.at < opening.at])
    in_force = max([*given[:1], *real], key=lambda start: start.at, default=opening)
    return in_force.tariff != opening.tariff

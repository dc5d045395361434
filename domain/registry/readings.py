"""Readings: points on which the terms allow two answers. The first value is the default."""

from collections.abc import Mapping

from domain.errors import InputError
from domain.names import remedy
from domain.registry.description import Reading
from domain.registry.operators import OPERATORS, module_of
from domain.translation import tr

__all__ = ["READINGS", "Reading", "choose", "not_default"]

READINGS: dict[str, Reading] = {
    name: reading
    for key in OPERATORS
    for name, reading in module_of(key, f"{key}_choices").READINGS.items()
}


def choose(picked: Mapping[str, str]) -> dict[str, str]:
    """Every reading's value: the picked one, else its default."""
    for name, value in picked.items():
        if name not in READINGS:
            raise InputError(
                tr(
                    'There is no reading "{name}". {advice}',
                    name=name,
                    advice=remedy(name, READINGS),
                )
            )
        if value not in READINGS[name].values:
            values = tr(" or ").join(READINGS[name].values)
            raise InputError(
                tr(
                    'The reading {name} cannot be "{value}". Use {values}.',
                    name=name,
                    value=value,
                    values=values,
                )
            )
    return {name: picked.get(name, reading.default) for name, reading in READINGS.items()}


def not_default(readings: Mapping[str, str]) -> dict[str, str]:
    return {name: value for name, value in readings.items() if value != READINGS[name].default}

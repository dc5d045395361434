"""One module for each set of terms. Each is loaded when a line first needs it."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from domain.terms.base import Terms

_CLASSES = {
    "dopuna": ("dopuna", "Dopuna"),
    "optimum": ("optimum", "Optimum"),
    "ekstra": ("ekstra", "Ekstra"),
    "eronet": ("eronet", "Eronet"),
    "novotel": ("novotel", "Novotel"),
    "bh-prepaid": ("bh_telecom", "BhPrepaid"),
    "bh-postpaid": ("bh_telecom", "BhPostpaid"),
    "unknown": ("base", "Terms"),
}


@cache
def terms_named(name: str) -> "type[Terms]":
    module, class_name = _CLASSES[name]
    found: type[Terms] = getattr(import_module(f"{__name__}.{module}"), class_name)
    return found

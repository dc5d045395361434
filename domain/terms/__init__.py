"""One module for each set of terms. Each is loaded when a line first needs it."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from domain.line.terms_interface import Terms

_CLASSES = {
    "dopuna": ("terms.mtel.dopuna", "Dopuna"),
    "optimum": ("terms.eronet.optimum", "Optimum"),
    "ekstra": ("terms.eronet.ekstra", "Ekstra"),
    "eronet": ("terms.eronet.common_rules", "Eronet"),
    "novotel": ("terms.novotel.spending_limit", "Novotel"),
    "bh-prepaid": ("terms.bh.bh_mobile", "BhPrepaid"),
    "bh-postpaid": ("terms.bh.bh_mobile", "BhPostpaid"),
    "unknown": ("line.terms_interface", "Terms"),
}


@cache
def terms_named(name: str) -> "type[Terms]":
    module, class_name = _CLASSES[name]
    found: type[Terms] = getattr(import_module(f"domain.{module}"), class_name)
    return found

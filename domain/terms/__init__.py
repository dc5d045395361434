"""One module for each set of terms. Each is loaded when a line first needs it."""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from domain.line.terms_interface import Terms


@cache
def terms_named(name: str) -> "type[Terms]":
    if name == "unknown":
        return import_module("domain.line.terms_interface").Terms  # type: ignore[no-any-return]
    from domain.terms.registry import OPERATOR_OF_TERMS, TERMS, module_of

    module, class_name = TERMS[name].rules.split(".")
    found: type[Terms] = getattr(module_of(OPERATOR_OF_TERMS[name], module), class_name)
    return found

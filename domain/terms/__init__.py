"""One folder for each operator. Its rules are loaded when a line first needs them."""

from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from domain.line.terms_interface import Terms


@cache
def terms_named(name: str) -> "type[Terms]":
    """The rules of a set of terms. A tariff that no list names is under none."""
    from domain.line.terms_interface import Terms
    from domain.terms.registry import OPERATOR_OF_TERMS, TERMS, module_of

    if name not in TERMS:
        return Terms
    module, class_name = TERMS[name].rules.split(".")
    found: type[Terms] = getattr(module_of(OPERATOR_OF_TERMS[name], module), class_name)
    return found

"""How an operator's folder describes itself to the registry."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple


class TermsEntry(NamedTuple):
    """One set of terms that a tariff can be under, and what it asks of a price list."""

    rules: str  # the module and class in the operator's folder, such as "dopuna.Dopuna"
    monthly: tuple[str, ...] = ()  # what a tariff may cost a month: "minimum", "fee" or neither
    needs: tuple[str, ...] = ("data",)  # prices besides calls, messages, roaming and options
    has_bonuses: bool = False  # its tariffs include usage, so a list without any has left it out


class Reading(NamedTuple):
    """A point on which the terms allow more than one answer. The first value is the default."""

    clause: str
    question: str
    values: dict[str, str]

    @property
    def default(self) -> str:
        return next(iter(self.values))


class Operator(NamedTuple):
    name: str
    terms: Mapping[str, TermsEntry]  # by the name that a price list gives as `terms`
    texts: tuple[str, ...]  # each has a module NAME_clauses, and is cited as "NAME 7"
    # Each text that gives a date: its name in a sentence, and the day it came into force.
    in_force: Mapping[str, tuple[str, date]] = {}
    services: Mapping[str, str] = {}  # each with the clause that keeps it to this operator's lines
    titles: Mapping[str, str] = {}  # how a citation names each text, if not as `texts` does
    in_articles: tuple[str, ...] = ()  # the texts that number articles, and not clauses
    aliases: tuple[str, ...] = ()  # what else people call the operator
    tariff_brands: Mapping[str, str] = {}  # what people call a tariff, and its name in the lists
    sections: tuple[str, ...] = ()  # headings of a price list that are for this operator alone

"""What a listing's row for a fee, a discount or a melody is, by its words and the names in it."""

import re
from collections.abc import Iterator
from itertools import filterfalse
from typing import NamedTuple

from domain.events.facts import NETWORK_FEE
from domain.translation import tr
from tefter.reading.cell_text import BadValue
from tefter.reading.notation.invoice_labels import labels_for
from tefter.reading.notation.services import has_stem, order_in
from tefter.reading.notation.times import MONTHS
from tefter.reading.notation.usage_phrases import Service
from tefter.reading.notation.vocabulary import known_name, words
from tefter.reading.options import Names

_MTON = "mton"
_FOR_A_MONTH = re.compile(r"(?i) (?:za|за|for) (?:\w+ ){0,2}[\d ./-]*\d{4}.*")
_FEE = tuple(words("naknad pretplat članarin mjesečn mesečn fee subscription monthly"))
_MELODY = tuple(words("melodij pjesm pesm kupovin kupnj poklon melody tone song purchase"))
_NETWORK = tuple(words("mrežn mreže mreži mrežu network"))
_ACTIVATION = tuple(words("aktivac priključ activation connection"))
_OF_A_SWITCH = tuple(words("promjen promen prelaz"))
_OF_THE_BILL = ("minimum", "included", "discount", "instalment")
_CHARGES = {"penalty": "penalty", "interest": "interest", "premium": "vas"}
_LONGEST_NAME = 4  # words


class _Named(NamedTuple):
    kind: str  # plan, option or tariff
    name: str


def fee_service(label: str, names: Names, users_words: str | None) -> Service:
    """Each is a claim where the terms give its amount, and else a charge that stands as it is."""
    parts = words(_FOR_A_MONTH.sub("", label))
    meaning = labels_for(users_words).meaning(" ".join(filterfalse(MONTHS.get, parts)))
    named = next(_names_in(parts, names), None)
    if meaning.role in _OF_THE_BILL:
        return Service("billed", item=meaning.role, label=label, qualifier=meaning.qualifier)
    if _MTON in "".join(parts) or has_stem(parts, _MELODY[:1]):
        return _of_mton(parts, label)
    if named and named.kind != "tariff":
        return _of_an_order(parts, named, names, label)
    if meaning.qualifier == "tariff" or (named and _is_monthly_fee(parts)):
        return Service("billed", item="fee", label=label, qualifier="tariff")
    return Service("charge", item=_charge_item(parts, meaning.role), label=label)


def named_alone(label: str, names: Names) -> Service | None:
    """A row may give no more than the name of the plan that was paid for."""
    parts = words(label)
    name = known_name(label, names.plans) if len(parts) > 1 else None
    return Service("renewal", item=name, label=label) if name else None


def _names_in(parts: list[str], names: Names) -> Iterator[_Named]:
    kinds = {"option": names.options, "tariff": names.tariffs, "plan": names.plans}
    for length in range(min(_LONGEST_NAME, len(parts)), 0, -1):
        for own in (parts[place : place + length] for place in range(len(parts) - length + 1)):
            if len(own[-1]) > 1 or (own[1:] and own[0] != "paket"):  # "M" alone names no plan
                found = ((kind, known_name(" ".join(own), each)) for kind, each in kinds.items())
                yield from (_Named(kind, name) for kind, name in found if name)


def _is_monthly_fee(parts: list[str]) -> bool:
    return has_stem(parts, _FEE) and not has_stem(parts, (*_ACTIVATION, *_OF_A_SWITCH))


def _of_mton(parts: list[str], label: str) -> Service:
    """A row does not say which melody it was for, so its price cannot be checked."""
    order = order_in(parts)
    if has_stem(parts, _MELODY) or "ton" in parts[2:]:
        return Service("charge", item="download", label=label)
    if order == "off" or "odjava" in parts:
        return Service(_MTON, text="ODJAVA", label=label)
    if order == "on" or "prijava" in parts:
        return Service(_MTON, text="PRIJAVA", label=label)
    if order == "renewal" or has_stem(parts, _FEE):
        return Service("renewal", item=_MTON, label=label)
    return Service("charge", item="vas", label=label)


def _of_an_order(parts: list[str], named: _Named, names: Names, label: str) -> Service:
    """A fee with no word of ordering is for a period that began by itself, if one can."""
    order = order_in(parts)
    renews = named.kind == "plan" or named.name in names.monthly_options
    event = "renewal" if renews and order in (None, "renewal") else f"{named.kind}_on"
    return Service(f"{named.kind}_off" if order == "off" else event, item=named.name, label=label)


def _charge_item(parts: list[str], role: str) -> str:
    if role in _CHARGES:
        return _CHARGES[role]
    if role not in ("fee", "option", "other"):
        raise BadValue(
            tr("is not a known event"),
            tr("If it is a fee, write charge; or map the word in a --layout."),
        )
    if has_stem(parts, _ACTIVATION):
        return "activation"
    return NETWORK_FEE if has_stem(parts, _NETWORK) else "fee"

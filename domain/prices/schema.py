"""The keys of a price list. A table is a dict of its keys; anything else reads one value."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from domain.events.facts import LEVELS, NETWORKS
from domain.prices import typed_values
from domain.prices.numbering import DESTINATIONS, international
from domain.registry import operators as registry
from domain.translation import marked

FORMAT = 1
# The sets of terms that a tariff can be under, and whose they are.
OPERATORS = registry.OPERATOR_OF_TERMS
OPERATOR_NAMES = {
    name: key
    for key, operator in registry.OPERATORS.items()
    for name in (key, operator.name, *operator.aliases)
}
GROUPS = ("all", *dict.fromkeys(OPERATORS.values()))


class Named(NamedTuple):
    """Keys that the list's author chooses: those that fit `pattern` hold `schema`."""

    pattern: str
    example: str
    schema: Any
    spelling: Callable[[str], str] = str

    def fits(self, key: str) -> bool:
        return re.fullmatch(self.pattern, key) is not None


ANY = object()  # the key of a table's `Named`
PRICE = object()  # an amount, or a table of PRICE_KEYS
PRICE_KEYS = {"price": typed_values.amount, "source": typed_values.text}
CALL_PRICE = object()
CALL_PRICE_KEYS = PRICE_KEYS | {"interval": typed_values.interval, "setup": typed_values.amount}
DATA_PRICE = object()
DATA_PRICE_KEYS = PRICE_KEYS | {"step": typed_values.step_kb}
KEYS_OF = {PRICE: PRICE_KEYS, CALL_PRICE: CALL_PRICE_KEYS, DATA_PRICE: DATA_PRICE_KEYS}
NO_PLAN = "no_plan"  # a tariff's table of the prices that hold while no plan runs
_NAME = r"\w[\w :.+-]{0,59}"


def slug(name: str) -> str:
    return "-".join(name.lower().replace(":", " ").replace("_", " ").split())


def is_name(name: str) -> bool:
    """Whether a price list can name a tariff or an option just so."""
    return re.fullmatch(_NAME, name) is not None and slug(name) == name and name != "source"


def _named(schema: object) -> dict[object, object]:
    return {ANY: Named(_NAME, marked("a name such as ekstra-35"), schema, slug)}


def _by_destination(price: object) -> dict[object, object]:
    prefix = Named(
        r"\+[0-9]{1,15}|[0-9]{2,15}", marked('a prefix such as "+49"'), price, international
    )
    return dict.fromkeys(DESTINATIONS, price) | {ANY: prefix}


_ROAMING: dict[object, object] = {
    "call_out": CALL_PRICE,
    "call_in": CALL_PRICE,
    "sms": PRICE,
    "mms": PRICE,
    "data": DATA_PRICE,
}
_USAGE = {
    "call": _by_destination(CALL_PRICE) | {"favourite": CALL_PRICE},
    "sms": _by_destination(PRICE),
    "mms": _by_destination(PRICE),
    "data": DATA_PRICE,
}
_COUNTRY = typed_values.matching("[A-Z]{2}", '"RS"')
_USSD = typed_values.matching(r"[*#][0-9*#]{1,30}#", '"*143*1#"')
_TO = typed_values.list_of(typed_values.one_of(*DESTINATIONS))
_CONTENTS = {
    "minutes": typed_values.whole,
    "minutes_to": _TO,
    "sms": typed_values.whole,
    "sms_to": _TO,
    "data": typed_values.volume_kb,
}
_OFFER = _CONTENTS | {
    "title": typed_values.text,
    "tariffs": typed_values.list_of(lambda name: slug(typed_values.text(name))),
    "price": PRICE,
    "days": typed_values.days,
}
_TARIFF: dict[str, Any] = {
    "title": typed_values.text,
    "terms": typed_values.one_of(*OPERATORS),
    "offered_from": typed_values.day,
    "offered_until": typed_values.day,
    "minimum": PRICE,
    "fee": PRICE,
    "interval": typed_values.interval,
    "setup": PRICE,
    **_USAGE,
    NO_PLAN: _USAGE,
    "has_data": typed_values.truth,
    "roaming": {
        **_ROAMING,
        "allowances": typed_values.list_of(_COUNTRY),
        ANY: Named("[A-Z]{2}", marked("a country code such as RS"), _ROAMING),
    },
    "included": _CONTENTS,
    "weekend": {"minutes": typed_values.whole, "setup": PRICE},
    "favourite": {"minutes": typed_values.whole, "change": PRICE},
    "new_line_limit": PRICE,
}
_MELODY = {"price": PRICE, "renewal": PRICE}

HEADER = {
    "format": typed_values.whole,
    "name": typed_values.text,
    "source": typed_values.text,
    "vat": typed_values.one_of("included", "excluded"),
    "checked": typed_values.truth,
    "from": typed_values.day,
    "until": typed_values.day,
}
BODY = {
    "tariffs": _named(_TARIFF),
    "plans": _named(
        _OFFER
        | {
            "unlimited": typed_values.list_of(typed_values.one_of("facebook", "instagram")),
            "ussd_on": _USSD,
            "ussd_off": _USSD,
        }
    ),
    "options": _named(
        _OFFER | {"monthly": typed_values.truth, "in_minimum": typed_values.truth, "ussd": _USSD}
    ),
    "mton": {
        "fee": PRICE,
        **_MELODY,
        "melodies": typed_values.list_of(
            lambda code: typed_values.matching(r"\w+", '"TMGDM"')(code).upper()
        ),
        "melody": {ANY: Named(r"\w+", marked("a melody's code"), _MELODY, str.upper)},
    },
    "limits": {
        level: {"limit": PRICE, "notices": typed_values.list_of(typed_values.amount)}
        for level in LEVELS
    },
    "calendar": {"holidays": typed_values.list_of(typed_values.holiday)},
    "numbers": dict.fromkeys(
        (*NETWORKS, "free"), typed_values.list_of(typed_values.matching(r"\+?[0-9]{2,15}", '"065"'))
    ),
}

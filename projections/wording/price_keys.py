"""A price list's key in words, for a reader who will never open a price list."""

from domain.translation import marked
from projections.wording.labels import NETWORKS
from projections.wording.language import Language

# By what follows the tariff's, option's or service's name in the key.
_PRICES = {
    "minimum": marked("minimum spend", "price"),
    "fee": marked("monthly fee", "price"),
    "price": marked("purchase", "price"),
    "renewal": marked("renewal", "price"),
    "monthly": marked("monthly renewal", "price"),
    "call": marked("calls", "price"),
    "call_out": marked("calls made", "price"),
    "call_in": marked("calls received", "price"),
    "sms": marked("SMS", "price"),
    "mms": marked("MMS", "price"),
    "data": marked("data", "price"),
    "roaming": marked("roaming", "price"),
    "bih": marked("within BiH", "price"),
    "favourite": marked("favourite number", "price"),
    "change": marked("change", "price"),
    "weekend": marked("weekend minutes", "price"),
    "setup": marked("set-up fee", "price"),
    "melody": marked("melody", "price"),
    "mton": marked("mTON", "price"),
}
_WORDS = NETWORKS | _PRICES


def price_named(key: str, words: Language) -> str:
    """tariffs.ekstra-15.minimum as "Ekstra Plan 15 (minimum spend)", unless keys are wanted."""
    return price_in_words(key, words) if words.hides_keys else key


def price_in_words(key: str, words: Language) -> str:
    parts = key.split(".")
    if len(parts) < 2:
        return key
    owner, *rest = parts if parts[0] == "mton" else parts[1:]
    return f"{words.title(owner)} ({', '.join(words.term(_WORDS, part) for part in rest)})"

"""A price list's key in words, for a reader who will never open a price list."""

from projections.wording.language import Language, Phrase
from projections.wording.names import NETWORKS

# By what follows the tariff's, option's or service's name in the key.
_PRICES: dict[str, Phrase] = {
    "minimum": ("minimum spend", "minimalna potrošnja"),
    "fee": ("monthly fee", "mjesečna naknada"),
    "price": ("purchase", "kupovina"),
    "renewal": ("renewal", "obnova"),
    "monthly": ("monthly renewal", "mjesečna obnova"),
    "call": ("calls", "pozivi"),
    "call_out": ("calls made", "odlazni pozivi"),
    "call_in": ("calls received", "dolazni pozivi"),
    "sms": ("SMS", "SMS"),
    "mms": ("MMS", "MMS"),
    "data": ("data", "internet"),
    "roaming": ("roaming", "roming"),
    "bih": ("within BiH", "unutar BiH"),
    "favourite": ("favourite number", "omiljeni broj"),
    "change": ("change", "promjena"),
    "weekend": ("weekend minutes", "vikend minute"),
    "setup": ("set-up fee", "uspostava poziva"),
    "melody": ("melody", "melodija"),
    "mton": ("mTON", "mTON"),
}
_WORDS = NETWORKS | _PRICES


def price_named(key: str, words: Language) -> str:
    """tariffs.ekstra-15.minimum as "Ekstra Plan 15 (minimum spend)", unless keys are wanted."""
    parts = key.split(".")
    if not words.hides_keys or len(parts) < 2:
        return key
    owner, *rest = parts if parts[0] == "mton" else parts[1:]
    return f"{words.title(owner)} ({', '.join(words.term(_WORDS, part) for part in rest)})"

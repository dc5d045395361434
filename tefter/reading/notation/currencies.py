"""Other countries' money, which tefter refuses by name."""

import re
import unicodedata

from tefter.reading.notation.vocabulary import table_of, words

_CODES = (
    "eur usd gbp chf hrk rsd mkd huf czk pln ron bgn sek nok dkk rub uah cad aud nzd jpy cny inr "
    "brl mxn zar aed sar ils"
)
_NAMES = table_of(dict.fromkeys(_CODES.upper().split(), "") | {
    "EUR": "euro, euros, eura, eurima, evro, evra, evrima", "USD": "dollars, dolara, dolarima",
    "RSD": "din, dinara, dinarima", "HRK": "kn, kuna, kunama", "GBP": "pence, pounds",
    "fening": "feninga, feninzima",
})  # fmt: skip
_SIGNS = {"€": "EUR", "$": "USD", "£": "GBP"}


def foreign_currency(text: str) -> str | None:
    """Return the currency other than KM that a header or a cell names, as "Valor (R$)" does."""
    for place, sign in enumerate(text):
        if unicodedata.category(sign) == "Sc":
            letters = re.search(r"(?:\b[A-Z]{1,2})?$", text[:place])
            return letters[0] + sign if letters and letters[0] else _SIGNS.get(sign, sign)
    return next((_NAMES[word] for word in words(re.sub(r"\d", " ", text)) if word in _NAMES), None)


def without_currency(header: str) -> str:
    """Return a header's other words."""
    text = "".join("$" if unicodedata.category(sign) == "Sc" else sign for sign in header)
    return " ".join(w for w in words(re.sub(r"(?:\b[A-Z]{1,2})?\$", " ", text)) if w not in _NAMES)

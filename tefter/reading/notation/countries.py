"""Countries, by their codes and by their names in English, Bosnian, Croatian and Serbian."""

from functools import cache

from domain.names import folded
from domain.translation import tr
from tefter.reading.cell_text import BadValue
from tefter.reading.notation.vocabulary import COUNTRIES, ROAMING, YES_OR_NO, table_of, words

HOME_COUNTRY = "BA"
ABROAD = "yes"  # in a country that is not named
_PLACES = table_of({
    HOME_COUNTRY: "bosna, bosnia, bosna i herc, bosnia herzegovina, bosnia hercegovina, b i h, bh,"
    " u zemlji, domaća, domaći, domaća mreža, nacionalni, national, domestic, local, tuzemstvo",
    ABROAD: "abroad, inostranstvo, inozemstvo, eu, europa, evropa, europe, zapadni balkan",
})  # fmt: skip


def country(text: str) -> str | None:
    """Return the code of the country that a cell names, `ABROAD`, or None if it names none."""
    parts = words(text)
    name = "".join(word for word in parts if word not in ROAMING)
    if code := _PLACES.get(name) or COUNTRIES.get(name):
        return code
    if len(name) == 2 and name.isascii() and name.isalpha():
        return name.upper()
    code = _all_names().get(name) if len(name) > 3 else None
    return code or (ABROAD if name != "".join(parts) and parts[0] not in ("bez", "no") else None)


def roaming(text: str) -> str | None:
    """Read a cell of the column `roaming`: a country, yes, or no."""
    if said := YES_OR_NO.get(folded(text)):
        return ABROAD if said == "yes" else None
    if not (code := country(text)):
        raise BadValue(tr("is not a country code"), tr("Write two letters, such as HR, or yes."))
    return None if code == HOME_COUNTRY else code


def is_number_of(number: str, code: str) -> bool:
    """Say whether a number has a country's calling code."""
    import phonenumbers

    calling_code = phonenumbers.country_code_for_region(code)
    return bool(calling_code) and number.startswith(f"+{calling_code}")


@cache
def _all_names() -> dict[str, str]:
    from babel import Locale

    return {
        folded(name): code
        for language in ("en", "bs", "hr", "sr")
        for code, name in Locale(language).territories.items()
        if code.isalpha() and code not in ("EU", "EZ", "UN", "QO", "XA", "XB", "ZZ")
    }

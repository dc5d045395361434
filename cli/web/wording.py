"""The page's language, and its way with messages that were written for a terminal.

Such a message may advise an option or a command. On the page an option is named by the label of
its field, a price is named in words and not by its key in a price list, and a sentence of advice
that only a terminal could follow is left out.
"""

import re
from collections.abc import Mapping
from gettext import NullTranslations

from flask import request

from domain.translation import Catalogue, marked, spoken, tr
from projections.wording import Language
from projections.wording.price_keys import price_in_words
from tefter import languages, speaking

LANGUAGE_COOKIE = "tefter-language"
LANGUAGE_NAMES = {"en": "English", "bs": "Bosanski"}  # each in its own words
_READ_AS = {"hr": "bs", "sr": "bs", "sh": "bs", "cnr": "bs"}

# The fields under a file that could not be read, by the option that each stands for.
FIELDS = {
    "line": marked("Phone number"),
    "dates": marked("Order of dates"),
    "decimal": marked("Decimal mark"),
    "duration_unit": marked("Unit of durations"),
    "volume_unit": marked("Unit of data"),
    "vat": marked("VAT in the costs"),
    "sheet": marked("Sheet"),
    "sim": marked("SIM card"),
    "encoding": marked("Encoding"),
    "timezone": marked("Time zone"),
    "skip_bad": marked("Leave out the bad rows"),
}
CHOICES = {
    "day-first": marked("day first"),
    "month-first": marked("month first"),
    "swapped": marked("swapped by a spreadsheet"),
    "comma": marked("comma"),
    "point": marked("point", "decimal mark"),
    "seconds": marked("seconds", "unit"),
    "minutes": marked("minutes", "unit"),
    "included": marked("included", "VAT"),
    "excluded": marked("not included", "VAT"),
}
# Messages whose advice takes other words on the page.
REWORDED = {
    "{file}: no column names the line. Pass its number with --line.": marked(
        "{file} does not say whose it is. Fill in --line below."
    ),
    "Pass its number with --line.": marked("Fill in --line below."),
    "{file}: a phone's log does not name its line. Pass --line.": marked(
        "{file} does not say whose it is. Fill in --line below."
    ),
    "Describe it with --layout (asterisk, freeswitch or a file of your own); `tefter import "
    "--dry-run --write-layout FILE` starts one.": marked(
        "If it is an operator's table in a shape of its own, drop its layout file here too."
    ),
    "The figures fit the tariff {title} better. If that is the line's, give --tariff "
    "{name}.": marked(
        "The figures fit the tariff {title} better. If that is the line's, take the tariff back "
        "and choose it."
    ),
    "The records look partial, and nothing is presumed here. `tefter reconcile` says what they "
    "may lack, and its --save-presumed writes that as rows to add.": marked(
        "The records look partial, and nothing is presumed here. The verdict asks about what "
        "they may lack."
    ),
    "; `tefter reconcile` compares them": marked("; the verdict compares them"),
    "{v} with --reading {k}": marked("{v} if the terms are read otherwise"),
    "It differs from --balance, which a listing with balances does not need": marked(
        "It differs from the balance that you gave, which a listing with balances does not need"
    ),
}

_FIELD = re.compile(
    "--({})\\b(?: ({})\\b| [A-Z]{{3,}}\\b)?".format(
        "|".join(name.replace("_", "-") for name in FIELDS), "|".join(CHOICES)
    )
)
_FOR_A_TERMINAL = re.compile(r"--[a-z]|`tefter |`whatif ")
_NAMING_PRICES = ("missing", "name", "names", "price_name")  # placeholders
_PRICE_KEY = re.compile(r"(tariffs|plans|options|mton)(\.[\w-]+)+")
_BETWEEN_SENTENCES = re.compile(r"(?<=[.?]) (?=[^a-zčćđšž])")


def language_asked(otherwise: str) -> str:
    """The switch comes first, and then the command's own --lang, and then the browser."""
    browser = (code.lower().replace("_", "-").split("-")[0] for code, _ in request.accept_languages)
    asked = [request.args.get("lang"), request.cookies.get(LANGUAGE_COOKIE)]
    asked += [otherwise] * (otherwise != "en") + [_READ_AS.get(code, code) for code in browser]
    known = languages()
    return next((code for code in asked if code in known), otherwise)


class PageCatalogue(Catalogue):
    def __init__(self, code: str, words: Language) -> None:
        with speaking(code):
            super().__init__(code, _ForThePage(spoken()))
        self._words = words

    def fill(self, template: str, values: Mapping[str, object]) -> str:
        prices = {name: self._in_words(values[name]) for name in _NAMING_PRICES if name in values}
        return super().fill(template, {**values, **prices})

    def _in_words(self, value: object) -> object:
        keys = str(value).split(", ")
        if not all(map(_PRICE_KEY.fullmatch, keys)):
            return value
        return ", ".join(price_in_words(key, self._words) for key in keys)


def fields_named_in(text: str) -> list[str]:
    return [name for name, label in FIELDS.items() if _opened(spoken(), tr(label)) in text]


def _opened(catalogue: Catalogue, label: str) -> str:
    """Return a label as it begins when it is quoted, with a choice after it or without."""
    return catalogue.template(marked("“{label}”")).partition("{")[0] + label


class _ForThePage(NullTranslations):
    def __init__(self, catalogue: Catalogue) -> None:
        super().__init__()
        self._catalogue = catalogue

    def gettext(self, message: str) -> str:
        return self._adapted(self._catalogue.template(REWORDED.get(message, message)))

    def pgettext(self, context: str, message: str) -> str:
        template = self._catalogue.template(message, context)
        return "%d %b %Y" if template == "%Y-%m-%d" else self._adapted(template)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self._adapted(self._catalogue.plural_template(msgid1, msgid2, n))

    def _adapted(self, template: str) -> str:
        if "--" not in template and "`" not in template:
            return template
        cause, *advice = _BETWEEN_SENTENCES.split(_FIELD.sub(self._label, template))
        return " ".join([cause, *(each for each in advice if not _FOR_A_TERMINAL.search(each))])

    def _label(self, option: re.Match[str]) -> str:
        say = self._catalogue.template
        label = say(FIELDS[option[1].replace("-", "_")])
        choice = f": {say(CHOICES[option[2]])}" if option[2] else ""
        return say(marked("“{label}”")).format(label=label + choice)

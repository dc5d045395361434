"""Text for people, in the language that is being spoken.

The source holds each message in English, and that text is its key in a gettext catalogue.
`projections.wording.catalogues` reads the catalogues. This module only holds the one in use, so
that the domain can word its errors without touching a file.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from decimal import Decimal
from string import Formatter

# gettext's own separator between a context and a message.
CONTEXT_END = "\x04"
# A date may end in a dot, which gives way to any punctuation that follows it.
_DOT_BEFORE_A_MARK = re.compile(r"(?<=[ .]\d{4})\.(?=[.,:;])")
_MOST_REMEMBERED = 10_000


class _InContext(str):
    """A message that remembers its context until it is translated."""

    context: str


def marked(text: str, context: str = "", /) -> str:
    """Mark a message in a table or a constant. `tr` translates it later, when it is used."""
    if not context:
        return text
    message = _InContext(text)
    message.context = context
    return message


class Catalogue(Formatter):
    """One language's messages. A message that it lacks stays in English."""

    def __init__(
        self,
        code: str,
        messages: Mapping[str, tuple[str, ...]],
        plural_form: Callable[[int], int],
    ) -> None:
        self.code, self.messages, self._plural_form = code, messages, plural_form
        thousands = self.template(marked(",", "between thousands"))
        decimals = self.template(marked(".", "before decimals"))
        self._date_format = self.template(marked("%Y-%m-%d", "format"))
        self._number_marks = str.maketrans({",": thousands, ".": decimals})

    def template(self, text: str, context: str = "") -> str:
        """Return the translation with its placeholders unfilled."""
        if not self.messages:
            return str(text)
        context = context or getattr(text, "context", "")
        forms = self.messages.get(f"{context}{CONTEXT_END}{text}" if context else text)
        return forms[0] if forms else str(text)

    def plural_template(self, one: str, many: str, count: int) -> str:
        if forms := self.messages.get(one):
            return forms[min(self._plural_form(abs(count)), len(forms) - 1)]
        return one if count == 1 else many

    def fill(self, template: str, values: Mapping[str, object]) -> str:
        if not values:
            return template
        if not self.messages:
            return template.format_map(values)
        return self.punctuated(self.vformat(template, (), values))

    def punctuated(self, text: str) -> str:
        return _DOT_BEFORE_A_MARK.sub("", text) if self.messages else text

    def number(self, english: str) -> str:
        """Give a number that is written as 1,234.50 this language's marks."""
        return english.translate(self._number_marks) if self.messages else english

    def format_field(self, value: object, format_spec: str) -> str:
        """Write a number or a date in this language's way, and anything else as it is."""
        if self.messages and isinstance(value, date):
            iso = format_spec or ("%Y-%m-%d %H:%M" if hasattr(value, "hour") else "%Y-%m-%d")
            return format(value, iso.replace("%Y-%m-%d", self._date_format))
        text = format(value, format_spec)
        return self.number(text) if isinstance(value, int | float | Decimal) else text


ENGLISH = Catalogue("en", {}, lambda count: int(count != 1))


class Speech:
    """Whose language errors and warnings are in, and whether results are kept in English."""

    def __init__(self, reader: Catalogue, *, english_results: bool = False) -> None:
        self.reader, self.english_results = reader, english_results
        self.catalogue = ENGLISH if english_results else reader
        # What was said in English to a reader of another language, with its translation.
        self.withheld: dict[str, str] | None = None if self.catalogue is reader else {}


_NO_CHOICE = Speech(ENGLISH)
_SPEECH: ContextVar[Speech] = ContextVar("speech", default=_NO_CHOICE)
current_speech = _SPEECH.get


def spoken() -> Catalogue:
    """Return the catalogue that results are worded from now."""
    return _SPEECH.get().catalogue


@contextmanager
def use_speech(speech: Speech) -> Iterator[None]:
    token = _SPEECH.set(speech)
    try:
        yield
    finally:
        _SPEECH.reset(token)


@contextmanager
def in_english() -> Iterator[None]:
    """Word everything in English: for JSON, CSV, exports and whatever is stored.

    An error that is raised inside still reaches the reader in their own language.
    """
    speech = _SPEECH.get()
    if not speech.english_results:
        speech = Speech(speech.reader, english_results=True)
    with use_speech(speech):
        try:
            yield
        except Exception as error:
            if speech.withheld and error.args and isinstance(error.args[0], str):
                error.args = (for_reader(error.args[0]), *error.args[1:])
            raise


def tr(text: str, context: str = "", /, **values: object) -> str:
    """Translate a message and fill its {placeholders}, as `str.format` does.

    A context tells apart two uses of one English text that another language words differently.
    """
    speech = _SPEECH.get()
    said = speech.catalogue.fill(speech.catalogue.template(text, context), values)
    if speech.withheld is not None:
        _withhold(speech.withheld, said, speech.reader.template(text, context), values)
    return said


def tr_count(one: str, many: str, count: int, /, **values: object) -> str:
    """Translate a message in the plural form that `count` takes. It is the placeholder {count}."""
    speech = _SPEECH.get()
    values["count"] = count
    said = speech.catalogue.fill(speech.catalogue.plural_template(one, many, count), values)
    if speech.withheld is not None:
        _withhold(speech.withheld, said, speech.reader.plural_template(one, many, count), values)
    return said


def _withhold(
    withheld: dict[str, str], english: str, template: str, values: Mapping[str, object]
) -> None:
    if len(withheld) >= _MOST_REMEMBERED:
        # The oldest are kept, because a report of bad rows quotes the first ones.
        for each in list(withheld)[_MOST_REMEMBERED // 2 :]:
            del withheld[each]
    inner = {
        name: withheld.get(value, value) if isinstance(value, str) else value
        for name, value in values.items()
    }
    withheld[english] = _SPEECH.get().reader.fill(template, inner)


def for_reader(text: str) -> str:
    """Put an error or a warning that was worded `in_english` into the reader's language."""
    withheld = _SPEECH.get().withheld
    if not withheld:
        return text
    if text in withheld:
        text = withheld[text]
    # A single word may as well be the user's own, so only phrases are replaced.
    for english in sorted((each for each in withheld if " " in each), key=len, reverse=True):
        text = text.replace(english, withheld[english])
    return text

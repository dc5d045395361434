"""Text for people, in the language that is being spoken.

The source holds each message in English, and that text is its key in a gettext catalogue.
`projections.wording.catalogues` reads the catalogues. This module only holds the one in use, so
that the domain can word its errors without touching a file.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from decimal import Decimal
from string import Formatter
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gettext import NullTranslations

# A date may end in a dot, which gives way to any punctuation that follows it.
_DOT_BEFORE_A_MARK = re.compile(r"(?<=[ .\xa0]\d{4})\.(?=[.,:;?!])")
_PLAIN_VALUES = (str, int, float, Decimal, date)


class Message(str):
    """A message's key and values. As a string, it reads in the language that it was made in.

    Results are compared, sorted and printed as strings. Whatever needs another language, or needs
    to know which message this is, uses the key and the values and never the finished text.
    """

    __slots__ = ("context", "key", "plural", "values")

    key: str  # the English text with its {placeholders}
    context: str
    plural: str
    values: Mapping[str, object]

    def __add__(self, other: str) -> str:
        return joined("", (self, other)) if type(other) in (str, Message) else NotImplemented

    def __radd__(self, other: str) -> str:
        return joined("", (other, self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _message, (str(self), self.key, self.context, self.plural, self.plain_values)

    @property
    def plain_values(self) -> dict[str, object]:
        """The values as text, numbers and dates, which can be stored or sent to a worker."""
        return {
            name: value if isinstance(value, _PLAIN_VALUES) else text_of(value)
            for name, value in self.values.items()
        }


def _message(
    text: str, key: str, context: str, plural: str, values: Mapping[str, object]
) -> Message:
    message = Message(text)
    message.key, message.context, message.plural, message.values = key, context, plural, values
    return message


def text_of(value: object) -> str:
    """Return `str(value)`, but keep the message of an error as a message."""
    if isinstance(value, Exception) and value.args and isinstance(value.args[0], Message):
        return value.args[0]
    return value if isinstance(value, Message) else str(value)


def plain_text(value: object) -> str:
    """An `enc_hook` for msgspec, which encodes no subclass of `str` by itself."""
    if not isinstance(value, Message):
        raise NotImplementedError(type(value))
    return str(value)


def marked(text: str, context: str = "", /) -> str:
    """Mark a message in a table or a constant. `tr` translates it later, when it is used."""
    return _message(text, text, context, "", {}) if context else text


class Catalogue(Formatter):
    """One language's messages. A message that it lacks stays in English."""

    def __init__(self, code: str, translations: "NullTranslations | None" = None) -> None:
        self.code, self._translations = code, translations
        thousands = self.template(marked(",", "between thousands"))
        decimals = self.template(marked(".", "before decimals"))
        self._date_format = self.template(marked("%Y-%m-%d", "format"))
        self._number_marks = str.maketrans({",": thousands, ".": decimals})

    def template(self, text: str, context: str = "") -> str:
        """Return the translation with its placeholders unfilled."""
        if self._translations is None or not text:  # gettext keeps its header under ""
            return str(text)
        if context := context or getattr(text, "context", ""):
            return str(self._translations.pgettext(context, text))
        return str(self._translations.gettext(text))

    def plural_template(self, one: str, many: str, count: int) -> str:
        if self._translations is None:
            return one if count == 1 else many
        return self._translations.ngettext(one, many, abs(count))

    def say(self, key: str, context: str, plural: str, values: Mapping[str, Any]) -> Message:
        if plural:
            template = self.plural_template(key, plural, values["count"])
        else:
            template = self.template(key, context)
        return _message(self.fill(template, values), key, context, plural, values)

    def worded(self, text: str) -> str:
        """Word a message, and each message among its values, in this language."""
        if not isinstance(text, Message):
            return text
        values = {
            name: self.worded(value) if isinstance(value, Message) else value
            for name, value in text.plain_values.items()
        }
        return self.say(text.key, text.context, text.plural, values)

    def fill(self, template: str, values: Mapping[str, object]) -> str:
        if not values:
            return template
        if self._translations is None:
            return template.format_map(values)
        return self.punctuated(self.vformat(template, (), values))

    def punctuated(self, text: str) -> str:
        return _DOT_BEFORE_A_MARK.sub("", text) if self._translations else text

    def number(self, english: str) -> str:
        """Give a number that is written as 1,234.50 this language's marks."""
        return english.translate(self._number_marks) if self._translations else english

    def format_field(self, value: object, format_spec: str) -> str:
        """Write a number or a date in this language's way, and anything else as it is."""
        if self._translations and isinstance(value, date):
            iso = format_spec or ("%Y-%m-%d %H:%M" if hasattr(value, "hour") else "%Y-%m-%d")
            return format(value, iso.replace("%Y-%m-%d", self._date_format))
        text = format(value, format_spec)
        return self.number(text) if isinstance(value, int | float | Decimal) else text


ENGLISH = Catalogue("en")
_SPOKEN: ContextVar[Catalogue] = ContextVar("spoken", default=ENGLISH)
spoken = _SPOKEN.get


@contextmanager
def use_catalogue(catalogue: Catalogue) -> Iterator[None]:
    token = _SPOKEN.set(catalogue)
    try:
        yield
    finally:
        _SPOKEN.reset(token)


@contextmanager
def in_english() -> Iterator[None]:
    """Word everything in English: for JSON, CSV, exports and whatever is stored.

    An error that is raised inside still reaches the caller in their own language.
    """
    try:
        with use_catalogue(ENGLISH):
            yield
    except Exception as error:
        if error.args and isinstance(error.args[0], Message):
            error.args = (spoken().worded(error.args[0]), *error.args[1:])
        raise


def tr(text: str, context: str = "", /, **values: object) -> str:
    """Translate a message and fill its {placeholders}, as `str.format` does.

    A context tells apart two uses of one English text that another language words differently.
    """
    if isinstance(text, Message):
        context = context or text.context
        text = str(text)
    return _SPOKEN.get().say(text, context, "", values)


def tr_count(one: str, many: str, count: int, /, **values: object) -> str:
    """Translate a message in the plural form that `count` takes. It is the placeholder {count}."""
    values["count"] = count
    return _SPOKEN.get().say(one, "", many, values)


def composed(pattern: str, /, **parts: str) -> str:
    """Put messages together, as an f-string would, and keep each of them a message."""
    return _message(pattern.format_map(parts), pattern, "", "", parts)


def joined(separator: str, parts: Iterable[str]) -> str:
    """Join messages, as `str.join` would, and keep each of them a message."""
    named = {f"part{place}": part for place, part in enumerate(parts)}
    if not named:
        return ""
    pattern = "{separator}".join(f"{{{name}}}" for name in named)
    return composed(pattern, separator=separator, **named)


def is_message(text: str, key: str) -> bool:
    return isinstance(text, Message) and text.key == key

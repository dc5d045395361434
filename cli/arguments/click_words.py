"""Makes click's own errors and every command's help speak the chosen language."""

from collections.abc import Iterable
from importlib import import_module

import click

from domain.translation import marked, spoken, tr

_CLICK = "click"
# What click can say about our commands. Some are worded differently from one release to the next.
_MESSAGES = (
    marked("Usage:", "click"),
    marked("Missing command.", "click"),
    marked("Missing argument", "click"),
    marked("Missing option", "click"),
    marked("No such option {name!r}.", "click"),
    marked("No such option: {name}", "click"),
    marked("No such command {name!r}.", "click"),
    marked("Did you mean {possibility}?", "click"),
    marked("(Did you mean one of: {possibilities}?)", "click"),
    marked("(Possible options: {possibilities})", "click"),
    marked("Got unexpected extra argument ({args})", "click"),
    marked("Got unexpected extra arguments ({args})", "click"),
    marked("Option {name!r} does not take a value.", "click"),
    marked("Option {name!r} requires an argument.", "click"),
    marked("Invalid value: {message}", "click"),
    marked("Invalid value for {param_hint}: {message}", "click"),
    marked("Choose from:\n\t{choices}", "click"),
    marked("{value!r} is not {choice}.", "click"),
    marked("{value!r} is not one of {choices}.", "click"),
    marked("{value!r} is not a valid {number_type}.", "click"),
    marked("{value} is not in the range {range}.", "click"),
    marked("{name} {filename!r} is a directory.", "click"),
    marked("{name} {filename!r} is a file.", "click"),
    marked("default: {default}", "click"),
    marked("required", "click"),
    marked("Error: {message}", "click"),
    marked("Error: invalid input", "click"),
)
_HELP = (
    marked("Commands"),
    marked("Show this message and exit."),
    marked("Show the version and exit."),
)
_EXAMPLES = "\b\nExample:"


def translate_click() -> None:
    """Point click's gettext at our catalogue. By itself it finds only compiled, installed ones."""
    for name in ("core", "decorators", "exceptions", "formatting", "parser", "termui", "types"):
        vars(import_module(f"click.{name}")).update(_=_gettext, ngettext=_ngettext)


def _gettext(message: str) -> str:
    return spoken().template(message, _CLICK)


def _ngettext(one: str, many: str, count: int) -> str:
    return _gettext(one if count == 1 else many)


def help_paragraphs(text: str) -> list[str]:
    """Split help into its messages. A paragraph that click must not wrap is kept as it is."""
    return [
        each if each.startswith("\b") else " ".join(each.split()) for each in text.split("\n\n")
    ]


class _TranslatingFormatter(click.HelpFormatter):
    def write_heading(self, heading: str) -> None:
        super().write_heading(tr(heading))

    def write_text(self, text: str) -> None:
        if spoken().code != "en":
            text = "\n\n".join(map(tr, help_paragraphs(text)))
        super().write_text(text.replace(_EXAMPLES, "\b\n" + tr("Example:")))

    def write_dl(
        self, rows: Iterable[tuple[str, str]], col_max: int = 30, col_spacing: int = 2
    ) -> None:
        # click adds an option's default and range to its help, in brackets.
        parts = ((term, *text.partition("  [")) for term, text in rows)
        translated = [(term, tr(text) + gap + added) for term, text, gap, added in parts]
        super().write_dl(translated, col_max, col_spacing)


class TranslatingContext(click.Context):
    formatter_class = _TranslatingFormatter

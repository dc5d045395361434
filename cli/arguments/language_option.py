"""`--lang` and TEFTER_LANG, which every command takes."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, takewhile

import click

from cli.arguments.click_words import TranslatingContext
from cli.terminal.messages import READER
from domain.translation import ENGLISH, use_catalogue


@contextmanager
def speaking_as_asked(arguments: Sequence[str]) -> Iterator[None]:
    catalogue = ENGLISH
    if (code := _chosen_language(arguments)) != "en":
        from projections.wording.catalogues import catalogue_for

        catalogue = catalogue_for(code)
    token = READER.set(catalogue)
    try:
        with use_catalogue(catalogue):
            yield
    finally:
        READER.reset(token)


def offer_language(command: click.Command) -> click.Command:
    """Give the option to a command and to its subcommands."""
    command.context_class = TranslatingContext
    if not any("--lang" in each.opts for each in command.params):
        command.params.append(_OPTION)
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            offer_language(subcommand)
    return command


def _chosen_language(arguments: Sequence[str]) -> str:
    """Find the language before click reads the arguments, so that its errors are in it too."""
    words = [*takewhile(lambda word: word != "--", arguments), ""]
    code = os.environ.get("TEFTER_LANG") or "en"
    for word, following in pairwise(words):
        if word == "--lang" and following:
            code = following
        elif word.startswith("--lang="):
            code = word.removeprefix("--lang=")
    # A locale's name, such as bs_BA.UTF-8, stands for its language.
    return code.strip().lower().replace("-", "_").partition("_")[0]


_OPTION = click.Option(
    ["--lang"],
    metavar="CODE",
    expose_value=False,
    help="Write in this language: en, or bs (bosanski). Default: TEFTER_LANG, else en.",
)

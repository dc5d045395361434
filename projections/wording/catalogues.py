"""Finds the gettext catalogues in this folder: a CODE.mo for each language, made from CODE.po."""

from contextlib import AbstractContextManager
from functools import cache
from importlib.resources import files

from domain.errors import InputError
from domain.translation import ENGLISH, Catalogue, tr, use_catalogue

FOLDER = files(__package__)


def speaking(code: str) -> AbstractContextManager[None]:
    """Word reports, errors and warnings in this language until the `with` block ends."""
    return use_catalogue(catalogue_for(code))


def languages() -> tuple[str, ...]:
    """Return the code of every language, English first."""
    return ("en", *sorted(each.name[:-3] for each in FOLDER.iterdir() if each.name.endswith(".mo")))


@cache
def catalogue_for(code: str) -> Catalogue:
    if code == "en":
        return ENGLISH
    if code not in languages():
        *first, last = languages()
        raise InputError(
            tr(
                'There is no language "{code}". Use {first} or {last}.',
                code=code,
                first=", ".join(first),
                last=last,
            )
        )
    from gettext import GNUTranslations

    with (FOLDER / f"{code}.mo").open("rb") as file:
        return Catalogue(code, GNUTranslations(file))

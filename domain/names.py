"""Names as people write them: either alphabet, with or without diacritics, spaces and case."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from domain.translation import tr

_LATIN = "a b v g d dj e z z i j k l lj m n nj o p r s t c u f h c c dz s dj"
_TO_LATIN = str.maketrans(dict(zip("абвгдђежзијклљмнњопрстћуфхцчџшđ", _LATIN.split(), strict=True)))


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """Lower-case Latin letters and digits only: "Dopuna:M Net" and "dopuna-m-net" are alike."""
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_TO_LATIN))
    return "".join(letter for letter in letters if letter.isalnum())


def nearest(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that this one may be a misspelling of."""
    from difflib import get_close_matches

    by_fold = {folded(candidate): candidate for candidate in known}
    found = get_close_matches(folded(name), by_fold, n=1, cutoff=0.6)
    return by_fold[found[0]] if found else None


def remedy(name: str, known: Iterable[str]) -> str:
    """Return what to tell someone whose name for a thing is not among the known ones."""
    names = {folded(candidate): candidate for candidate in known}.values()
    if meant := nearest(name, names):
        return tr('Did you mean "{name}"?', name=meant)
    return tr("Use one of: {values}.", values=", ".join(names))

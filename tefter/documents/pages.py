"""Fills the HTML templates. Every page is one file that runs no script and loads nothing."""

from collections.abc import Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined

from domain.translation import tr, tr_count
from projections.verdict.amounts import to_fening
from projections.verdict.record_places import record_place
from projections.wording import Language
from projections.wording.language import capital
from tefter.version import __version__

# By this a page of ours is told from one that someone else made.
MARK = '<meta name="generator" content="tefter'


def page_parts(template: str, words: Language, **values: object) -> Iterator[str]:
    """Yield a page a piece at a time, so that a long one is never all in memory."""
    pages = Environment(
        loader=PackageLoader("tefter.documents"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_plain,
    )
    pages.filters.update(capital=capital, fening=to_fening, place=record_place)
    pages.globals.update(tr=tr, tr_count=tr_count, words=words, version=__version__)
    return pages.get_template(template).generate(values)


def _plain(value: object) -> object:
    """Keep someone's text from reordering the figures beside it."""
    if type(value) is str and not value.isprintable():
        return "".join(letter if letter.isprintable() else " " for letter in value)
    return "" if value is None else value

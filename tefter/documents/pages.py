"""Fills the HTML templates. Every page is one file that runs no script and loads nothing."""

from collections.abc import Iterator

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from jinja2.bccache import Bucket, BytecodeCache
from markupsafe import Markup

from domain.translation import tr, tr_count
from projections.verdict.amounts import to_fening
from projections.verdict.record_places import record_place
from projections.wording import Language
from projections.wording.language import capital
from tefter.version import __version__

# By this a page of ours is told from one that someone else made.
MARK = '<meta name="generator" content="tefter'
_NO_BREAK_SPACE = "\xa0"


class _Compiled(BytecodeCache):
    """Each page has an environment with its own words, and all share the compiled templates."""

    def __init__(self) -> None:
        self._by_key: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        if code := self._by_key.get(bucket.key):
            bucket.bytecode_from_string(code)

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._by_key[bucket.key] = bucket.bytecode_to_string()


_COMPILED = _Compiled()


def page_parts(template: str, words: Language, **values: object) -> Iterator[str]:
    """Yield a page a piece at a time, so that a long one is never all in memory."""
    return page_templates(words).get_template(template).generate(values)


def page_templates(words: Language | None, *packages: str) -> Environment:
    """Return the documents' templates, with those in each package's `templates` folder."""
    pages = Environment(
        loader=ChoiceLoader([PackageLoader(each) for each in (*packages, "tefter.documents")]),
        bytecode_cache=_COMPILED,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_plain,
    )
    pages.filters.update(capital=capital, fening=to_fening, place=record_place)
    pages.globals.update(tr=tr, tr_count=tr_count, words=words or Language(), version=__version__)
    return pages


def _plain(value: object) -> object:
    """Keep someone's text from reordering the figures beside it."""
    if isinstance(value, str) and not isinstance(value, Markup) and not value.isprintable():
        return "".join(e if e.isprintable() or e == _NO_BREAK_SPACE else " " for e in value)
    return "" if value is None else value

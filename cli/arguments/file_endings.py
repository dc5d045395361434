"""What the ending of an --output file asks for, and what is said when it cannot be had."""

from collections.abc import Sequence
from pathlib import Path

from domain.errors import InputError
from domain.translation import tr

_SPELLINGS = {
    **{"txt": "text", "log": "text", "out": "text", "htm": "html", "ndjson": "jsonl"},
    **{"journal": "hledger", "j": "hledger", "bean": "beancount"},
}
# The programs that open these refuse a file that holds something else.
_BINARY = ("xlsx", "xls", "ods", "pdf", "doc", "docx")
_FORMATS = (
    *(*_BINARY, "csv", "tsv", "json", "jsonl", "html", "xml", "toml", "yaml", "yml", "md"),
    *("odt", "rtf", "png", "svg", "zip", "gz", "parquet", "sql", "db", "hledger", "beancount"),
)


def _named_by(output: Path) -> str:
    ending = output.suffix.lower()[1:]
    return _SPELLINGS.get(ending, ending) if ending.isalpha() else ""


def format_by_ending(output: Path | None, offered: Sequence[str], command: str) -> str:
    """Return the format that the name asks for. A command that writes no text has its own rule."""
    if output is None or "text" not in offered:
        return "text"
    named = _named_by(output)
    if named in _BINARY and named not in offered:
        raise InputError(
            tr(
                "--output {file}: {command} writes {formats}. A spreadsheet opens csv, `tefter "
                "audit` and `tefter export` write xlsx, and `tefter dispute` a page to print.",
                file=output,
                command=command,
                formats=", ".join(offered),
            )
        )
    return named if named in offered else "text"


def ending_warning(
    output: Path, offered: Sequence[str], asked: str | None, command: str
) -> str | None:
    """Return a warning if the file will not hold what its name promises."""
    named = _named_by(output)
    if asked:
        written, misleads = asked, named != asked and named in _FORMATS
    elif "text" in offered or len(offered) == 1:
        written, misleads = offered[0], bool(named) and named not in offered
    else:
        return None  # such a command refuses an ending that it does not know
    if not misleads:
        return None
    return tr(
        "{file} will hold {format}, though its name ends in {ending}. `tefter {command}` writes "
        "{formats}.",
        file=output,
        format=written,
        ending=output.suffix,
        command=command,
        formats=", ".join(offered),
    )

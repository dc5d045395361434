"""Keeping SQLite from reading a misspelt name in double quotes as a piece of text.

A name in backticks is never read as text, so a query is checked with its names written that way.
"""

import re

_TOKEN = re.compile(
    r"""(?sx) --[^\n]* | /\*.*?(?:\*/|\Z)
    | '(?:[^']|'')*+' | "(?:[^"]|"")*+" | `(?:[^`]|``)*+` | \[[^\]]*+\] | \w+ | [<>=!]+ | \S"""
)
_BEFORE_TEXT = frozenset(("=", "==", "<>", "!=", "like", "glob", "is", "in"))


def with_strict_names(sql: str, *, even_where_text_fits: bool) -> str:
    """Return the SQL with backticks for double quotes.

    Text fits where a name is compared with it, as in `event = "call"`, and wherever it does not
    begin as a name does, as in `strftime("%Y", at)`.
    """
    before = ""  # the last token, apart from comments and a list of values

    def rewritten(found: re.Match[str]) -> str:
        nonlocal before
        token = found[0]
        is_quoted = token.startswith('"') and len(token) > 1
        text_fits = before in _BEFORE_TEXT or not token[1:2].isidentifier()
        in_list = before == "in" and (is_quoted or token[0] in "(,'")
        if not in_list and not token.startswith(("--", "/*")):
            before = token.lower()
        if not is_quoted or (text_fits and not even_where_text_fits):
            return token
        return "`" + token[1:-1].replace('""', '"').replace("`", "``") + "`"

    return _TOKEN.sub(rewritten, sql)

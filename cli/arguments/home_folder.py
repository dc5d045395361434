"""A path that begins at the home folder, which Windows' shells pass on as it was typed."""

import os
import re

_FROM_HOME = re.compile(r"(--[\w-]+=)?(~(?:[/\\].*)?)", re.DOTALL)


def with_home_expanded(argument: str) -> str:
    """Expand `~/bills` and `--output=~/x`. A name such as `~draft.pdf` is a name."""
    if found := _FROM_HOME.fullmatch(argument):
        return (found[1] or "") + os.path.expanduser(found[2])  # noqa: PTH111 (pathlib is slow to load)
    return argument

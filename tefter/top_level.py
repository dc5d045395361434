"""tefter's packages have everyday names, so a user's own module can stand in the way of one."""

from importlib.util import find_spec
from os.path import dirname, realpath


def require_our_own(package: str) -> None:
    """Raise ImportError if importing `package` would give someone else's module."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        return
    if _installed_in(spec.origin) != _installed_in(__file__):
        raise ImportError(
            f'tefter has a top-level package named "{package}", and {spec.origin} is found '
            "before it. Rename that module, or move it into a package of your own.",
            name=package,
            path=spec.origin,
        )


def _installed_in(module_file: str) -> str:
    return dirname(dirname(realpath(module_file)))  # noqa: PTH120 - pathlib would slow start-up

"""Runs a native library on someone else's file in a process of its own, within limits.

Such a library may end its process when memory fails, or never return. Run as a program, this file
takes MEMORY FILE ARGUMENT..., sets the limits and calls `main` in FILE with the arguments.
"""

import runpy
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from enum import Enum, auto
from types import ModuleType

_SIGNS_OF_SIZE = (b"memory", b"limit", b"too large", b"too many", b"exceeds", b"capacity")


class Overrun(Enum):
    TIME = auto()
    MEMORY = auto()


def run_capped(
    module: ModuleType, arguments: Sequence[object], *, memory: int, seconds: float
) -> int | Overrun:
    """Return the status that the module's `main` gave, or the limit that it met."""
    command = [sys.executable, "-P", __file__, memory, module.__file__, *arguments]
    try:
        done = subprocess.run(
            list(map(str, command)), stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        return Overrun.TIME
    if done.returncode and any(sign in done.stderr.lower() for sign in _SIGNS_OF_SIZE):
        return Overrun.MEMORY
    return done.returncode


def _cap(memory: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
            resource.setrlimit(resource.RLIMIT_FSIZE, (4 * memory, 4 * memory))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    _cap(int(sys.argv[1]))
    sys.exit(runpy.run_path(sys.argv[2])["main"](*sys.argv[3:]))

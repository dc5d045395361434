"""Runs a native library on someone else's file in a process of its own, within limits.

Such a library may end its process when memory fails, or never return. Run as a program, this file
takes MEMORY MODULE ARGUMENT..., sets the limits and calls the module's `main` with the arguments.
"""

import importlib
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from enum import IntEnum
from pathlib import Path

_SIGNS_OF_SIZE = (b"memory", b"limit", b"too large", b"too many", b"exceeds", b"capacity")


class Ending(IntEnum):
    """How the process ended, and its exit status."""

    DONE = 0
    PASSWORD = 11
    DAMAGED = 12
    TOO_LARGE = 13
    TOO_SLOW = 14


def run_capped(module: str, arguments: Sequence[object], *, memory: int, seconds: float) -> Ending:
    command = [sys.executable, "-P", __file__, memory, module, *arguments]
    try:
        done = subprocess.run(
            list(map(str, command)), stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        return Ending.TOO_SLOW
    if done.returncode and any(sign in done.stderr.lower() for sign in _SIGNS_OF_SIZE):
        return Ending.TOO_LARGE
    return Ending(done.returncode) if done.returncode in list(Ending) else Ending.DAMAGED


def _cap(memory: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
            resource.setrlimit(resource.RLIMIT_FSIZE, (4 * memory, 4 * memory))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


if __name__ == "__main__":
    _cap(int(sys.argv[1]))
    sys.path.insert(0, str(Path(__file__).parents[3]))  # the same tefter as the parent's
    sys.exit(importlib.import_module(sys.argv[2]).main(*sys.argv[3:]))

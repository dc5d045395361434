"""The `tefter` command starts here, so that it can say when a user's module hides `cli`."""

import gc
import sys
from importlib import import_module

from tefter.top_level import require_our_own


def run() -> None:
    # Starting and replaying make millions of objects and hardly any cycles.
    gc.set_threshold(100_000, 20, 20)
    try:
        require_our_own("cli")
    except ImportError as error:
        sys.stderr.write(f"error: {error}\n")
        sys.exit(2)
    import_module("cli.main").run()


if __name__ == "__main__":
    run()

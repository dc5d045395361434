"""Runs the command with a SIGTERM at a moment that one from outside hits only rarely."""

import os
import signal
import sys
import threading
import time
import weakref
from pathlib import Path

from cli.main import run


def just_before_a_read():
    """Sent to another thread, the signal is likewise noted by Python and ends no wait."""

    def send():
        while not any(Path(os.environ["TMPDIR"]).glob("*/data")):
            time.sleep(0.02)
        time.sleep(0.2)
        signal.raise_signal(signal.SIGTERM)

    threading.Thread(target=send, daemon=True).start()


def inside_a_finalizer():
    """Every import ends with a finalizer, and Python drops what is raised in one."""
    unsent = [signal.SIGTERM]

    def send(event, _arguments):
        if event == "tempfile.mkdtemp" and unsent:
            weakref.finalize(set(), signal.raise_signal, unsent.pop())

    sys.addaudithook(send)


if __name__ == "__main__":
    globals()[sys.argv.pop(1)]()
    run()

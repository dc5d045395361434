"""Ending on SIGTERM or SIGHUP as on Ctrl-C, so that no copy of the records is left behind."""

import atexit
import signal
import sys
import threading

_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def clean_up_when_terminated() -> None:
    """Unwind the command, let Python remove its temporary folders, and then die of the signal."""
    received: list[int] = []

    def interrupt(number: int, _frame: object) -> None:
        if not received:  # `timeout` sends two, and the second must not cut the cleaning short
            received.append(number)
            raise KeyboardInterrupt

    def repeat_if_dropped(dropped: "sys.UnraisableHookArgs") -> None:
        """Python drops what is raised inside a finalizer, so send the signal again after it."""
        if dropped.exc_type is not KeyboardInterrupt:
            sys.__unraisablehook__(dropped)
            return
        number = received.pop() if received else signal.SIGINT
        later = threading.Timer(0.05, signal.raise_signal, [number])
        later.daemon = True
        later.start()

    def die_of_it() -> None:
        if received:
            signal.signal(received[0], signal.SIG_DFL)
            signal.raise_signal(received[0])

    sys.unraisablehook = repeat_if_dropped
    atexit.register(die_of_it)  # registered first, so it runs last
    for number in _SIGNALS:
        if signal.getsignal(number) == signal.SIG_DFL:  # nohup has SIGHUP ignored
            signal.signal(number, interrupt)

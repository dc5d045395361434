"""Ending on SIGTERM or SIGHUP as on Ctrl-C, so that no copy of the records is left behind."""

import atexit
import signal

_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def clean_up_when_terminated() -> None:
    """Unwind the command, let Python remove its temporary folders, and then die of the signal."""
    received: list[int] = []

    def interrupt(number: int, _frame: object) -> None:
        if not received:  # `timeout` sends two, and the second must not cut the cleaning short
            received.append(number)
            raise KeyboardInterrupt

    def die_of_it() -> None:
        if received:
            signal.signal(received[0], signal.SIG_DFL)
            signal.raise_signal(received[0])

    atexit.register(die_of_it)  # registered first, so it runs last
    for number in _SIGNALS:
        if signal.getsignal(number) == signal.SIG_DFL:  # nohup has SIGHUP ignored
            signal.signal(number, interrupt)

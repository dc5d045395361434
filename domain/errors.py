"""What can go wrong. Each message gives the place, the cause and the remedy."""

from domain.translation import composed, marked, tr


class TefterError(Exception):
    """The base of every error that tefter raises on purpose."""


class InputError(TefterError):
    """A file, option or value cannot be used. Nothing of it was recorded."""


class LedgerError(TefterError):
    """The ledger cannot be reached, read or written."""


def fault_at(place: str, cause: str, remedy: str) -> str:
    return composed("{place}: {cause}. {remedy}", place=place, cause=cause, remedy=remedy)


# What the operating system most often says of a user's file, which it says in English.
_SYSTEM_CAUSES = (
    marked("No such file or directory"),
    marked("Permission denied"),
    marked("Operation not permitted"),
    marked("Is a directory"),
    marked("Not a directory"),
    marked("File exists"),
    marked("File name too long"),
    marked("File too large"),
    marked("No space left on device"),
    marked("Disk quota exceeded"),
    marked("Read-only file system"),
    marked("Input/output error"),
)


def system_cause(error: OSError) -> str:
    cause = error.strerror or str(error)
    return tr(cause) if cause in _SYSTEM_CAUSES else cause

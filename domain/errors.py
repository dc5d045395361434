"""What can go wrong. Each message gives the place, the cause and the remedy."""


class TefterError(Exception):
    """The base of every error that tefter raises on purpose."""


class InputError(TefterError):
    """A file, option or value cannot be used. Nothing of it was recorded."""


class LedgerError(TefterError):
    """The ledger cannot be reached, read or written."""

"""Closing, verifying and copying a ledger."""

from tefter.api.core import Core


class Custody(Core):
    pass

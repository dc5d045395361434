"""Reconciliation, what-if, and what changed between two times."""

from tefter.api.core import Core


class Disputes(Core):
    pass

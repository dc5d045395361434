"""Audits, SQL queries and exports."""

from tefter.api.core import Core


class Audits(Core):
    pass

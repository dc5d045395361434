"""Histories, bills, explanations and case files."""

from tefter.api.core import Core


class Statements(Core):
    pass

"""A phone's own log against the operator's records."""

from tefter.api.core import Core


class PhoneLogs(Core):
    pass

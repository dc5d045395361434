"""What would have been, and what has changed."""

from tefter.api.core import Core


class Alternatives(Core):
    pass

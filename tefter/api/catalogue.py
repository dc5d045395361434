"""The terms, the price lists, and what plays for a caller."""

from tefter.api.core import Core


class Catalogue(Core):
    pass

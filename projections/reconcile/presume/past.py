"""Nothing is carried over from a close."""

from typing import NamedTuple


class Past(NamedTuple): ...

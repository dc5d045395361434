"""What the stages of an examination remember of the records before a checkpoint."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import msgspec

T = TypeVar("T")
Packed = Mapping[str, bytes]


class NeedsWholeHistory(Exception):
    """The records before the checkpoint may bear on the answer in a way that it does not hold."""


class Memory:
    """Each stage keeps one small value of a class of its own, and recalls it by that class."""

    def __init__(self, brought: Packed | None = None, *, keeps: bool = False) -> None:
        self._brought, self.is_resumed, self.keeps = brought or {}, brought is not None, keeps
        self.is_used = self.is_resumed or keeps
        self.kept: dict[str, bytes] = {}

    def recall(self, kind: type[T]) -> T | None:
        packed = self._brought.get(kind.__name__)
        return None if packed is None else msgspec.msgpack.decode(packed, type=kind)

    def keep(self, make: Callable[[], object]) -> None:
        if self.keeps:
            value = make()
            self.kept[type(value).__name__] = msgspec.msgpack.encode(value)

    def ever(self, habit: str, shows: bool) -> bool:
        """Return whether any of the line's records show a habit, given whether these do.

        A habit changes how all of them are read, so one that is new calls for the earlier ones.
        """
        was_shown = habit in self._brought
        if shows and self.is_resumed and not was_shown:
            raise NeedsWholeHistory(habit)
        if self.keeps and (shows or was_shown):
            self.kept[habit] = b""
        return shows or was_shown


NO_MEMORY = Memory()

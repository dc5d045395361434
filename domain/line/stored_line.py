"""A line's state as plain data, from which a replay can go on."""

from typing import NamedTuple

import msgspec
from attrs import fields

from domain.events.trace import Trace
from domain.line.aggregate import L, Line
from domain.line.state import LineState
from domain.line.terms_interface import terms_named
from domain.rules import Rules

STATE_FIELDS = [field.name for field in fields(LineState)]


class StoredLine(NamedTuple):
    state: LineState
    terms: str
    terms_state: msgspec.Raw

    @classmethod
    def of(cls, line: Line) -> "StoredLine":
        state = LineState(**{name: getattr(line, name) for name in STATE_FIELDS})
        return cls(state, line.terms.name, msgspec.Raw(msgspec.msgpack.encode(line.terms)))

    def as_line(self, kind: type[L], rules: Rules, trace: Trace | None = None) -> L:
        """The line takes the state over, so each one that is decoded gives one line."""
        terms = msgspec.msgpack.decode(self.terms_state, type=terms_named(self.terms))
        line = kind(**{name: getattr(self.state, name) for name in STATE_FIELDS})
        return line.attach(rules, terms, trace)


def packed(line: Line) -> bytes:
    return msgspec.msgpack.encode(StoredLine.of(line))


def unpacked(line: bytes) -> StoredLine:
    return msgspec.msgpack.decode(line, type=StoredLine)

"""The two ways in which an audit adds up without growing: a sum, and a list of the first few."""

from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from attrs import Factory, define

from domain.events.enums import Basis
from domain.events.price import weakest
from domain.money import Money, to_km
from projections.audit.line_flags import Flag

T = TypeVar("T")
# The lowest comes first. It holds only numbers and text, so that a database can sort by it too.
Rank = tuple[int | str, ...]


@define
class Sum:
    lines: int = 0
    differences: int = 0
    findings: int = 0
    overcharged: Money = 0
    undercharged: Money = 0
    contestable: Money = 0
    bases: set[Basis] = Factory(set)

    @classmethod
    def of_one_line(cls, own: list[Flag]) -> "Sum":
        return cls(
            lines=1,
            differences=sum(flag.differences for flag in own),
            findings=sum(flag.findings for flag in own),
            overcharged=sum(flag.difference for flag in own if flag.difference > 0),
            undercharged=-sum(flag.difference for flag in own if flag.difference < 0),
            contestable=sum(flag.contestable for flag in own),
            bases={Basis(flag.basis) for flag in own if flag.basis},
        )

    def add(self, other: "Sum") -> None:
        self.lines += other.lines
        self.differences += other.differences
        self.findings += other.findings
        self.overcharged += other.overcharged
        self.undercharged += other.undercharged
        self.contestable += other.contestable
        self.bases |= other.bases

    @property
    def rank(self) -> tuple[int, ...]:
        """The worst sorts first."""
        count = self.differences + self.findings
        return -self.overcharged, -self.contestable, -self.undercharged, -count

    def figures(self) -> dict[str, Any]:
        return {
            "differences": self.differences,
            "findings": self.findings,
            "overcharged": to_km(self.overcharged),
            "undercharged": to_km(self.undercharged),
            "contestable": to_km(self.contestable),
            "basis": weakest(*self.bases) if self.bases else None,
        }


class Shortlist(Generic[T]):
    """The first `top` by rank, and how many there are in all. Of equals, the earlier one stays."""

    def __init__(self, top: int | None) -> None:
        self.count, self._top = 0, top
        self._ranked: list[tuple[Rank, T]] = []

    def add(self, rank: Rank, entry: T) -> None:
        self._extend([(rank, entry)], 1)

    def merge(self, other: "Shortlist[T]") -> None:
        self._extend(other._ranked, other.count)

    def _extend(self, ranked: Iterable[tuple[Rank, T]], count: int) -> None:
        self.count += count
        self._ranked += ranked
        if self._top and len(self._ranked) > 2 * self._top:
            self._ranked = self._first()

    def _first(self) -> list[tuple[Rank, T]]:
        return sorted(self._ranked, key=lambda pair: pair[0])[: self._top]

    @property
    def entries(self) -> tuple[T, ...]:
        return tuple(entry for _, entry in self._first())

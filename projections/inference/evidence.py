"""What the lines' records show of the prices, kept in a size that does not grow with the ledger."""

from collections import defaultdict
from typing import Generic, NamedTuple, TypeVar

from attrs import Factory, define

from domain.prices.pricelist import Path
from projections.inference.rates import Observation, Rate

T = TypeVar("T")
# The keys of a price list that may give a record its price, the narrowest first.
Keys = tuple[Path, ...]
SAMPLE_SIZE = 600
_MOST_DESTINATIONS = 400


class Subject(NamedTuple):
    """What a price is sought for: a tariff's calls, say, or an option."""

    heading: Path
    service: str  # a key of `rates.METERS`
    assumed: Rate | None = None  # our own price, where it is only assumed


class RunOut(NamedTuple):
    """A month in which usage cost nothing up to some record, and was paid for from there on."""

    free: tuple[tuple[int, int], ...]  # each free record's least and most size
    first_paid: Observation
    keys: Keys


@define
class Sample(Generic[T]):
    """The items with the lowest ranks. They do not depend on how workers share the lines."""

    size: int = SAMPLE_SIZE
    seen: int = 0
    ranked: list[tuple[int, T]] = Factory(list)

    def add(self, rank: int, item: T) -> None:
        self.seen += 1
        self.ranked.append((rank, item))
        if len(self.ranked) > 2 * self.size:
            self._trim()

    def merge(self, other: "Sample[T]") -> None:
        self.seen += other.seen
        self.ranked += other.ranked
        self._trim()

    def items(self) -> list[T]:
        self._trim()
        return [item for _, item in self.ranked]

    def _trim(self) -> None:
        self.ranked = sorted(self.ranked)[: self.size]


def _by_destination() -> dict[Keys, Sample[Observation]]:
    return defaultdict(Sample)


def _months() -> Sample[RunOut]:
    return Sample(size=60)


@define
class Evidence:
    charges: dict[Subject, dict[Keys, Sample[Observation]]] = Factory(
        lambda: defaultdict(_by_destination)
    )
    run_outs: dict[Subject, Sample[RunOut]] = Factory(lambda: defaultdict(_months))
    tariffs: set[str] = Factory(set)
    lines: int = 0

    @property
    def has_gaps(self) -> bool:
        """Whether the operator charged for something that no list gives a price for."""
        return any(subject.assumed is None for subject in self.charges)

    @property
    def departs_from_assumed(self) -> bool:
        return any(
            subject.assumed and subject.assumed.misfits(sample.items())
            for subject, samples in self.charges.items()
            for sample in samples.values()
        )

    def merge(self, other: "Evidence") -> None:
        self.lines += other.lines
        self.tariffs |= other.tariffs
        for subject, months in other.run_outs.items():
            self.run_outs[subject].merge(months)
        for subject, samples in other.charges.items():
            own = self.charges[subject]
            for keys, sample in samples.items():
                own[keys].merge(sample)
            # Each premium number is a destination, and there is no end of those.
            for keys in sorted(own, key=lambda each: own[each].seen)[:-_MOST_DESTINATIONS]:
                del own[keys]

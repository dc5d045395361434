"""A number that has moved to another network, and kept its prefix."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import starmap

from msgspec.structs import replace

from domain.events import facts
from domain.events.enums import Presumed
from domain.events.facts import MOBILE_NETWORKS
from domain.events.outcomes import Rating
from domain.money import Money
from domain.terms.shared.presuming.clues import Clues, Presumption
from domain.terms.shared.presuming.coverage import paid_units

_FIXED = {"fixed": "mtel-fixed", "mtel-fixed": "fixed"}
_MOST_TRIED = 6


Rated = list[tuple[facts.Dialled, Rating]]


def propose(clues: Clues) -> Iterator[Presumption]:
    if "network_by_prefix" not in clues.line.assumptions:
        return
    wrong = {call.seq: claimed - due for call, claimed, due in clues.wrong(facts.Dialled)}
    tried = 0
    for number, own in _suspects(clues, wrong):
        if tried < _MOST_TRIED and not any(record.network for record, _ in own):
            for network in _networks(clues, own, wrong):
                tried += 1
                yield _ported(clues, number, network)


def _suspects(clues: Clues, wrong: dict[int, Money]) -> list[tuple[str, Rated]]:
    """Return numbers with their records, those with the greatest share of wrong figures first."""
    by_number = _records_by_number(clues, _likely_numbers(clues))
    odd = {number: sum(f.seq in wrong for f, _ in own) for number, own in by_number.items()}
    suspects = [n for n in odd if odd[n] and not clues.has_presumed(Presumed.PORTED_NUMBER, n)]
    suspects.sort(key=lambda number: (-odd[number] / len(by_number[number]), -odd[number]))
    return [(number, by_number[number]) for number in suspects]


def _likely_numbers(clues: Clues) -> set[str | None]:
    odd_records = defaultdict(list)
    for record, _, _ in clues.wrong(facts.Dialled):
        odd_records[record.to].append(record)
    return {to for to, own in odd_records.items() if clues.may_be_about_its_network(own)}


def _records_by_number(clues: Clues, numbers: set[str | None]) -> dict[str, Rated]:
    found: defaultdict[str, Rated] = defaultdict(list)
    for usage, rating in clues.rated if numbers else ():
        if isinstance(usage, facts.Dialled) and usage.to and usage.to in numbers and rating.network:
            found[usage.to].append((usage, rating))
    return found


def _networks(clues: Clues, own: Rated, wrong: dict[int, Money]) -> list[str]:
    """Return where the number may have gone, unless its own records show that it has not."""
    now, home = own[0][1].network or "", clues.line.tariff.operator
    mobile = [each for each in MOBILE_NETWORKS if each != now] if now in MOBILE_NETWORKS else []
    if _is_priced_by_network(own):
        return mobile
    others = [_FIXED[now]] if now in _FIXED else mobile
    calls: Rated = [(f, rating) for f, rating in own if isinstance(f, facts.Called)]
    if _seems_covered(calls, wrong):
        return [home] if home in others else others[:1] * (now == "fixed")
    return others[:1] * _seems_uncovered(clues, calls, wrong)


def _is_priced_by_network(own: Rated) -> bool:
    return any(rating.price and rating.price.by_network for _, rating in own)


def _seems_covered(calls: Rated, wrong: dict[int, Money]) -> bool:
    """Whether calls that no allowance takes in the replay cost less than their price."""
    is_cheaper = any(wrong.get(call.seq, 0) < 0 for call, _ in calls)
    return is_cheaper and not any(rating.draws for _, rating in calls)


def _seems_uncovered(clues: Clues, calls: Rated, wrong: dict[int, Money]) -> bool:
    """An operator that ignores an allowance altogether has not seen every number move."""
    covered = [(call, rating) for call, rating in calls if rating.draws]
    if not all(call.charged for call, _ in covered) or not any(starmap(paid_units, covered)):
        return False
    return any(r.draws and r.unit == "seconds" and f.seq not in wrong for f, r in clues.rated)


def _ported(clues: Clues, number: str, network: str) -> Presumption:
    records = [
        each for each in clues.of(facts.Dialled) if each.to == number and each.direction == "out"
    ]
    amended = tuple(replace(each, network=network) for each in records)
    ratings = (clues.trace.ratings.get(each.seq) for each in records)
    clause = next((rating.clause for rating in ratings if rating and rating.clause), None)
    values = {"to": number, "network": network}
    return Presumption(
        Presumed.PORTED_NUMBER, number, (), amended, clause, values=values, is_exact=True
    )

"""A number that has moved to another network, and kept its prefix."""

from collections import defaultdict
from collections.abc import Iterator

from msgspec.structs import replace

from domain.events import facts
from domain.events.enums import Presumed
from domain.events.facts import MOBILE_NETWORKS
from domain.events.outcomes import Rating
from domain.terms.shared.presuming.clues import Clues, Presumption
from domain.terms.shared.presuming.coverage import paid_units

_FIXED = {"fixed": "mtel-fixed", "mtel-fixed": "fixed"}
_MOST_TRIED = 6


def propose(clues: Clues) -> Iterator[Presumption]:
    if "network_by_prefix" not in clues.line.assumptions:
        return
    wrong = {call.seq: claimed - due for call, claimed, due in clues.wrong(facts.Dialled)}
    odd_records = defaultdict(list)
    for record, _, _ in clues.wrong(facts.Dialled):
        odd_records[record.to].append(record)
    likely = {to for to, own in odd_records.items() if clues.may_be_about_its_network(own)}
    by_number: defaultdict[str, list[tuple[facts.Dialled, Rating]]] = defaultdict(list)
    for usage, rating in clues.rated if likely else ():
        if isinstance(usage, facts.Dialled) and usage.to and usage.to in likely and rating.network:
            by_number[usage.to].append((usage, rating))
    odd = {number: sum(f.seq in wrong for f, _ in own) for number, own in by_number.items()}
    suspects = [n for n in odd if odd[n] and not clues.has_presumed(Presumed.PORTED_NUMBER, n)]
    suspects.sort(key=lambda number: (-odd[number] / len(by_number[number]), -odd[number]))
    tried = 0
    for number in suspects:
        if tried < _MOST_TRIED and not any(f.network for f, _ in by_number[number]):
            for network in _networks(clues, by_number[number], wrong):
                tried += 1
                yield _ported(clues, number, network)


def _networks(
    clues: Clues, own: list[tuple[facts.Dialled, Rating]], wrong: dict[int, int]
) -> list[str]:
    """Return where the number may have gone, unless its own records show that it has not."""
    now, home = own[0][1].network or "", clues.line.tariff.operator
    if any(rating.price and rating.price.by_network for _, rating in own):
        return [each for each in MOBILE_NETWORKS if each != now and now in MOBILE_NETWORKS]
    calls = [(f, rating) for f, rating in own if isinstance(f, facts.Called)]
    others = (
        [_FIXED[now]]
        if now in _FIXED
        else [e for e in MOBILE_NETWORKS if e != now and now in MOBILE_NETWORKS]
    )
    if any(wrong.get(f.seq, 0) < 0 and not rating.draws for f, rating in calls) and not any(
        r.draws for _, r in calls
    ):
        return [home] if home in others else others[:1] * (now == "fixed")
    covered = [(f, rating) for f, rating in calls if rating.draws]
    is_paid = all(f.charged for f, _ in covered) and any(paid_units(*each) for each in covered)
    # An operator that ignores an allowance altogether has not seen every number move.
    honoured = any(r.draws and r.unit == "seconds" and f.seq not in wrong for f, r in clues.rated)
    return others[:1] if covered and is_paid and honoured else []


def _ported(clues: Clues, number: str, network: str) -> Presumption:
    records = [
        each for each in clues.of(facts.Dialled) if each.to == number and each.direction == "out"
    ]
    amended = tuple(replace(each, network=network) for each in records)
    ratings = (clues.trace.ratings.get(each.seq) for each in records)
    clause = next((rating.clause for rating in ratings if rating and rating.clause), None)
    values = {"to": number, "network": network}
    return Presumption(Presumed.PORTED_NUMBER, number, (), amended, clause, values=values)

"""A phone's own log beside the operator's records: which rows are the same call or message."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from attrs import frozen
from msgspec.structs import replace

from domain.calendar import DAY_SECONDS, day_of
from domain.events.facts import Called, Dialled, Fact, Messaged, SmsSent

# A phone logs the dialling, an operator the answer, and a bill may drop the seconds.
TOLERANCE_SECONDS = 180
_MINUTE, _HOUR = 60, 3600
_FARTHEST_CLOCK = 14 * _HOUR
_PLAUSIBLE_DRIFT = 15 * 60
_SAME_LENGTH_SECONDS = 2
_SHORTEST_PART_SECONDS = 300  # no operator cuts a call's record sooner
_NEIGHBOURS = 12  # candidates on each side of a record, which keeps the work linear
_SAMPLE = 200
_LAST_DIGITS = 8


@frozen
class Pairing:
    pairs: tuple[tuple[Dialled, Dialled], ...]  # the operator's record, then the phone's
    operator_only: tuple[Dialled, ...]
    phone_only: tuple[Dialled, ...]
    offset: int  # seconds that the operator's clock is ahead of the phone's


def is_from_phone(fact: Fact) -> bool:
    return isinstance(fact, Dialled) and fact.evidence == "phone"


def without_doubles(facts: list[Fact]) -> list[Fact]:
    """One line's facts, less each of the phone's that the operator has recorded too."""
    pairing = pair((f for f in facts if not is_from_phone(f)), filter(is_from_phone, facts))
    doubles = {id(phone) for _, phone in pairing.pairs}
    # A bill lists an SMS to a service number, but only the phone knows what it ordered.
    worded: dict[int, Fact] = {
        id(record): replace(record, text=phone.text)
        for record, phone in pairing.pairs
        if isinstance(record, SmsSent) and isinstance(phone, SmsSent)
        if phone.text and not record.text
    }
    return [worded.get(id(fact), fact) for fact in facts if id(fact) not in doubles]


def pair(operator_facts: Iterable[Fact], phone_facts: Iterable[Fact]) -> Pairing:
    """Match one line's calls and messages. The order in which they are given does not matter."""
    billed, logged = _in_order(operator_facts), _in_order(phone_facts)
    log = _Log(logged)
    offset = _clock_offset(billed, log)
    twins: dict[int, int] = {}
    _match(billed, log, twins, offset, same_length=False)
    # One of the two clocks may have missed a change to or from summer time.
    for shifted in (offset - _HOUR, offset + _HOUR):
        _match(billed, log, twins, shifted, same_length=True)
    _match_adrift(billed, log, twins, offset)
    _match_by_day(billed, log, twins)
    _match_parts(billed, log, twins, offset)
    _match_call_parts(billed, log, twins)
    taken = set(twins.values())
    return Pairing(
        pairs=tuple((billed[record], logged[twins[record]]) for record in sorted(twins)),
        operator_only=tuple(fact for index, fact in enumerate(billed) if index not in twins),
        phone_only=tuple(fact for index, fact in enumerate(logged) if index not in taken),
        offset=offset,
    )


def _in_order(facts: Iterable[Fact]) -> list[Dialled]:
    dialled = (fact for fact in facts if isinstance(fact, Dialled))
    return sorted(dialled, key=lambda fact: (fact.at, fact.to or "", length_of(fact), fact.event))


def length_of(fact: Dialled) -> int:
    if isinstance(fact, Called):
        return fact.duration
    return fact.count if isinstance(fact, Messaged) else 0


class _Log:
    """The phone's records, to be searched by time."""

    def __init__(self, facts: Sequence[Dialled]) -> None:
        self.facts = facts
        self._kinds: dict[tuple[type, str], list[int]] = defaultdict(list)
        self._numbers: dict[tuple[type, str, str], list[int]] = defaultdict(list)
        for index, fact in enumerate(facts):
            self._kinds[type(fact), fact.direction].append(index)
            self._numbers[type(fact), fact.direction, _ending(fact.to)].append(index)

    def near(self, record: Dialled, at: int, within: int, most: int = _NEIGHBOURS) -> Iterator[int]:
        """Records of the same kind and number around a time."""
        kind = type(record), record.direction
        exact = self._numbers.get((*kind, _ending(record.to))) if record.to else None
        indexes = exact or self._kinds.get(kind, [])
        middle = bisect_left(indexes, at, key=lambda index: self.facts[index].at)
        for index in indexes[max(middle - most, 0) : middle + most]:
            fact = self.facts[index]
            if abs(fact.at - at) <= within and (exact or _may_be_same(record.to, fact.to)):
                yield index


def _ending(number: str | None) -> str:
    return (number or "")[-_LAST_DIGITS:]


def _may_be_same(billed: str | None, logged: str | None) -> bool:
    """A bill may hide a number's last digits, and a phone may be dialled without the area code."""
    if not billed or not logged:
        return True
    return logged.startswith(billed) or (len(logged) >= 6 and billed.endswith(logged))


def _same_length(record: Dialled, twin: Dialled) -> bool:
    return (
        isinstance(record, Called)
        and abs(length_of(record) - length_of(twin)) <= _SAME_LENGTH_SECONDS
    )


def _clock_offset(billed: Sequence[Dialled], log: _Log) -> int:
    """The difference in time that most records agree on. A call of equal length counts double."""
    votes: Counter[int] = Counter()
    gaps: dict[int, list[int]] = defaultdict(list)
    sample = _sample(billed, log)
    for record in sample:
        weights: dict[int, int] = {}
        for index in log.near(record, record.at, _FARTHEST_CLOCK, most=_SAMPLE):
            twin = log.facts[index]
            gap = record.at - twin.at
            gaps[round(gap / 60)].append(gap)
            weight = 2 if length_of(twin) and _same_length(record, twin) else 1
            for minute in range(round(gap / 60) - 1, round(gap / 60) + 2):
                weights[minute] = max(weights.get(minute, 0), weight)
        votes.update(weights)
    credible = [minute for minute in gaps if _is_credible(minute * 60, votes[minute], len(sample))]
    if not credible:
        return 0
    best = max(credible, key=lambda minute: (votes[minute], -abs(minute), minute))
    around = sorted(gap for minute in (best - 1, best, best + 1) for gap in gaps.get(minute, ()))
    return around[len(around) // 2]


def _sample(billed: Sequence[Dialled], log: _Log) -> list[Dialled]:
    """Timed records from all over the span of the log; calls alone if there are enough."""
    if not log.facts:
        return []
    first, last = log.facts[0].at - _FARTHEST_CLOCK, log.facts[-1].at + _FARTHEST_CLOCK
    timed = [record for record in billed if first <= record.at <= last and not record.date_only]
    calls: list[Dialled] = [record for record in timed if isinstance(record, Called)]
    chosen = calls if len(calls) >= _SAMPLE // 4 else timed
    return chosen[:: len(chosen) // _SAMPLE + 1]


def _is_credible(gap: int, votes: int, records: int) -> bool:
    """The stranger an offset, the more records must show it: some gaps agree by chance."""
    if abs(gap) <= TOLERANCE_SECONDS:
        return True
    off_the_hour = abs(gap - round(gap / _HOUR) * _HOUR)
    if off_the_hour <= TOLERANCE_SECONDS or abs(gap) <= _PLAUSIBLE_DRIFT:
        return votes >= 2 + records // 100
    return votes >= 4 + records // 20


def _match(
    billed: Sequence[Dialled], log: _Log, twins: dict[int, int], offset: int, *, same_length: bool
) -> None:
    """Pair the closest first. Of two tries at one number, the one as long as the bill's wins."""
    candidates = []
    for position, record in enumerate(billed):
        if position in twins or record.date_only:
            continue
        for index in log.near(record, record.at - offset, TOLERANCE_SECONDS):
            twin = log.facts[index]
            if not same_length or (length_of(twin) and _same_length(record, twin)):
                unanswered = (length_of(record) == 0) != (length_of(twin) == 0)
                distance = abs(record.at - offset - twin.at) + abs(
                    length_of(record) - length_of(twin)
                )
                rank = not _same_length(record, twin), unanswered, distance
                candidates.append((rank, position, index))
    _take(sorted(candidates), twins)


def _match_adrift(billed: Sequence[Dialled], log: _Log, twins: dict[int, int], offset: int) -> None:
    """The same number and length, where a clock drifts or the bill gives the time of ending."""
    candidates = []
    for position, record in enumerate(billed):
        if position in twins or record.date_only or not length_of(record):
            continue
        for began in (record.at - offset, record.at - offset - length_of(record)):
            for index in log.near(record, began, _PLAUSIBLE_DRIFT):
                if _same_length(record, log.facts[index]):
                    candidates.append((abs(began - log.facts[index].at), position, index))
    _take(sorted(candidates), twins)


def _match_by_day(billed: Sequence[Dialled], log: _Log, twins: dict[int, int]) -> None:
    """A record with only a date may be any of that day's."""
    candidates = []
    for position, record in enumerate(billed):
        if record.date_only:
            for index in log.near(record, record.at + DAY_SECONDS // 2, 13 * _HOUR, most=100):
                if day_of(log.facts[index].at) == day_of(record.at):
                    distance = abs(length_of(record) - length_of(log.facts[index]))
                    candidates.append((distance, position, index))
    _take(sorted(candidates), twins)


def _take(candidates: Iterable[tuple[object, int, int]], twins: dict[int, int]) -> None:
    taken = set(twins.values())
    for _, position, index in candidates:
        if position not in twins and index not in taken:
            twins[position] = index
            taken.add(index)


def _match_parts(billed: Sequence[Dialled], log: _Log, twins: dict[int, int], offset: int) -> None:
    """An operator may list each part of a long message, where the phone has one message."""
    parts: Counter[int] = Counter()
    for position, index in twins.items():
        parts[index] += length_of(billed[position])
    for position, record in enumerate(billed):
        if position in twins or not isinstance(record, Messaged):
            continue
        for index in log.near(record, record.at - offset, TOLERANCE_SECONDS):
            if parts[index] + record.count <= length_of(log.facts[index]):
                twins[position] = index
                parts[index] += record.count
                break


def _match_call_parts(billed: Sequence[Dialled], log: _Log, twins: dict[int, int]) -> None:
    """An operator may list a long call in parts, where the phone has one call.

    A part begins where the one before it ends, or bears the time at which the call began.
    """
    listed: Counter[int] = Counter()  # the seconds of each logged call that have a record
    last: dict[tuple[str, str | None], int] = {}  # the latest matched record, by whom it was with
    order = sorted(range(len(billed)), key=lambda place: (billed[place].at, place not in twins))
    for position in order:
        record = billed[position]
        if not isinstance(record, Called):
            continue
        party = record.direction, record.to
        if position not in twins and (before := last.get(party)) is not None:
            left = length_of(log.facts[twins[before]]) - listed[twins[before]]
            if left > _SAME_LENGTH_SECONDS and _goes_on(billed[before], record, left):
                twins[position] = twins[before]
        if position in twins:
            listed[twins[position]] += record.duration
            last[party] = position


def _goes_on(part: Dialled, record: Called, seconds_left: int) -> bool:
    follows = abs(record.at - part.at - length_of(part)) <= TOLERANCE_SECONDS
    is_long = max(length_of(part), record.duration) >= _SHORTEST_PART_SECONDS
    # A few seconds that the bill lacks do not make another whole call a part of this one.
    fits = seconds_left > _MINUTE or record.duration <= _MINUTE
    return (follows or record.at == part.at) and is_long and fits

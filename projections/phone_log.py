"""The operator's records held against the phone's own log."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal

from attrs import frozen
from msgspec.structs import replace

from domain.calendar import NEVER, Instant, day_of, end_of, local
from domain.errors import InputError
from domain.events.enums import Basis, Event, Kind
from domain.events.facts import Called, Dialled
from domain.line.phone_matching import Pairing, is_from_phone, length_of, pair
from domain.line.timeline import Timeline
from domain.money import Money, to_km
from domain.replay import Run, run
from domain.rules import Rules
from domain.translation import tr
from projections.caveats import EXAMPLE_PRICES
from projections.whatif.scenario import timeline_of

# A phone and a switch do not start and stop their clocks on the same second.
_SLACK_SECONDS = 2
_MINUTE = 60


@frozen
class Mismatch:
    """`billed` and `logged` are seconds or messages. `excess` is None if no price is known."""

    at: datetime
    kind: str  # not_in_log or longer
    event: str
    to: str | None
    billed: int
    logged: int | None
    charged: Decimal | None  # the operator's figure, or else that of the terms
    excess: Decimal | None
    basis: str | None
    source: str
    log_source: str | None


@frozen
class Span:
    """What one log covers, by the phone's clock."""

    source: str
    records: str  # calls or messages
    start: datetime
    end: datetime


@frozen
class Comparison:
    line: str
    spans: tuple[Span, ...]
    clock_offset: int  # seconds that the operator's clock is ahead of the phone's
    matched: int
    not_covered: int  # the operator's records that no log can speak for
    only_in_log: int
    mismatches: tuple[Mismatch, ...]
    excess: Decimal
    complete: bool  # every mismatch has an amount
    caveats: tuple[str, ...]


def compare(
    timeline: Timeline, rules: Rules, start: Instant | None = None, end: Instant | None = None
) -> Comparison:
    """What was billed and never made, or billed longer than it lasted, where a log can tell."""
    logged, billed = _both_sides(timeline)
    pairing = _within(pair(billed, logged), start or 0, NEVER if end is None else end)
    spans = _spans(logged)
    unmatched = [record for record in pairing.operator_only if _may_cost(record)]
    absent = [record for record in unmatched if _is_covered(record, pairing.offset, spans)]
    mismatches = _mismatches(timeline, rules, absent, _longer(pairing))
    return Comparison(
        line=timeline.number,
        spans=tuple(Span(*key, local(first), local(last)) for key, (first, last) in spans.items()),
        clock_offset=pairing.offset,
        matched=len(pairing.pairs),
        not_covered=len(unmatched) - len(absent),
        only_in_log=sum(map(_may_cost, pairing.phone_only)),
        mismatches=tuple(sorted(mismatches, key=lambda mismatch: mismatch.at)),
        excess=sum((mismatch.excess for mismatch in mismatches if mismatch.excess), to_km(0)),
        complete=all(mismatch.excess is not None for mismatch in mismatches),
        caveats=tuple(_caveats(mismatches, len(pairing.pairs))),
    )


def _both_sides(timeline: Timeline) -> tuple[list[Dialled], list[Dialled]]:
    live = [f for f in timeline.recorded if isinstance(f, Dialled) and f.seq not in timeline.voided]
    logged = [fact for fact in live if is_from_phone(fact)]
    if not logged:
        raise InputError(
            tr(
                "There is no phone's log of {number}. Add what SMS Backup & Restore, SMS Import / "
                "Export or iMazing exported, or a table whose rows have evidence=phone.",
                number=timeline.number,
            )
        )
    if len(logged) == len(live):
        raise InputError(
            tr(
                "There are no calls or messages of {number} but the phone's own. Add the "
                "operator's itemised bill.",
                number=timeline.number,
            )
        )
    return logged, [fact for fact in live if not is_from_phone(fact)]


def _within(pairing: Pairing, start: Instant, end: Instant) -> Pairing:
    return Pairing(
        tuple(both for both in pairing.pairs if start <= both[0].at <= end),
        tuple(fact for fact in pairing.operator_only if start <= fact.at <= end),
        tuple(fact for fact in pairing.phone_only if start <= fact.at + pairing.offset <= end),
        pairing.offset,
    )


def _caveats(mismatches: list[Mismatch], matched: int) -> Iterator[str]:
    absent = sum(mismatch.kind == "not_in_log" for mismatch in mismatches)
    if absent > matched:
        yield tr(
            "Most of the records are not in the log. Check that it is this line's, and is whole."
        )
    if absent:
        yield (
            tr(
                "A log lacks what was deleted from it, forwarded calls, and what the SIM did in "
                "another phone."
            )
        )
    if any(mismatch.excess is None for mismatch in mismatches):
        yield tr("Some amounts need the line's prices. Give --tariff NAME, or --prices FILE.")
    if any(mismatch.excess == 0 for mismatch in mismatches):
        yield tr(
            "A record with no excess may still have used up an allowance. See `whatif --without`."
        )
    if any(mismatch.basis == Basis.EXAMPLE for mismatch in mismatches):
        yield tr(EXAMPLE_PRICES)
    if any(mismatch.basis == Basis.ASSUMED for mismatch in mismatches):
        yield tr("Some amounts rest on an assumption, which `tefter explain` names.")


Spans = dict[tuple[str, str], tuple[Instant, Instant]]


def _kind_of_log(fact: Dialled) -> str:
    return "calls" if isinstance(fact, Called) else "messages"


def _spans(logged: Iterable[Dialled]) -> Spans:
    """Each file's own, since nothing is known of the time between two backups."""
    spans: Spans = {}
    for fact in sorted(logged, key=lambda fact: fact.at):
        key = fact.file, _kind_of_log(fact)
        spans[key] = spans.get(key, (fact.at,))[0], fact.at
    return spans


def _is_covered(record: Dialled, offset: int, spans: Spans) -> bool:
    last = end_of(day_of(record.at)) if record.date_only else record.at
    if isinstance(record, Called) and record.forwarded:
        return False  # the network made it, so no phone logs it
    return any(
        kind == _kind_of_log(record) and start <= record.at - offset and last - offset <= end
        for (_, kind), (start, end) in spans.items()
    )


def _may_cost(fact: Dialled) -> bool:
    is_made = fact.direction == "out" or (isinstance(fact, Called) and bool(fact.roaming))
    return bool(fact.charged) or (is_made and length_of(fact) > 0)


def _longer(pairing: Pairing) -> list[tuple[Dialled, Dialled]]:
    """Return the records that outlast the log's, each with as much of it as earlier parts left."""
    found = []
    listed: Counter[int] = Counter()
    for record, twin in pairing.pairs:
        left = max(length_of(twin) - listed[twin.seq], 0)
        listed[twin.seq] += length_of(record)
        slack = _SLACK_SECONDS if isinstance(record, Called) else 0
        if _may_cost(record) and length_of(record) - left > slack:
            found.append((record, _with_length(twin, left)))
    return found


def _mismatches(
    timeline: Timeline, rules: Rules, absent: list[Dialled], longer: list[tuple[Dialled, Dialled]]
) -> list[Mismatch]:
    if not absent and not longer:
        return []
    billed = _Costs(run(timeline, rules))
    found = [_mismatch(record, None, billed, 0) for record in absent]
    gone = {record.seq for record in absent}
    true = {record.seq: _as_logged(record, twin) for record, twin in longer}
    facts = [true.get(fact.seq, fact) for fact in timeline.facts if fact.seq not in gone]
    corrected = _Costs(run(timeline_of(timeline.number, facts, rules), rules)) if longer else billed
    for record, twin in longer:
        if not _is_only_rounded(record, twin, corrected):
            due = corrected.by_terms(record) if length_of(twin) else 0
            found.append(_mismatch(record, twin, billed, due))
    return found


def _with_length(fact: Dialled, length: int) -> Dialled:
    return replace(fact, **{"duration" if isinstance(fact, Called) else "count": length})


def _as_logged(record: Dialled, twin: Dialled) -> Dialled:
    return replace(_with_length(record, length_of(twin)), charged=None)


class _Costs:
    """What each record costs by the terms, in one replay."""

    def __init__(self, replayed: Run) -> None:
        self.ratings = replayed.trace.ratings
        self._charges: Counter[int] = Counter()
        for outcome in replayed.trace.outcomes:
            if (
                outcome.event == Event.CHARGE
                and outcome.own
                and outcome.kind in (Kind.CALL, Kind.SMS, Kind.MMS)
            ):
                self._charges[outcome.causes[0]] += outcome.amount or 0

    def by_terms(self, record: Dialled) -> Money | None:
        rating = self.ratings.get(record.seq)
        if rating is None or any(price.unit_cost is None for price, _ in rating.parts):
            return None
        return self._charges[record.seq]


def _is_only_rounded(record: Dialled, twin: Dialled, corrected: _Costs) -> bool:
    """Many bills show a call's length as it was charged, rounded up to the interval."""
    if not isinstance(record, Called) or not length_of(twin):
        return False
    rating = corrected.ratings.get(record.seq)
    if rating and rating.price and rating.price.unit_cost is not None:
        return record.duration == rating.units
    return record.duration == length_of(twin) + -length_of(twin) % _MINUTE


def _mismatch(record: Dialled, twin: Dialled | None, billed: _Costs, due: Money | None) -> Mismatch:
    charged = billed.by_terms(record) if record.charged is None else record.charged
    rating = billed.ratings.get(record.seq)
    excess = None if charged is None or due is None else to_km(max(charged - due, 0))
    rests_on_terms = record.charged is None or (twin is not None and length_of(twin) > 0)
    basis = rating.basis if rating and rests_on_terms else "charged"
    return Mismatch(
        at=local(record.at),
        kind="not_in_log" if twin is None else "longer",
        event=record.event,
        to=record.to,
        billed=length_of(record),
        logged=None if twin is None else length_of(twin),
        charged=None if charged is None else to_km(charged),
        excess=excess,
        basis=None if excess is None else basis,
        source=record.source,
        log_source=None if twin is None else twin.source,
    )

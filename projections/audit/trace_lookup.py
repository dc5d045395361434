"""A trace read back: which tariff each entry fell under, and which facts changed nothing."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from domain.calendar import period_of
from domain.events.enums import Event, Kind
from domain.events.facts import BillClaimed, BroughtForward, Fact, Started, Switched
from domain.events.outcomes import Outcome
from domain.replay import Run
from projections.caveats import is_missing_price
from projections.reconcile.reconciliation import Difference

_MOST_CAVEATS = 12


def without_effect(run: Run) -> set[int]:
    """The `seq` of each fact that was refused, or fell outside the subscription."""
    return {
        outcome.causes[0]
        for outcome in run.trace.outcomes
        if outcome.causes and (outcome.event == Event.REFUSAL or outcome.kind == Kind.NO_SERVICE)
    }


def with_tariffs(run: Run) -> Iterator[tuple[Fact | Outcome, str | None]]:
    """Each entry with the line's tariff. What a switch itself costs belongs to the tariff left."""
    idle = without_effect(run)
    tariff: str | None = None
    switch: Switched | None = None
    for _, item, _, _ in run.trace.entries:
        if switch and not _is_own(item, switch):
            tariff, switch = switch.tariff, None
        if isinstance(item, (Started, BroughtForward)):
            tariff = item.tariff
        elif isinstance(item, Switched) and item.seq not in idle:
            switch = item
        yield item, tariff


def _is_own(item: Fact | Outcome, fact: Fact) -> bool:
    return isinstance(item, Outcome) and item.own and item.causes[:1] == (fact.seq,)


def cause_of(outcome: Outcome, run: Run) -> Fact | None:
    """The nearest fact behind an outcome."""
    return run.timeline.by_seq.get(outcome.causes[0]) if outcome.causes else None


def labels(runs: Sequence[Run]) -> list[str]:
    """Each line's number. Where several end on one, all but the latest get -1, -2 and so on."""
    names = [run.line.number for run in runs]
    left, earlier = Counter(names), Counter[str]()
    for place in sorted(range(len(runs)), key=lambda place: _last_fact(runs[place])):
        number = names[place]
        earlier[number] += 1
        if earlier[number] < left[number]:
            names[place] = f"{number}-{earlier[number]}"
    return names


def _last_fact(run: Run) -> tuple[int, int]:
    """A number's subscriptions go by their starts, since an old one's bill may be paid last."""
    whole, own = run.timeline.whole.facts, run.timeline.facts
    return (whole[-1].at, own[0].at) if own else (0, 0)


def gather(caveats: dict[str, None], more: Iterable[str]) -> None:
    """Each sentence once. Those that name missing prices can vary without end, so they stop."""
    for caveat in more:
        if len(caveats) < _MOST_CAVEATS or not is_missing_price(caveat):
            caveats[caveat] = None


def months_billed(run: Run) -> dict[int, str]:
    """By place in the trace: the month of each bill, and of what was charged as it was issued.

    June's minimum is charged at the first instant of July, and belongs to June.
    """
    entries, months = run.trace.entries, {}
    for last, (at, item, _, _) in enumerate(entries):
        if isinstance(item, Outcome) and item.event == Event.BILL and item.item:
            months[last], place = item.item, last - 1
            while place >= 0 and entries[place].at == at and _is_part_of_bill(entries[place].item):
                months[place], place = item.item, place - 1
    return months


def _is_part_of_bill(item: Fact | Outcome) -> bool:
    return isinstance(item, Outcome) and (item.event == Event.CHARGE or item.kind == Kind.UNPRICED)


def months_of(differences: Sequence[Difference], run: Run) -> list[str]:
    """The month of each. A wrong bill belongs to the month that it is for."""
    facts = run.timeline.beside_usage if any(each.event == "billed" for each in differences) else ()
    billed: dict[str | None, str] = {
        run.timeline.reference_of(fact.seq): fact.period
        for fact in facts
        if isinstance(fact, BillClaimed)
    }
    return [billed.get(each.reference) or period_of(each.at.toordinal()) for each in differences]

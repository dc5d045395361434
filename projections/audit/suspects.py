"""The lines that may share a root cause, gathered while a large ledger is audited."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from zlib import crc32

from domain.calendar import day_of
from domain.events.enums import Presumed
from domain.events.facts import Fact, Usage
from projections.audit.sums import Shortlist
from projections.causes.scoping import FEWEST_LINES
from projections.reconcile.comparison import Fault
from projections.reconcile.explain.root_causes import ROOT_CAUSE
from projections.reconcile.verdict import Examined
from projections.reconcile.window import Window

_Sign = tuple[str, ...]  # what the faults of one root cause would have in common
_LINES_A_SIGN, _HABIT, _DIGITS_OF_A_PREFIX = 12, 3, 6
# A root cause may hide behind these, one line at a time.
_MAY_HIDE_ONE = (Presumed.PORTED_NUMBER, Presumed.FAVOURITE, Presumed.UNLISTED_USAGE)


def _shortlist() -> Shortlist[str]:
    return Shortlist(_LINES_A_SIGN)


class Suspects:
    def __init__(self) -> None:
        self._by_sign: defaultdict[_Sign, Shortlist[str]] = defaultdict(_shortlist)

    def add(self, examined: Examined, window: Window) -> None:
        number = examined.by_terms.timeline.whole.number
        for sign, count in Counter(_signs(examined, window)).items():
            self._by_sign[sign].add((-min(count, 20), crc32(number.encode()), number), number)

    def merge(self, other: "Suspects") -> None:
        for sign, lines in other._by_sign.items():
            self._by_sign[sign].merge(lines)

    def numbers(self) -> list[list[str]]:
        """Return the lines of each sign that enough of them show, the commonest sign first."""
        shared = [(-e.count, sign) for sign, e in self._by_sign.items() if e.count >= FEWEST_LINES]
        return [list(self._by_sign[sign].entries) for _, sign in sorted(shared)]


def _signs(examined: Examined, window: Window) -> Iterator[_Sign]:
    explanation = examined.explanation
    yield from _of_faults(window.of(explanation.faults), examined)
    for point in window.of(explanation.points):
        if point.kind == "listed_twice":
            yield point.kind, str(day_of(point.at))
    for asked in (each for each in explanation.questions if each.unknown.kind in _MAY_HIDE_ONE):
        yield from ((asked.unknown.kind, *_like(claim)) for claim in asked.within(window).claims)


def _of_faults(faults: list[Fault], examined: Examined) -> Iterator[_Sign]:
    unexplained = [each for each in faults if ROOT_CAUSE not in each.cause.values]
    usage = [each for each in unexplained if isinstance(each.claim, Usage)]
    strays = () if _may_be_a_habit(usage, examined) else usage
    for fault in (each for each in unexplained if each not in strays):
        event = fault.claim.event if fault.claim else ""
        yield event, fault.cause.kind, str(fault.cause.values.get("charged_price"))


def _may_be_a_habit(faults: list[Fault], examined: Examined) -> bool:
    """A fault or two are strays, if on different days and like records have been right since."""
    if len(faults) >= _HABIT or len({day_of(each.at) for each in faults}) < len(faults):
        return True
    unanswered = {_like(each.claim): each.at for each in faults if each.claim}
    for claim in reversed(examined.found.comparison.checked) if faults else ():
        if claim.at > unanswered.get(_like(claim), claim.at):
            del unanswered[_like(claim)]
            if not unanswered:
                break
    return bool(unanswered)


def _like(claim: Fact) -> tuple[str, str]:
    return claim.event, (getattr(claim, "to", None) or "")[:_DIGITS_OF_A_PREFIX]

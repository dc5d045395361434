"""Gathering from a ledger's lines the evidence of the operator's usual prices."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from zlib import crc32

from domain.events.enums import Basis
from domain.events.facts import BillClaimed
from domain.events.price import UNLISTED
from domain.line.timeline import Timeline
from domain.replay import run, subscriptions
from domain.rules import Rules
from domain.translation import tr
from projections.inference.evidence import Evidence, Sample
from projections.inference.figures import Shown, figures_shown
from projections.inference.inferred_list import lists_for_a_run
from projections.inference.observing import EvidenceTrace, observe
from tefter import resuming
from tefter.view import Streams, View
from tefter.workers import spread

# A ledger of up to this many events is read whole. A larger one is sampled, tariff by tariff.
_SMALL_LEDGER, _MIDDLING_LEDGER = 20_000, 80_000
_FACTS_TO_LOOK, _FACTS_TO_LEARN, _MOST_LINES = 600, 4_000, 1_000


def all_evidence(
    view: View, line: str | None = None, workers: int = 1, scheduler: str | None = None
) -> Evidence:
    """Return the evidence of every line, or of this one alone."""
    if line is not None:
        return _of_lines(view.timelines_named(line), view.rules)
    total = Evidence()
    for part in spread(view, _of_range, workers, scheduler, doing=tr("Learning prices")):
        total.merge(part)
    return total


def with_inferred_prices(view: View, workers: int = 1, scheduler: str | None = None) -> View:
    """Return the view with the usual prices in the gaps of its other lists."""
    shown, settings = _told(all_evidence(view, None, workers, scheduler)), view.settings
    prices = (*settings.prices, *lists_for_a_run(shown))
    return view.with_settings(settings._replace(prices=prices, usual=shown))


def with_usual_prices(
    view: View, line: str | None = None, workers: int = 1, scheduler: str | None = None
) -> View:
    """Return the view in which to judge the operator's figures.

    The usual prices replace those that we only assume. The others only raise questions.
    """
    if view.settings.infers:
        return view
    evidence = _for_all(view, workers, scheduler) if line is None else _for_one(view, line)
    shown = _told(evidence)
    return view.with_settings(view.settings._replace(usual=shown)) if shown else view


def _told(evidence: Evidence) -> tuple[Shown, ...]:
    return tuple(each for each in figures_shown(evidence) if each.fitting)


def _for_all(view: View, workers: int, scheduler: str | None) -> Evidence:
    """A sample tells whether our assumed prices hold, and gives the common ones that no list has.

    Those of rare destinations need every line, which only a ledger of middling size is read for.
    """
    if view.position <= _SMALL_LEDGER:
        return all_evidence(view)
    total = Evidence()
    for evidence in _sampled(view, None, set()) if not view.opening else ():
        total.merge(evidence)
        if evidence.has_gaps and view.position <= _MIDDLING_LEDGER:
            return all_evidence(view, None, workers, scheduler)
    return all_evidence(view, None, workers, scheduler) if view.opening else total


def _for_one(view: View, line: str) -> Evidence:
    timelines = view.timelines_named(line)
    own = _of_lines(timelines, view.rules)
    if not own.charges:
        return own
    if view.position <= _SMALL_LEDGER:
        return all_evidence(view)
    if own.has_gaps or own.departs_from_assumed:
        for evidence in _sampled(view, set(own.tariffs), {each.number for each in timelines}):
            own.merge(evidence)
    return own


def _sampled(view: View, tariffs: set[str] | None, done: set[str]) -> Iterator[Evidence]:
    for tariff, numbers in lines_by_tariff(view).items():
        if tariffs is None or tariff in tariffs:
            yield _of_enough(view, (each for each in numbers if each not in done), done)


def lines_by_tariff(view: View) -> dict[str, list[str]]:
    """Return some numbers of each tariff, in an order that a hash of them gives."""
    numbers: dict[str, Sample[str]] = defaultdict(lambda: Sample(_MOST_LINES))
    for start in view.store.tariff_settings(view.position):
        numbers[start.tariff].add(crc32(start.line.encode()), start.line)
    return {tariff: sample.items() for tariff, sample in sorted(numbers.items())}


def _of_enough(view: View, numbers: Iterable[str], done: set[str]) -> Evidence:
    evidence, read = Evidence(), 0
    for number in numbers:
        head = view.store.version_at(number, view.position)
        if _shows_no_price(view, number, head):
            done.add(number)
        else:
            fresh = [e for e in view.timelines_tied_to(number) if e.number not in done]
            done.update(each.number for each in fresh)
            _of_lines(fresh, view.rules, evidence)
        read += head
        if read >= (_FACTS_TO_LEARN if evidence.charges else _FACTS_TO_LOOK):
            break
    return evidence


def _shows_no_price(view: View, number: str, head: int) -> bool:
    """Whether its snapshot, and the facts since, show that a list gave each of its prices."""
    row = resuming.stored_in(view, [(number, head)]).get(number) if view.known_at is None else None
    line = row and resuming.resume(view, row, head, None)
    return bool(line and line.bases.isdisjoint({Basis.ASSUMED, *UNLISTED}))


def _of_range(view: View, streams: Streams) -> Iterator[Evidence]:
    timelines = (each for stream, _ in streams for each in view.timelines_owned_by(stream))
    yield _of_lines(timelines, view.rules)


def _of_lines(
    timelines: Iterable[Timeline], rules: Rules, evidence: Evidence | None = None
) -> Evidence:
    evidence = evidence or Evidence()
    for timeline in timelines:
        if BillClaimed in timeline.kinds or any(f.charged is not None for f in timeline.facts):
            for own in subscriptions(timeline, rules):
                observe(run(own, rules, trace=EvidenceTrace()), evidence)
    return evidence

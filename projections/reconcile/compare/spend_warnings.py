"""The warnings that a month's spend called for, held against the messages on the phone."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from domain.calendar import DAY_SECONDS, Instant, day_of, first_day, month_of, period_of, start_of
from domain.events import facts
from domain.events.enums import Event, Kind
from domain.events.facts import INVOICED_USAGE, LEVELS, NoticeClaimed
from domain.events.outcomes import Outcome
from domain.money import Money
from domain.replay import run
from projections.reconcile.compare.phone_inbox import Inbox, inbox_of
from projections.reconcile.invoice import invoices_among, sum_of
from projections.reconcile.replay.replay_index import ReplayIndex

_UNLISTED = -1_000_000  # the `seq` of the spend that only an invoice or a message shows


class SpendWarning(NamedTuple):
    period: str
    threshold: Money
    at: Instant  # when it came, or by when it was due
    state: str  # came, missing, if_higher_level; or why nobody can say: not_covered, not_understood
    message: NoticeClaimed | None = None
    owed: Outcome | None = None


def spend_warnings(indexed: ReplayIndex) -> list[SpendWarning]:
    """Return each warning that came or was due, on a line with a limit and a backup of messages."""
    line, inbox = indexed.run.line, inbox_of(indexed.run.timeline)
    if not (inbox and (limit := line.terms.limit(line)) and limit.level in LEVELS):
        return []
    messages: defaultdict[str, list[NoticeClaimed]] = defaultdict(list)
    for fact in indexed.beside_usage:
        if isinstance(fact, NoticeClaimed) and fact.item == Kind.SPEND:
            messages[period_of(day_of(fact.at))].append(fact)
    return [
        warning
        for period, spend in sorted(_spends(indexed, messages).items())
        for warning in _Month(indexed, inbox, period, spend, messages[period]).warnings()
    ]


def _spends(indexed: ReplayIndex, messages: dict[str, list[NoticeClaimed]]) -> dict[str, Money]:
    """Return the most that the records, an invoice or a message shows as each month's spend."""
    shown = [(period, each.spend or 0) for period, own in messages.items() for each in own]
    replayed = (each for each in _notices(indexed.run.trace.outcomes) if each.at <= indexed.end)
    shown += [(period_of(day_of(each.at)), _detail(each, "spend")) for each in replayed]
    for period, invoices in invoices_among(indexed.beside_usage).items():
        items = (e for each in invoices for e in each.of(*INVOICED_USAGE, "premium", "option"))
        shown.append((period, sum_of(each for each in items if each.qualifier != "late")))
    return dict(sorted(shown))


def _notices(outcomes: list[Outcome]) -> list[Outcome]:
    return [each for each in outcomes if each.event == Event.NOTIFIED and each.kind == Kind.SPEND]


def _detail(notice: Outcome, name: str) -> Money:
    return int((notice.details or {})[name])


class _Month(NamedTuple):
    indexed: ReplayIndex
    inbox: Inbox
    period: str
    spend: Money
    messages: list[NoticeClaimed]

    @property
    def _last_instant(self) -> Instant:
        return start_of(month_of(first_day(self.period))[1]) - 1

    def warnings(self) -> Iterator[SpendWarning]:
        first, ends = start_of(first_day(self.period)), self._last_instant
        rungs = self.indexed.rules.prices.at(first).ladder.values()
        thresholds = sorted({e for rung in rungs for e in rung.notices if e <= self.spend})
        came = self._came(thresholds)
        owed = self._owed(first, ends) if len(came) < len(thresholds) else {}
        for threshold in thresholds:
            if message := came.get(threshold):
                first = message.at
                yield SpendWarning(self.period, threshold, message.at, "came", message)
            elif threshold < self.spend:
                last = min([ends, *(e.at for at, e in came.items() if at > threshold)])
                yield self._lacking(threshold, owed.get(threshold), min(first, last), last)

    def _came(self, thresholds: list[Money]) -> dict[Money, NoticeClaimed]:
        """A message is the warning for the highest threshold that its figure has reached."""
        came: dict[Money, NoticeClaimed] = {}
        for message in sorted(self.messages, key=lambda each: each.spend is None):
            if message.spend is None:
                meant = [each for each in thresholds if each not in came][:1]
            else:
                meant = [each for each in thresholds if each <= message.spend][-1:]
            came = dict.fromkeys(meant, message) | came
        return came

    def _owed(self, first: Instant, last: Instant) -> dict[Money, Outcome]:
        """Replay the month with all its spend, to learn what the line's own level called for."""
        timeline = self.indexed.run.timeline
        earlier = [fact for fact in timeline.facts if fact.at <= last and fact.rank < facts.END]
        rest = facts.Charged(
            at=last, line=timeline.number, amount=self.spend, granted=True, seq=_UNLISTED
        )
        replayed = run(timeline.with_timeline([*earlier, rest]), self.indexed.rules, last)
        notices = reversed(_notices(replayed.trace.outcomes))
        return {_detail(each, "threshold"): each for each in notices if each.at >= first}

    def _lacking(
        self, threshold: Money, owed: Outcome | None, first: Instant, last: Instant
    ) -> SpendWarning:
        at = last
        if owed and owed.at < self._last_instant:  # the records show when the spend passed it
            at = first = last = owed.at
        if not self.inbox.covers(first, last):
            state = "not_covered"
        elif self.inbox.has_unread(first, last + DAY_SECONDS):
            state = "not_understood"
        else:
            state = "missing" if owed else "if_higher_level"
        return SpendWarning(self.period, threshold, at, state, None, owed)

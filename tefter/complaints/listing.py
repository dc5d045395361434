"""The whole register, from the figures that its events keep and the credits that name them."""

import time
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cached_property
from itertools import takewhile

from domain.errors import InputError
from domain.events.facts import Credited
from domain.line.credits import refunds_among
from domain.money import Money, to_km
from tefter.access import LedgerAccess
from tefter.complaints.aggregate import Complaint
from tefter.complaints.judging import Judgement, as_then, options_of, refunds_naming
from tefter.complaints.reports import ComplaintEntry
from tefter.periods import When
from tefter.store import events
from tefter.store.events import Judged, RunOptions
from tefter.view import View

# So that a list takes no longer after a month's records have been imported on every line.
SECONDS_TO_JUDGE_AGAIN = 0.5  # of processor time
_STATUSES = ("open", "answered", "settled")


def entry_of(
    complaint: Complaint,
    day: date | None,
    today: date,
    credited: Money,
    now: Judgement | None = None,
    *,
    current: bool = True,
) -> ComplaintEntry:
    """With `now` the amount is today's, but never more than an answer has granted."""
    receipt, last = complaint.receipt, complaint.last_judged(day)
    is_answered, amount = last is not receipt, last.amount
    if now:
        amount = min(amount, now.amount) if is_answered else now.amount
    owed = to_km(max(amount - credited, 0), 2)
    return ComplaintEntry(
        id=complaint.number,
        line=receipt.line,
        received=receipt.day,
        due=receipt.due,
        status=("answered" if owed else "settled") if is_answered else "open",
        overdue=not is_answered and receipt.due < (day or today),
        owed=owed,
        answered=last.day if is_answered else None,
        by=last.by,
        checked=now.is_checked if now else last.checked,
        current=current,
    )


def judged_entry(
    complaint: Complaint, day: date | None, today: date, now: Judgement
) -> ComplaintEntry:
    return entry_of(complaint, day, today, sum(each.amount for each in now.refunds), now)


class Listing:
    def __init__(self, access: LedgerAccess, day: date | None, today: date, known_at: When) -> None:
        self._access, self._day, self._today, self._known_at = access, day, today, known_at
        self.view = access.listed_view(known_at, quiet=True)

    def entries(self, complaints: Iterable[Complaint]) -> list[ComplaintEntry]:
        """Put the overdue first. The most pressing of those on changed lines are judged anew."""
        received = {
            each.number: each for each in complaints if each.receipt.day <= (self._day or date.max)
        }
        entries = sorted(map(self._as_kept, received.values()), key=_urgency)
        stale = [place for place, each in enumerate(entries) if not each.current]
        enough = time.thread_time() + SECONDS_TO_JUDGE_AGAIN
        for place in takewhile(lambda _: time.thread_time() < enough, stale):
            entries[place] = self._judged_again(received[entries[place].id]) or entries[place]
        return sorted(entries, key=_urgency)

    def _as_kept(self, complaint: Complaint) -> ComplaintEntry:
        last = complaint.last_judged(self._day)
        refunds = [each for number in last.streams for each in self._refunds.get(number, ())]
        credited = sum(e.amount for e in refunds_naming(complaint.number, refunds, self._day))
        is_settled = last is not complaint.receipt and not to_km(max(last.amount - credited, 0), 2)
        is_current = is_settled or last is not complaint.last_judged() or self._stands_as_then(last)
        return entry_of(complaint, self._day, self._today, credited, current=is_current)

    def _judged_again(self, complaint: Complaint) -> ComplaintEntry | None:
        access = as_then(self._access, complaint.last_judged())
        try:
            now = Judgement.of(
                access, complaint.number, complaint.receipt, self._day, self._known_at
            )
            return judged_entry(complaint, self._day, self._today, now)
        except InputError:  # its line's records were taken back
            return None

    def _stands_as_then(self, then: Judged) -> bool:
        return (
            self._options in (RunOptions(), then.options)
            and then.recorded >= self._last_change_of_rules
            and all(self._versions.get(number) == then.streams[number] for number in then.streams)
        )

    @cached_property
    def _options(self) -> RunOptions:
        return options_of(self._access.settings)

    @cached_property
    def _versions(self) -> dict[str, int]:
        return dict(self.view.store.streams("", events.LINES_END, self.view.position))

    @cached_property
    def _last_change_of_rules(self) -> int:
        changes = filter(_may_change_any_line, self.view.all_ledger_events)
        return max((each.recorded for each in changes), default=0)

    @cached_property
    def _refunds(self) -> dict[str, list[Credited]]:
        return _refunds_with_a_ref(self.view)


def _urgency(entry: ComplaintEntry) -> tuple[object, ...]:
    return _STATUSES.index(entry.status), entry.due, entry.received, len(entry.id), entry.id


def _may_change_any_line(event: events.LedgerEvent) -> bool:
    match event:
        case events.ImportStarted(files=files):
            return any(each.denies for each in files)
        case events.Undone(own_event=own_event):
            return bool(own_event)
    return not isinstance(event, events.LedgerCreated | events.ImportFinished | events.CloseBegun)


def _refunds_with_a_ref(view: View) -> dict[str, list[Credited]]:
    """Return them by number. Only a line on which one may have been taken back is read whole."""
    credits: defaultdict[str, list[Credited]] = defaultdict(list)
    doubtful: set[str] = set()
    for number, event in view.store.credits_and_corrections(view.position):
        if not isinstance(event, Credited) or event.same_as:
            doubtful.add(number)
        elif event.ref and (view.known_at is None or event.recorded <= view.known_at):
            credits[number].append(event)
    return {
        number: _standing_refunds(view, number) if number in doubtful else refunds_among(own)
        for number, own in credits.items()
    }


def _standing_refunds(view: View, number: str) -> list[Credited]:
    refunds = (refunds_among(each.facts) for each in view.timelines_tied_to(number))
    return [each for own in refunds for each in own if each.line == number]

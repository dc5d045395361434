"""`Ledger.complaints`: receiving complaints, listing them and answering them."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING

from msgspec.structs import replace

from domain.calendar import SARAJEVO, end_of, local
from domain.errors import InputError
from domain.translation import tr
from projections.complaints.scope import records_named
from tefter import periods
from tefter.access import LedgerAccess
from tefter.complaints import repository
from tefter.complaints.aggregate import Complaint
from tefter.complaints.answering import Ruling, record_answer
from tefter.complaints.judging import Judgement, as_then, options_of, subject_of
from tefter.complaints.listing import Listing, judged_entry
from tefter.complaints.reports import ComplaintEntry, ComplaintReport
from tefter.complaints.showing import report_of
from tefter.periods import When
from tefter.store.application import Batch
from tefter.store.database import retrying
from tefter.store.events import ComplaintReceived

if TYPE_CHECKING:
    from tefter.documents.case_file import CaseFile

Names = str | Iterable[str]
Entries = list[ComplaintEntry]
DAYS_TO_ANSWER = 15  # what BH Telecom promises its customers, which is assumed for all
_LONGEST_TEXT = 1_000


class Register:
    """The ledger's complaints. Bad input raises InputError, and then nothing is recorded."""

    def __init__(self, access: LedgerAccess) -> None:
        self._access = access

    def open(
        self,
        id: str,
        line: str | None = None,
        *,
        at: When = None,
        due: When = None,
        about: Names = (),
        start: When = None,
        end: When = None,
        by: str | None = None,
        note: str | None = None,
    ) -> ComplaintEntry:
        """Record that a complaint was received on the day `at`, by default today.

        It is about the records that `about` names by id, reference or FILE:ROW, or else about all
        from `start` to `end`, by default up to that day. The answer is `due` in 15 days.
        """
        number, day, names = repository.checked_number(id), _day(at) or _today(), _names(about)
        first, last = periods.period(start, end)
        if names and (first or last):
            raise InputError(tr("Give either --about, or a period."))
        view = self._access.judging_view(None, line)
        timeline = view.timeline(line)
        last = None if names else last or end_of(day.toordinal())
        periods.checked_period(first, last)
        receipt = ComplaintReceived(
            day=day,
            due=_day(due) or day + timedelta(DAYS_TO_ANSWER),
            line=max(timeline.recorded, key=lambda fact: fact.at).line,
            about=tuple(subject_of(each, timeline) for each in records_named(timeline, names)),
            start=first,
            end=last,
            by=_text(by, "--by"),
            note=_text(note, "--note"),
            amount=0,
            streams=dict(view.streams_tied_to(timeline.number)),
            options=options_of(self._access.settings),
        )
        now = Judgement(view, number, receipt)
        receipt = replace(receipt, amount=now.amount, checked=now.is_checked)
        return judged_entry(retrying(lambda: self._receive(number, receipt)), None, _today(), now)

    def _receive(self, number: str, receipt: ComplaintReceived) -> Complaint:
        view = self._access.listed_view(quiet=True)
        complaint = Complaint.receive(number, receipt, repository.held_under(view, number))
        batch = Batch(view.store)
        repository.save(batch, complaint)
        view.store.commit(batch)
        return complaint

    def list(
        self,
        *,
        at: When = None,
        line: str | None = None,
        settled: bool = False,
        known_at: When = None,
    ) -> Entries:
        """The complaints as they stood on the day `at`, with the overdue first.

        Those that are settled are left out, unless `settled` is true.
        """
        listing = Listing(self._access, _day(at), _today(), known_at)
        complaints = repository.all_complaints(listing.view)
        if line is not None:
            numbers = dict(listing.view.streams_tied_to(line))
            complaints = (each for each in complaints if each.receipt.line in numbers)
        return [e for e in listing.entries(complaints) if settled or e.status != "settled"]

    def show(self, id: str, *, known_at: When = None) -> ComplaintReport:
        """One complaint: each step with what was known then, and what the records say now."""
        complaint = repository.complaint_named(self._access.listed_view(known_at), id)
        access = as_then(self._access, complaint.last_judged())
        now = Judgement.of(access, complaint.number, complaint.receipt, known_at=known_at)
        return report_of(complaint, now, _today())

    def answer(
        self,
        id: str,
        *,
        at: When = None,
        by: str | None = None,
        uphold: Names = (),
        reject: Names = (),
        why: str | None = None,
    ) -> ComplaintReport:
        """Record an answer. What the terms prove is upheld by itself.

        `uphold` and `reject` decide contestable points and questions, each named by a record or by
        the `name` that `show` gives it. An upheld one is owed from then on.
        """
        ruling = Ruling(
            _day(at) or _today(),
            _names(uphold),
            _names(reject),
            _text(by, "--by"),
            _text(why, "--why"),
        )
        retrying(lambda: record_answer(self._access, id, ruling))
        return self.show(id)

    def document(self, id: str, *, lang: str = "en") -> "CaseFile":
        """The last answer as a letter to print, from what the ledger held when it was given."""
        from tefter.complaints.answer_document import answer_document

        complaint = repository.complaint_named(self._access.listed_view(), id)
        return answer_document(self._access, complaint, lang)


def _today() -> date:
    return datetime.now(SARAJEVO).date()


def _day(when: When) -> date | None:
    moment = periods.instant(when)
    return None if moment is None else local(moment).date()


def _names(given: Names) -> tuple[str, ...]:
    return tuple(each.strip() for each in ([given] if isinstance(given, str) else given))


def _text(given: str | None, option: str) -> str | None:
    text = " ".join((given or "").split())
    if len(text) > _LONGEST_TEXT or not text.isprintable():
        raise InputError(
            tr(
                "{option} takes up to {most:,} printable characters. Shorten it or type it again.",
                option=option,
                most=_LONGEST_TEXT,
            )
        )
    return text or None

"""A complaint's last answer as a page to print."""

from domain.errors import InputError
from domain.translation import tr
from projections.casefile.answer import Decision, Handling
from projections.columns import recorded_time
from tefter.access import LedgerAccess
from tefter.complaints.aggregate import Complaint
from tefter.complaints.answering import point_in
from tefter.complaints.judging import Judgement, as_then
from tefter.documents.case_file import CaseFile, registered_answer
from tefter.store.events import SEALS, ComplaintAnswered, PointUpheld
from tefter.view import Moment, View


def answer_document(access: LedgerAccess, complaint: Complaint, lang: str) -> CaseFile:
    if not complaint.answers:
        raise InputError(
            tr(
                "Complaint {id} has no answer yet. Give one with `tefter complaint answer {id}`.",
                id=complaint.number,
            )
        )
    given, receipt = complaint.answers[-1].given, complaint.receipt
    view = _as_answered(as_then(access, given), complaint, given)
    then = Judgement(view, complaint.number, receipt)
    decisions = [
        Decision(point_in(each), isinstance(each, PointUpheld), each.why)
        for each in complaint.officers_decisions()
    ]
    handling = Handling(complaint.number, receipt.day, given.day, given.by, given.why, decisions)
    about = then.records if receipt.about else None
    period = receipt.start, receipt.end
    return registered_answer(view, then.timeline, lang, period, about, handling)


def _as_answered(access: LedgerAccess, complaint: Complaint, given: ComplaintAnswered) -> View:
    """Return the ledger at the answer's seal. A partial copy has other seals, so time decides."""
    view = access.judging_view(recorded_time(given.recorded), complaint.receipt.line)
    if not view.holds(given.digest):
        return view
    store = view.store
    seal = store.version_at(SEALS, store.event_at(complaint.id, given.seq).position) + 1
    _, digest, position = store.event_at(SEALS, seal)
    return view.with_settings(view.settings, Moment(position, seal, digest, None))

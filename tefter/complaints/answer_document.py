"""A complaint's last answer as a page to print."""

from domain.errors import InputError
from domain.translation import tr
from projections.columns import recorded_time
from tefter.access import LedgerAccess
from tefter.complaints.aggregate import Complaint
from tefter.complaints.judging import Judgement, as_then
from tefter.documents.case_file import CaseFile, answer


def answer_document(access: LedgerAccess, complaint: Complaint, lang: str) -> CaseFile:
    if not complaint.answers:
        raise InputError(
            tr(
                "Complaint {id} has no answer yet. Give one with `tefter complaint answer {id}`.",
                id=complaint.number,
            )
        )
    given, receipt = complaint.answers[-1].given, complaint.receipt
    then = Judgement.of(
        as_then(access, given), complaint.number, receipt, known_at=recorded_time(given.recorded)
    )
    names = [each.name for each in receipt.about]
    return answer(then.view, receipt.line, lang, receipt.start, receipt.end, names)

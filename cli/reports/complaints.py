"""The register and its complaints, for the terminal."""

import shlex
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from attrs import astuple, fields

from cli.terminal.output import Output, figure
from domain.translation import marked, tr, tr_count
from tefter.complaints.reports import (
    AnswerGiven,
    ComplaintEntry,
    ComplaintReport,
    OpenPoint,
)

if TYPE_CHECKING:
    from projections.wording import Language

STATUSES = {
    "open": marked("open", "complaint"),
    "overdue": marked("overdue", "complaint"),
    "answered": marked("answered", "complaint"),
    "settled": marked("settled", "complaint"),
}
_DECISIONS = {
    "upheld": marked("Upheld: {title}[, {amount}][ ({clause})].[ Reason: {why}]"),
    "rejected": marked("Not upheld: {title}[, {amount}][ ({clause})].[ Reason: {why}]"),
}


def print_list(
    out: Output, entries: Sequence[ComplaintEntry], words: "Language", *, has_settled: bool
) -> None:
    if out.format == "json":
        out.json({"complaints": entries})
    elif out.format == "csv":
        out.csv([each.name for each in fields(ComplaintEntry)], map(astuple, entries))
    elif not entries:
        out.paragraph(
            tr("The register has no complaints. Add one with `tefter complaint open`.")
            if has_settled
            else tr("No complaint is waiting. --all lists those that are settled.")
        )
    else:
        owed = tr("Owed, KM")
        header = tr("Complaint"), tr("Line"), tr("Received"), tr("Answer due"), tr("Status"), owed
        out.table(header, (_row(each, words) for each in entries), right=(owed,))
        out.caveats(_remarks_on(entries))


def _row(entry: ComplaintEntry, words: "Language") -> tuple[object, ...]:
    owed = figure(entry.owed) if entry.checked else "?"
    return (
        *(entry.id, words.number(entry.line), entry.received, entry.due, _status(entry)),
        owed if entry.current else f"* {owed}",
    )


def _status(entry: ComplaintEntry) -> str:
    return tr(STATUSES["overdue" if entry.overdue else entry.status])


def _remarks_on(entries: Sequence[ComplaintEntry]) -> Iterator[str]:
    if overdue := sum(each.overdue for each in entries):
        yield tr_count("{count:,} answer is overdue.", "{count:,} answers are overdue.", overdue)
    if not all(each.checked for each in entries):
        yield tr("Where the amount is ?, none of the operator's figures could be checked.")
    if not all(each.current for each in entries):
        yield tr(
            "An amount with * is from the complaint's last step, and the records have changed "
            "since. `tefter complaint show` gives today's."
        )


def print_receipt(out: Output, report: ComplaintReport, words: "Language") -> None:
    entry = report.complaint
    out.paragraph(
        tr(
            "Complaint {id} is in the register. The answer is due on {day}.",
            id=entry.id,
            day=words.day(entry.due),
        ),
        bold=True,
    )
    _print_findings(out, report, words)


def print_answer(out: Output, report: ComplaintReport, words: "Language") -> None:
    _print_headline(out, report.complaint, words)
    for decision in _decisions(report.answers[-1], words):
        out.paragraph(decision, "- ")
    _print_open_points(out, report, words)
    _print_next_step(out, report.complaint)


def print_complaint(out: Output, report: ComplaintReport, words: "Language") -> None:
    _print_headline(out, report.complaint, words)
    out.line()
    out.paragraph(_receipt(report, words), bold=True)
    about = ", ".join(report.about) or _period(report, words)
    out.pairs([(tr("About"), about), (tr("Note"), report.note)])
    for answer in report.answers:
        out.line()
        _print_given(out, answer, words)
    for refund in report.refunds:
        said = {"day": words.day(refund.at), "amount": words.money(refund.amount)}
        out.line()
        out.paragraph(tr("Refunded on {day}: {amount}", **said), bold=True)
    if report.changed or not report.answers:
        out.line()
        out.paragraph(report.changed or "", "! ", fg="yellow")
        _print_findings(out, report, words)
    else:
        _print_open_points(out, report, words)
        _print_next_step(out, report.complaint)


def _print_headline(out: Output, entry: ComplaintEntry, words: "Language") -> None:
    headline = words.say(
        marked("Complaint {id}, about {line}: {status}.[ Owed: {amount}]"),
        id=entry.id,
        line=words.number(entry.line),
        status=_status(entry),
        amount=words.money(entry.owed or None),
    )
    out.paragraph(headline, bold=True)


def _receipt(report: ComplaintReport, words: "Language") -> str:
    return words.say(
        marked("Received on {day}[ by {by}], with the answer due on {due}."),
        day=words.day(report.complaint.received),
        by=report.received_by,
        due=words.day(report.complaint.due),
    )


def _period(report: ComplaintReport, words: "Language") -> str:
    return words.say(
        marked("all records[ from {first}] up to {last}"),
        first=report.start and words.day(report.start),
        last=words.day(report.end or report.complaint.received),
    )


def _print_given(out: Output, answer: AnswerGiven, words: "Language") -> None:
    heading = words.say(
        marked("Answered on {day}[ by {by}], with {amount} to refund."),
        day=words.day(answer.at),
        by=answer.by,
        amount=words.money(answer.owed),
    )
    out.paragraph(heading, bold=True)
    for decision in _decisions(answer, words):
        out.paragraph(decision, "  - ")
    why = None if any(each.why for each in answer.points) else answer.why
    known_at = answer.recorded.isoformat(timespec="microseconds")
    out.pairs([(tr("Reason"), why), (tr("Digest"), answer.digest), ("--known-at", known_at)])


def _decisions(answer: AnswerGiven, words: "Language") -> Iterator[str]:
    """Points of one name are told apart by their times."""
    titles = [each.title for each in answer.points]
    for point in answer.points:
        when = f" ({words.time(point.at)})" if titles.count(point.title) > 1 else ""
        yield words.say(
            _DECISIONS[point.decision],
            title=point.title + when,
            amount=words.money(point.amount),
            clause=point.clause and words.clause(point.clause),
            why=point.why,
        )


def _print_findings(out: Output, report: ComplaintReport, words: "Language") -> None:
    if report.faults:
        out.line(tr("By the terms, this was overcharged:"))
    elif report.complaint.checked:
        out.line(tr("No overcharge is proved."))
    else:
        out.paragraph(tr("Nothing could be checked. `tefter reconcile` says what is lacking."))
    for fault in report.faults:
        out.paragraph(_titled(fault, words), "- ")
    _print_open_points(out, report, words)


def _print_open_points(out: Output, report: ComplaintReport, words: "Language") -> None:
    if report.open_points:
        out.paragraph(tr("Yours to decide, with --uphold NAME or --reject NAME in the answer:"))
    for point in report.open_points:
        out.paragraph(f"{point.name}: {_titled(point, words)}", "- ")
    if report.open_points and report.complaint.status == "settled":
        out.paragraph(tr("Nothing is owed so far, so only `complaint list --all` shows it."))


def _titled(point: OpenPoint, words: "Language") -> str:
    return f"{point.title}, {words.money(point.amount)}" if point.amount else point.title


def _print_next_step(out: Output, entry: ComplaintEntry) -> None:
    if entry.owed:
        out.line(tr("A credit that names the complaint settles it:"))
        out.line(
            f"  tefter record credit --line {entry.line} --at {entry.answered} "
            f"amount={entry.owed} ref={shlex.quote(entry.id)}"
        )

"""An audit with every entry of its lists, which can be saved as a workbook or a page."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self, TextIO

from attrs import evolve

from domain.errors import InputError
from domain.prices.root_cause import RootCause
from domain.translation import spoken, tr
from projections.audit.audit_result import LISTS, AuditedLine
from projections.audit.audit_tables import AuditTables
from projections.audit.tally import AUDITED_LINES
from projections.wording import words_for
from tefter.auditing.audit_run import AuditJob, audit_and_causes
from tefter.auditing.list_spool import ListSpool, scratch_database, scratch_errors
from tefter.documents.audit_content import AuditContent
from tefter.documents.document_language import in_language
from tefter.documents.provenance import provenance, reading_gaps
from tefter.output_files import written_whole

_FORMATS = {".xlsx": "xlsx", ".html": "html", ".htm": "html"}


class FullAudit:
    """Its lists stay on disk until it is closed, so use it in a `with` block."""

    def __init__(self, job: AuditJob, lang: str | None = None) -> None:
        self._job, self._lang = job, lang or spoken().code
        with ExitStack() as stack, scratch_errors(), in_language(self._lang):
            self._spool = ListSpool(stack.enter_context(scratch_database()))
            self.summary, self._causes = audit_and_causes(job, self._spool)
            self._stack = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._stack.close()

    def entries(self, name: str) -> Iterator[Any]:
        """Yield the whole of one list of the `summary`, such as "worst_lines"."""
        if name not in LISTS:
            raise InputError(
                tr('There is no list "{name}". Use: {names}.', name=name, names=", ".join(LISTS))
            )
        return self._spool.entries(name)

    def lines(self) -> Iterator[AuditedLine]:
        """Yield each line that has a difference, a finding or a question, the worst first."""
        if not self._job.with_rows:
            raise InputError(tr("This audit kept no rows. Ask for it without `rows=False`."))
        return self._spool.entries(AUDITED_LINES)

    def rule_of(self, number: int) -> RootCause:
        """Return the Nth of the summary's `root_causes`, as the edit to the rules that it is."""
        listed = self.summary.root_causes
        if not listed:
            raise InputError(tr("This audit found no root cause to confirm."))
        if not 1 <= number <= len(listed):
            raise InputError(
                tr(
                    "There is no root cause {number}. Give one from 1 to {last}.",
                    number=number,
                    last=len(listed),
                )
            )
        for cause in self._causes:
            if cause.id == listed[number - 1].id:
                return cause
        raise InputError(
            tr(
                "Root cause {number} is a change in a price that no list gives, so it cannot be "
                "confirmed. Add the lawful price with `tefter prices add`, and audit again.",
                number=number,
            )
        )

    def confirm(self, number: int) -> bool:
        """Record the Nth root cause in the ledger. Return False if it is there already."""
        from tefter.auditing.confirming import confirm

        is_new = confirm(self._job.access, self.rule_of(number))
        causes = (
            evolve(e, confirmed=True) if e.number == number else e for e in self.summary.root_causes
        )
        self.summary = evolve(self.summary, root_causes=tuple(causes))
        return is_new

    def save(self, path: str | Path) -> None:
        """Write the workbook to a name that ends in .xlsx, or the page to one in .html."""
        format = _FORMATS.get(Path(path).suffix.lower())
        if format is None:
            raise InputError(
                tr("{file}: end the name in .xlsx for a workbook, or .html for a page.", file=path)
            )
        with written_whole(Path(path)) as file:
            self.write(format, file)

    def write(self, format: str, file: TextIO) -> None:
        """Write the "xlsx", the "html", or the "refunds" as CSV, to an open text file."""
        from tefter.documents.audit_page import write_audit_page
        from tefter.documents.audit_refunds import write_refund_list
        from tefter.documents.audit_workbook import write_audit_workbook

        with in_language(self._lang):
            if format == "xlsx":
                write_audit_workbook(self.content(), file.buffer)
            elif format == "refunds":
                write_refund_list(self.entries("refunds"), file)
            else:
                write_audit_page(self.content(), file)

    def page_values(self) -> dict[str, Any]:
        """Return what the audit's templates are filled from. See `page_templates`."""
        from tefter.documents.audit_page import audit_values

        return audit_values(self.content())

    def content(self) -> AuditContent:
        """Return all that a report of this audit shows, in the language being spoken."""
        view, scope = self._job.view, self._job.scope
        words = words_for(view.rules.prices)
        return AuditContent(
            audit=self.summary,
            scope=scope,
            words=words,
            tables=AuditTables(self.summary, scope, words),
            entries=self.entries,
            lines=self.lines,
            gaps=reading_gaps(view),
            provenance=[
                each._replace(remark=tr("It stands for all that the ledger held."))
                if each.digest == view.digest
                else each
                for each in provenance(view, view.files, words)
            ],
        )

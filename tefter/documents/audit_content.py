"""All that a report of an audit is made from."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from domain.translation import tr
from projections.audit import audit_summary
from projections.audit.audit_result import Audit, AuditedLine
from projections.audit.audit_tables import AuditTables, Entries
from projections.audit.scope import Scope
from projections.verdict.reservations import ReadingGaps
from projections.wording import Language
from tefter.documents.provenance import Source


class AuditContent(NamedTuple):
    audit: Audit
    scope: Scope
    words: Language
    tables: AuditTables
    entries: Entries
    lines: Callable[[], Iterable[AuditedLine]]
    gaps: ReadingGaps
    provenance: list[Source]

    @property
    def period(self) -> str:
        return audit_summary.period_of_audit(self.scope, self.words)

    @property
    def title(self) -> str:
        return tr("Audit: {period}", period=self.period)

    @property
    def coverage(self) -> str:
        """Say how much could be checked, and what the audit was narrowed to."""
        said = [audit_summary.coverage(self.audit)]
        if filters := audit_summary.filters(self.scope, self.words):
            said.append(tr("Only these are counted: {filters}.", filters=", ".join(filters)))
        return " ".join(said)

    @property
    def summary(self) -> str:
        return f"{audit_summary.headline(self.audit)} {self.coverage}"

    @property
    def gaps_in_words(self) -> list[str]:
        return list(self.gaps.in_words())

    @property
    def error_rate(self) -> str:
        return " ".join(audit_summary.error_rate(self.audit, self.words))

    @property
    def notes(self) -> list[str]:
        return audit_summary.notes_for_a_reader(self.audit)

    @property
    def reservations(self) -> list[str]:
        """For a document, whose reader may have no command line."""
        return self.weaknesses(names_options=False)

    def weaknesses(self, *, names_options: bool) -> list[str]:
        said = audit_summary.qualifications(self.audit, self.words, names_options=names_options)
        return [*said, *self.gaps_in_words]

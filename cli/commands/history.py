import click

from cli.arguments.help_sections import Command
from cli.options import period_options, query
from cli.reports.histories import print_history
from cli.session import Session
from projections.history import HistoryEntry

_CSV = (
    *("line", "at", "state", "event", "kind", "description", "change", "charged", "balance"),
    *("left_seconds", "left_sms", "left_kb", "clause", "basis", "reference", "cause", "id"),
    "source",
)


@click.command("history", cls=Command)
@period_options()
@query()
def command(session: Session, start: str | None, end: str | None) -> None:
    """List a line's facts and outcomes, with the balance, the allowances left and the clause.

    `tefter explain` takes any reference that it shows, and `tefter void` those of facts,
    which begin with f.

    \b
    Example:
      tefter history history.csv
      tefter history --line 065123456 --from 2026-06-01 --to 2026-06-15
    """
    history = session.ledger.history(session.line, start=start, end=end, known_at=session.known_at)
    if not history.entries:
        session.explain_empty_months()
    out = session.out
    if out.format == "json":
        out.json(history)
    elif out.format == "csv":
        out.csv(_CSV, ((history.line, *_csv_row(entry)) for entry in history.entries))
        for caveat in history.caveats:
            session.messages.warn(caveat)
    else:
        print_history(out, history)
        out.caveats(history.caveats)


def _csv_row(entry: HistoryEntry) -> tuple[object, ...]:
    left = entry.left
    return (
        *(entry.at, entry.state, entry.event, entry.kind, entry.description),
        *(entry.change, entry.charged, entry.balance),
        *((left.seconds, left.sms, left.kb) if left else (None,) * 3),
        *(entry.clause, entry.basis, entry.reference, entry.cause, entry.id, entry.source),
    )

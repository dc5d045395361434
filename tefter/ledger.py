"""`Ledger`: all that tefter does, from Python. Each method hands on to a function."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from domain.errors import InputError
from domain.registry.readings import choose
from domain.translation import tr
from projections.summary import LineSummary
from tefter import periods, price_lists
from tefter.access import Amount, LedgerAccess
from tefter.periods import When
from tefter.view import Progress

if TYPE_CHECKING:
    from projections.audit.audit_result import Audit
    from projections.audit.sql_schema import Table
    from projections.bill import Bill
    from projections.changes import LineChanges
    from projections.clauses import TermsSummary
    from projections.explanation.report import Explanations
    from projections.history import History
    from projections.inference.inferred_list import InferredPrices
    from projections.phone_log import Comparison
    from projections.price_check import PriceCheck
    from projections.prices import Prices
    from projections.reconcile.reconciliation import LineReconciliation, Reconciliation
    from projections.ringback import Ringback
    from projections.verdict.reservations import ReadingGaps
    from projections.whatif.leaving import Leaving
    from projections.whatif.tariffs import TariffComparison
    from projections.whatif.without import Without
    from projections.wording import Language
    from tefter.answers.line_sources import LineSource
    from tefter.answers.tariff_choice import TariffChoice
    from tefter.auditing.full_audit import FullAudit
    from tefter.complaints.register import Register
    from tefter.documents.case_file import CaseFile
    from tefter.exporting.export_run import ExportReport, Writable
    from tefter.following.published_events import LedgerEvent
    from tefter.importing.import_run import ImportReport
    from tefter.importing.replies import Reply
    from tefter.integrity.integrity_reports import CloseReport, CopyReport, VerifyReport
    from tefter.reading.formats.source import NamedFile
    from tefter.reading.options import ReadOptions
    from tefter.sql.read_only_select import Parameters, QueryResult
    from tefter.undoing.action_log import Action
    from tefter.undoing.undo_run import UndoReport


Names = str | Iterable[str]


class Ledger:
    """A ledger of mobile subscribers.

    >>> with Ledger.from_files("history.csv") as ledger:
    ...     ledger.line().balance
    Decimal('0.6000')

    Answers are frozen values: money is a Decimal in KM, and times carry Sarajevo's offset.
    Bad input raises InputError, and a ledger that cannot be reached raises LedgerError.
    Where one line is asked about, `line` may be left out if the ledger has no other.
    """

    def __init__(
        self,
        location: str | Path | None = None,
        *,
        prices: Sequence[str | Path] = (),
        readings: Mapping[str, str] | None = None,
        tariff: str | None = None,
        balance: Amount = None,
        on_warning: Callable[[str], None] | None = None,
        on_progress: Progress | None = None,
        plan: str | None = None,
        whole: bool = False,
        deny: str | Sequence[str] = (),
    ) -> None:
        """Nothing is opened until it is needed, and only adding to a ledger creates it.

        `location` is a SQLite file or a postgresql:// address; by default TEFTER_LEDGER, else
        tefter.db. `prices` ("example", "inferred" or files) and `readings` hold for this object.
        `tariff`, `balance` and `plan` open a line whose records have no `activate` or `open`.
        `whole` says that the records are complete, so that nothing is presumed. `deny` answers
        questions with no: each is a kind of question, or one question's `key`.
        `on_warning` gets each warning, which otherwise goes to `warnings.warn`. `on_progress` gets
        what is being done, how much is done, and the total.
        """
        self._access = LedgerAccess(
            location, prices=prices, readings=readings, tariff=tariff, balance=balance,
            plan=plan, whole=whole, deny=deny, on_warning=on_warning, on_progress=on_progress,
        )  # fmt: skip

    @classmethod
    def from_files(
        cls,
        *files: str | Path,
        line: str | None = None,
        options: "ReadOptions | None" = None,
        skip_bad: bool = False,
        **settings: Any,
    ) -> Self:
        """A ledger of these files alone, deleted when released. `settings` are `Ledger`'s."""
        from tempfile import TemporaryDirectory

        folder = TemporaryDirectory(prefix="tefter-", ignore_cleanup_errors=True)
        ledger = cls(Path(folder.name, "files.db"), **settings)
        ledger._access.temporary_folder = folder
        try:
            report = ledger.import_files(*files, line=line, options=options, skip_bad=skip_bad)
        except BaseException:
            ledger.release()
            raise
        for file in report.files:
            for remark in (each for each in file.left_out if each not in file.furniture):
                ledger._access.warn(tr("{file}: left out {what}", file=file.name, what=remark))
        if report.bad:
            ledger._access.warn(
                tr(
                    "Bad rows left out: {count:,}. The figures do not include them.",
                    count=report.bad,
                )
            )
        return ledger

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def release(self) -> None:
        """Let go of the database, and delete a ledger made by `from_files`."""
        self._access.release()

    # Adding to the ledger

    def import_files(
        self,
        *files: "str | Path | NamedFile",
        line: str | None = None,
        options: "ReadOptions | None" = None,
        skip_bad: bool = False,
        rejects: str | Path | None = None,
        dry_run: bool = False,
    ) -> "ImportReport":
        """Add the facts that the ledger does not yet hold. "-" is standard input.

        `line` is the line of rows that name none, and `options` settles what a file leaves open.
        Bad rows raise BadRowsError and nothing is recorded; with `skip_bad` the rest is taken, and
        they are written to `rejects`. `dry_run` only reports.
        """
        from tefter.importing.entries import import_files

        return import_files(
            self._access,
            files,
            line=line,
            options=options,
            skip_bad=skip_bad,
            rejects=rejects,
            dry_run=dry_run,
        )

    def record(self, **columns: object) -> str | None:
        """Add one fact, given by the columns of a history, and return its reference.

        None if the ledger already holds it. Give an `id` to record a second, identical fact.
        """
        from tefter.importing.entries import record

        return record(self._access, columns)

    def void(self, ref: str, *, line: str | None = None, note: str | None = None) -> bool:
        """Cancel the fact with this id, reference or FILE:ROW. False if it was already void."""
        from tefter.importing.entries import void

        return void(self._access, ref, line=line, note=note)

    def add_prices(self, source: str | Path) -> bool:
        """Keep a price list (a file, or "example") in the ledger. False if it is already there."""
        from tefter.importing.entries import add_prices

        return add_prices(self._access, source)

    def log(self) -> "list[Action]":
        """What was done, in order: each import, record, void, price list and close."""
        from tefter.undoing.action_log import actions

        return actions(self._access.listed_view(quiet=True))

    def undo(self, what: int | str | None = None) -> "UndoReport":
        """Take back the action with this number or file in `log`; by default, the last that stands.

        Nothing is deleted, so `known_at` and earlier digests still hold.
        """
        from tefter.undoing.undo_run import undo

        return undo(self._access, what)

    # Replying to what the records leave open

    def reply(self, line: str | None, key: str, *, yes: bool, **values: object) -> bool:
        """Answer the question with this `key`, and keep the answer. False if it has one already.

        A yes records the question's `facts`, the first with `values` in its columns. Those that
        the question `needs` must be given.
        """
        from tefter.importing.replies import reply

        return reply(self._access, line, key, yes, values)

    def set_tariff(
        self, line: str | None, tariff: str, *, balance: Amount = None, plan: str | None = None
    ) -> bool:
        """Open a line whose records name no tariff. It is the reply with the key "tariff"."""
        from tefter.importing.replies import set_tariff

        return set_tariff(self._access, line, tariff, balance, plan)

    def replies(self, line: str | None = None) -> "list[Reply]":
        """The replies that stand on a line, in the order in which they were given."""
        from tefter.importing.replies import replies

        return replies(self._access, line)

    def take_back_reply(self, line: str | None, key: str) -> bool:
        """Undo a reply, so that its question is open again. False if there was none."""
        from tefter.importing.replies import take_back_reply

        return take_back_reply(self._access, line, key)

    # The state of lines

    def find_lines(self, text: str = "", *, after: str = "", most: int = 25) -> list[LineSummary]:
        """The lines with these digits in their number, or these words in their holder's name.

        They come in the order of their numbers, from the one `after` that number.
        """
        from tefter.answers.line_search import find_lines

        return find_lines(self._access, text, after, most)

    def replay(
        self,
        line: str | None = None,
        *,
        at: When = None,
        known_at: When = None,
        events: bool = False,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> Iterator[LineSummary]:
        """Each line's state, in the order of their numbers.

        `at` is the moment (a bare date is the end of that day), by default each line's last fact.
        `known_at` uses only what the ledger held then. `events` adds every fact and outcome.
        """
        from tefter.answers.line_states import replay_lines

        return replay_lines(
            self._access,
            line,
            at=at,
            known_at=known_at,
            events=events,
            workers=workers,
            scheduler=scheduler,
        )

    def line(
        self, line: str | None = None, *, at: When = None, known_at: When = None
    ) -> LineSummary:
        """One line's state. The number may be left out when the ledger has no other."""
        from tefter.answers.line_states import line_state

        return line_state(self._access, line, at=at, known_at=known_at)

    def history(
        self,
        line: str | None = None,
        *,
        start: When = None,
        end: When = None,
        known_at: When = None,
    ) -> "History":
        """Every fact and outcome from `start` to `end`, with the balance after each.

        `end` is by default the last fact, or the last close if that is later.
        """
        from tefter.answers.statements import line_history

        return line_history(self._access, line, start=start, end=end, known_at=known_at)

    def bill(
        self,
        line: str | None = None,
        *,
        period: str | date | None = None,
        at: When = None,
        known_at: When = None,
    ) -> "Bill":
        """The bill for `period` ("2026-03"): a draft while it runs, a statement if prepaid.

        With no `period`, the month of `at`; with neither, the last bill issued.
        """
        from tefter.answers.statements import line_bill

        return line_bill(self._access, line, period=period, at=at, known_at=known_at)

    def explain(
        self,
        line: str | None = None,
        what: str | None = None,
        *,
        on: When = None,
        at: When = None,
        known_at: When = None,
        most: int = 20,
    ) -> "Explanations":
        """Why a figure is what it is.

        `what` is a reference from `history`, a source's id, "file.csv:17" or "17", a month, day or
        minute, or a word: balance, bill, exit_fee, or an event or kind such as penalty, suspension
        or call. `on` narrows a word to a month, day or minute. With neither, the balance is
        explained and other questions are suggested. Only the first `most` matches are explained.
        """
        from tefter.answers.statements import explain

        return explain(self._access, line, what, on=on, at=at, known_at=known_at, most=most)

    def plays(
        self,
        line: str | None = None,
        *,
        caller: str | None = None,
        at: When = None,
        known_at: When = None,
    ) -> "Ringback":
        """The mTON melody that `caller` hears: a number, a contact's name, or None for anyone."""
        from tefter.answers.catalogue_lookups import plays

        return plays(self._access, line, caller=caller, at=at, known_at=known_at)

    # The operator's figures against the terms

    def reconcile(
        self,
        line: str | None = None,
        *,
        at: When = None,
        known_at: When = None,
        start: When = None,
        end: When = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "Reconciliation":
        """Where the operator's figures part from the terms, on one line or on all.

        Claims up to `at` are compared. Of those, the ones from `start` to `end` are reported: a
        fault before `start` still explains the balances after it.
        """
        from projections.reconcile.running_totals import combined

        lines = self.reconcile_lines(
            line, at=at, known_at=known_at, start=start, end=end,
            workers=workers, scheduler=scheduler,
        )  # fmt: skip
        gaps = self.reading_gaps(line, known_at=known_at)
        return combined(lines, gaps.skipped_rows, gaps.doubts)

    def months(self, line: str | None = None, *, known_at: When = None) -> tuple[str, ...]:
        """The months that have records, such as "2026-06": of one line, or of any."""
        from tefter.answers.months_on_record import months_on_record

        return months_on_record(self._access.listed_view(known_at, quiet=True), line)

    def reading_gaps(self, line: str | None = None, *, known_at: When = None) -> "ReadingGaps":
        """What the files held that did not become records: of one line's files, or of all."""
        from tefter.documents.provenance import files_of, reading_gaps

        view = self._access.listed_view(known_at, quiet=True)
        return reading_gaps(view, files_of(view, view.timeline(line)) if line else None)

    def reconcile_lines(
        self,
        line: str | None = None,
        *,
        at: When = None,
        known_at: When = None,
        start: When = None,
        end: When = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> Iterator["LineReconciliation"]:
        """The same a line at a time, in the order of their numbers, for a ledger of any size."""
        from tefter.answers.reconciliations import reconciled_lines

        asked = periods.instant(at), *periods.period(start, end)
        view = self._access.judging_view(known_at, line, workers, scheduler)
        return reconciled_lines(view, line, asked, workers, scheduler)

    def compare(
        self,
        line: str | None = None,
        *,
        start: When = None,
        end: When = None,
        known_at: When = None,
    ) -> "Comparison":
        """Calls and messages that were billed and never made, or billed longer than they lasted.

        The ledger must hold both the operator's records and the phone's own log of the line.
        `start` and `end` choose among the operator's records.
        """
        from projections.phone_log import compare

        view = self._access.view(known_at)
        period = periods.period(start, end)
        return compare(view.subscription(line, period[1]), view.rules, *period)

    def dispute(
        self,
        line: str | None = None,
        *,
        start: When = None,
        end: When = None,
        lang: str = "en",
        known_at: When = None,
    ) -> "CaseFile":
        """The case file for a line from `start` to `end`, in English ("en") or Bosnian ("bs")."""
        from tefter.documents.case_file import case_file

        view = self._access.judging_view(known_at, line)
        return case_file(view, line, lang, *periods.period(start, end))

    def letter(
        self,
        line: str | None = None,
        *,
        start: When = None,
        end: When = None,
        lang: str = "en",
        known_at: When = None,
        name: str | None = None,
        address: str | None = None,
        operator_address: str | None = None,
        place: str | None = None,
    ) -> "CaseFile | None":
        """A complaint to sign, with the case file as its annex. None if there is nothing to ask.

        The sender's `name` and `address`, `operator_address` and `place` fill in its blanks.
        """
        from tefter.documents.case_file import Sender, letter

        view = self._access.judging_view(known_at, line)
        sender = Sender(name, address, operator_address, place)
        return letter(view, line, lang, *periods.period(start, end), sender)

    def answer(
        self,
        line: str | None = None,
        *,
        about: Names = (),
        start: When = None,
        end: When = None,
        lang: str = "en",
        known_at: When = None,
    ) -> "CaseFile":
        """The operator's answer to a complaint: what is upheld, what was refunded, and what is not.

        `about` names the records that were complained of, each by its id, reference or FILE:ROW.
        """
        from tefter.documents.case_file import answer

        view, refs = (
            self._access.judging_view(known_at, line),
            [about] if isinstance(about, str) else about,
        )
        return answer(view, line, lang, *periods.period(start, end), list(refs))

    @property
    def complaints(self) -> "Register":
        """The register of complaints, with `open`, `list`, `show`, `answer` and `document`."""
        from tefter.complaints.register import Register

        return Register(self._access)

    def tariff_choice(self, line: str | None = None) -> "TariffChoice | None":
        """For a line whose records name no tariff: those it may be on, and the one that fits."""
        from tefter.answers.tariff_choice import tariff_choice

        return tariff_choice(self._access.listed_view(quiet=True), line)

    def case(
        self, line: str | None = None, *, start: When = None, end: When = None
    ) -> dict[str, Any]:
        """What the case file's templates are filled from. See `page_templates`."""
        from tefter.documents.case_file import case_values

        return case_values(self._access.judging_view(None, line), line, *periods.period(start, end))

    def sources(self, line: str | None = None) -> "list[LineSource]":
        """The files that gave a line's records, and what each was taken for."""
        from tefter.answers.line_sources import line_sources

        return line_sources(self._access.listed_view(quiet=True), line)

    def tariffs(self) -> dict[str, list[str]]:
        """The names of the tariffs that the price lists know, by operator."""
        from tefter.answers.tariff_choice import tariffs_by_operator

        return tariffs_by_operator(self._access.price_book(self._access.view_if_any()))

    def words(self) -> "Language":
        """Words for money, dates and the names of tariffs and plans, in the language spoken."""
        from projections.wording import words_for

        return words_for(self._access.price_book(self._access.view_if_any()))

    def audit(
        self,
        line: str | None = None,
        *,
        at: When = None,
        known_at: When = None,
        start: When = None,
        end: When = None,
        months: Names = (),
        kinds: Names = (),
        clauses: Names = (),
        tariffs: Names = (),
        ending_within: int = 30,
        near_limit: int = 80,
        top: int | None = 10,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "Audit":
        """Differences and findings across all lines, summed up, with the worst lines first.

        `start`, `end`, `months` ("2026-06"), `kinds`, `clauses` and `tariffs` narrow what is
        counted. It also lists commitments that end within `ending_within` days, lines at
        `near_limit` percent of a limit or more, and unpaid gifts: `top` of each, or all for None.
        """
        from tefter.auditing.audit_run import audit_job, run_audit

        job = audit_job(
            self._access, line, at=at, known_at=known_at, start=start, end=end,
            months=months, kinds=kinds, clauses=clauses, tariffs=tariffs,
            ending_within=ending_within, near_limit=near_limit, top=top,
            workers=workers, scheduler=scheduler,
        )  # fmt: skip
        return run_audit(job)

    def full_audit(
        self, line: str | None = None, *, lang: str | None = None, rows: bool = True, **options: Any
    ) -> "FullAudit":
        """The same audit with every line and row, kept on disk until its `with` block ends.

        It takes the options of `audit`. Its `save` writes the workbook or the page, in `lang`.
        Without `rows` it is quicker, and has only the `summary` and the lists' `entries`.
        """
        from tefter.auditing.audit_run import audit_job
        from tefter.auditing.full_audit import FullAudit

        return FullAudit(audit_job(self._access, line, **options)._replace(with_rows=rows), lang)

    # What would have been, and what has changed

    def whatif(
        self,
        line: str | None = None,
        *,
        on: str | Sequence[str] = (),
        start: When = None,
        end: When = None,
        known_at: When = None,
    ) -> "TariffComparison":
        """The same usage on other tariffs and plans, cheapest first.

        `on` names tariffs, plans, both as "xynet+xy-plan", or "all" for every operator's; by
        default, all that the line's own operator offers. With `start` the line switches then.
        What lacks a price, is refused or bars some of the usage has no cost and is not ranked.
        """
        from projections.whatif.tariffs import on_other_tariffs

        view, names = self._access.view(known_at), [on] if isinstance(on, str) else on
        period = periods.period(start, end)
        return on_other_tariffs(view.subscription(line, period[1]), view.rules, names, *period)

    def whatif_leaving(
        self, line: str | None = None, *, at: When, on: str | None = None, known_at: When = None
    ) -> "Leaving":
        """What it would cost to end the contract `at` a time, or to switch then to tariff `on`."""
        from projections.whatif.leaving import leaving

        if (moment := periods.instant(at)) is None:
            raise InputError(tr("Give the day of leaving."))
        view = self._access.view(known_at)
        return leaving(view.subscription(line, moment), view.rules, moment, on)

    def whatif_without(
        self,
        line: str | None = None,
        *,
        facts: str | Sequence[str],
        at: When = None,
        known_at: When = None,
    ) -> "Without":
        """What changes without some facts, each named by its id, its reference or FILE:ROW."""
        from projections.whatif.without import without

        view, refs = self._access.view(known_at), [facts] if isinstance(facts, str) else facts
        return without(view.timeline(line), view.rules, refs, periods.last_instant(at))

    def changes(
        self, line: str | None = None, *, since: When = None, known_at: When = None, at: When = None
    ) -> "Iterator[LineChanges]":
        """Each line that changed between what the ledger held at `since` and at `known_at` (now).

        Both states are replayed to `at`, by default the line's last fact. On files alone there is
        no `since`: the answer is what each file changed of those before it.
        """
        from tefter.answers.ledger_changes import changed_lines

        return changed_lines(self._access, line, since=since, known_at=known_at, at=at)

    # SQL and exports

    def query(
        self,
        sql: str,
        parameters: "Parameters" = (),
        *,
        line: str | None = None,
        at: When = None,
        known_at: When = None,
        rebuild: bool = False,
        no_limit: bool = False,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "QueryResult":
        """Run one SELECT, in SQLite's dialect, over `tables()`. It never changes the ledger.

        The tables are kept in the user's cache folder, and only the lines that new events or
        prices touch are replayed; `rebuild` replays them all. With `line` they hold that line only.
        `no_limit` lets the query write any amount of temporary data.
        """
        from tefter.sql.query_run import Query

        query = Query(
            access=self._access,
            known_at=known_at,
            line=line,
            at=periods.instant(at),
            rebuild=rebuild,
            no_limit=no_limit,
            workers=workers,
            scheduler=scheduler,
        )
        return query.run(sql, parameters)

    @staticmethod
    def tables() -> "tuple[Table, ...]":
        """The tables that `query` reads, with each column's type and meaning."""
        from projections.audit.sql_schema import TABLES

        return TABLES

    def drop_tables(self) -> bool:
        """Delete this ledger's tables from the cache folder. False if there were none."""
        from tefter.sql.query_run import drop

        return drop(self._access.view(quiet=True), self._access.warn)

    def export(
        self,
        output: "str | Path | Writable",
        *,
        format: str | None = None,
        line: str | None = None,
        at: When = None,
        known_at: When = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "ExportReport":
        """Write the facts (csv, jsonl, json, xlsx) or a journal (hledger, beancount).

        `output` is a file's name, written whole or not at all, or an open text file. With no
        `format` the name's ending decides, else it is csv. Facts import again to the same state.
        """
        from tefter.exporting.export_run import Export, format_for
        from tefter.output_files import written_whole

        format = format_for(output, format)
        export = Export(self._access.view(known_at), line, periods.instant(at), workers, scheduler)
        if not isinstance(output, str | Path):
            return export.write(format, output)
        with written_whole(Path(output)) as file:
            return export.write(format, file)

    # The terms and the prices

    def terms(self, about: str | None = None) -> "TermsSummary":
        """The clauses in our own words, with their readings and assumptions. It needs no ledger.

        `about` is a text ("dopuna"), an operator, a clause ("dopuna 11"), or words to look for.
        """
        from projections.clauses import summarise_terms

        return summarise_terms(about, choose(self._access.settings.readings))

    def prices(
        self, name: str | None = None, *, at: When = None, known_at: When = None
    ) -> "Prices":
        """The figures in force at `at`, by default at every date, each with its source.

        `name` keeps one operator, tariff, plan or option. The default ledger need not exist.
        """
        from tefter.answers.catalogue_lookups import list_prices

        return list_prices(self._access, name, at=at, known_at=known_at)

    def infer_prices(
        self,
        line: str | None = None,
        *,
        known_at: When = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "InferredPrices":
        """The prices that the operator's own charges show, where no list gives them.

        All the lines of a tariff are evidence together, unless `line` names one.
        """
        from projections.inference.inferred_list import inferred_prices
        from tefter.price_evidence import all_evidence

        view = self._access.listed_view(known_at)
        return inferred_prices(all_evidence(view, line, workers, scheduler), view.rules.prices)

    def check_prices(self, source: str | Path) -> "PriceCheck":
        """Read a price list without keeping it. A fault in it raises InputError."""
        from tefter.answers.catalogue_lookups import check_prices

        return check_prices(self._access, source)

    @staticmethod
    def price_template(operator: str) -> str:
        """A blank price list for mtel, eronet, novotel or bh. It loads when partly filled in."""
        return price_lists.template(operator)

    # Closing, verifying and copying

    def close(
        self,
        through: str | date | datetime,
        *,
        line: str | None = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "CloseReport":
        """Book the outcomes up to `through`, and correct earlier bookings that no longer hold.

        To let go of the database, use `release` or a `with` block.
        """
        from tefter.integrity.closing import close

        return close(self._access, through, line=line, workers=workers, scheduler=scheduler)

    def verify(
        self,
        digest: str | None = None,
        *,
        since: str | None = None,
        line: str | None = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> "VerifyReport":
        """Check every event, seal and booking, and that the ledger was once at `digest`.

        `since` is a digest too: only what came after it is checked. `line` checks only that
        line's events, unless a digest is given, which stands for all lines.
        """
        from tefter.integrity.verifying import verify

        return verify(
            self._access, digest, since=since, line=line, workers=workers, scheduler=scheduler
        )

    def copy(
        self, destination: str | Path, *, line: str | None = None, without: str | None = None
    ) -> "CopyReport":
        """Copy the ledger to a file or to PostgreSQL, or bring an earlier copy up to date.

        `line` makes a new ledger of that subscriber alone, and `without` one of all the others.
        """
        from tefter.integrity.copying import copy
        from tefter.integrity.partial_copy import copy_part

        if line is None and without is None:
            return copy(self._access.view(), str(destination))
        return copy_part(self._access, str(destination), line, without)

    def follow(self, after: str | None = None, *, once: bool = False) -> "Iterator[LedgerEvent]":
        """Yield the ledger's events in order, and then each new one as it is appended.

        Each transaction ends with a `sealed` event, whose `digest` may be given as `after` to go
        on from there. With `once` it ends at the last event that the ledger holds now.
        """
        from tefter.following.event_feed import follow

        return follow(self._access.view(quiet=True), after, once=once)

    def digest(self) -> str:
        """One string that stands for every event so far. Keep it elsewhere, for `verify`."""
        return self._access.view().moment.digest

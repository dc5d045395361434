"""Takes files into the ledger. One that cannot be read waits, and holds up none of the others."""

import shutil
import tomllib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import evolve
from werkzeug.utils import secure_filename

from cli.session import Session
from cli.web.desk import Desk
from cli.web.jobs import Progress
from domain.translation import text_of, tr, tr_count
from tefter import InputError, Ledger, NamedFile, ReadOptions, TefterError

if TYPE_CHECKING:
    from tefter.importing.import_run import ImportReport

UPLOAD_MEGABYTES = 256  # what the readers allow a packed file to unpack to
UPLOAD_BYTES = UPLOAD_MEGABYTES * 2**20
_SQLITE = b"SQLite format 3\0"
_BY_TABLE = {"columns": "layout", "invoice": "words", "messages": "words"}  # of a TOML file
_FILES_NAMED = 5


class Intake:
    def __init__(self, desk: Desk, ledger: Ledger) -> None:
        self._desk, self._ledger = desk, ledger
        self.lines: set[str] = set()  # some of those that the files were about

    def take(self, files: Sequence[NamedFile], options: ReadOptions, *, skip_bad: bool) -> None:
        by_kind = defaultdict[str, list[NamedFile]](list)
        for file in files:
            by_kind[_kind_of(file)].append(file)
        for kind, take_one in (("ledger", self._open_saved), ("prices", self._add_prices)):
            for file in by_kind[kind]:
                try:
                    take_one(file)
                except InputError as error:
                    self._desk.set_aside(file, options, text_of(error))
        aids = self._aids(by_kind["layout"], by_kind["words"])
        if aids and not by_kind["records"]:
            self._read_waiting(aids)
        self._import(by_kind["records"], evolve(options, **aids), skip_bad)

    def _aids(self, layouts: list[NamedFile], words: list[NamedFile]) -> dict[str, Any]:
        """Return the options that these files stand for. They help to read the others."""
        aids = {
            "layout": [str(self._under_its_name(each)) for each in layouts],
            "words": words and str(self._under_its_name(words[0])),
        }
        return {name: value for name, value in aids.items() if value}

    def _read_waiting(self, aids: dict[str, Any]) -> None:
        if not self._desk.unread:
            self._desk.warn(tr("That file says how to read others. Give it together with them."))
        for name in list(self._desk.unread):
            waiting = self._desk.unread.pop(name)
            self._import([waiting.file], evolve(waiting.options, **aids), skip_bad=False)

    def _import(self, files: list[NamedFile], options: ReadOptions, skip_bad: bool) -> None:
        """Files go in together where they can, since a table of subscribers needs the records."""
        if not files:
            return
        try:
            self._report(self._ledger.import_files(*files, options=options, skip_bad=skip_bad))
            self._desk.taken |= {each.name: (each, options) for each in files}
        except InputError as error:
            if len(files) == 1:
                self._desk.set_aside(files[0], options, text_of(error))
                return
            sound = [each for each in files if self._is_sound(each, options)]
            if len(sound) < len(files):
                self._import(sound, options, skip_bad)
            for file in (each for each in files if each not in sound or sound == files):
                self._import([file], options, skip_bad)

    def _is_sound(self, file: NamedFile, options: ReadOptions) -> bool:
        try:
            with self._desk.ledger(on_warning=lambda _: None) as quiet:
                return not quiet.import_files(file, options=options, dry_run=True).bad
        except InputError:
            return False

    def _report(self, report: "ImportReport") -> None:
        self.lines.update(report.lines)
        self._desk.summaries |= {each.name: each for each in report.files}
        for file in report.files[:_FILES_NAMED] if len(report.lines) != 1 else ():
            self._desk.tell(tr("{file} was read as: {form}.", file=file.name, form=file.form))
        self._desk.tell(
            tr_count("{count:,} record was added.", "{count:,} records were added.", report.new)
            if report.new or not report.repeated
            else tr("These records were already here, so nothing was added.")
        )

    def _add_prices(self, file: NamedFile) -> None:
        self._ledger.add_prices(self._under_its_name(file))
        self._desk.tell(tr("{file} was taken as a price list.", file=file.name))

    def _under_its_name(self, file: NamedFile) -> Path:
        """A price list or a layout is known by its path, so it gets a harmless likeness of it."""
        (folder := self._desk.new_path()).mkdir()
        stem = secure_filename(file.name.rpartition(".")[0]) or "list"
        return Path(shutil.copyfile(file.path, folder / f"{stem}.toml"))

    def _open_saved(self, file: NamedFile) -> None:
        if not self._desk.is_temporary or self._ledger.find_lines(most=1):
            raise InputError(
                tr(
                    "{file} is saved work, which opens only on an empty page. Start tefter "
                    "again, and give this file first.",
                    file=file.name,
                )
            )
        location = str(self._desk.new_path())
        try:
            with Ledger(file.path) as saved:
                self._desk.saved_digest = saved.copy(location).digest
                self.lines.update(each.line for each in saved.find_lines(most=2))
        except TefterError:
            raise InputError(
                tr("{file} is not work saved by this tefter, or it is damaged.", file=file.name)
            ) from None
        self._desk.location = location
        self._desk.tell(tr("The work saved in {file} is open.", file=file.name))


def _kind_of(file: NamedFile) -> str:
    with Path(file.path).open("rb") as opened:
        if opened.read(len(_SQLITE)) == _SQLITE:
            return "ledger"
    if not file.name.lower().endswith(".toml"):
        return "records"
    try:
        tables = tomllib.loads(Path(file.path).read_text("utf-8-sig"))
    except ValueError:
        return "prices"  # its reader says what is wrong
    return next((kind for table, kind in _BY_TABLE.items() if table in tables), "prices")


def take(
    desk: Desk,
    files: Sequence[NamedFile],
    options: ReadOptions,
    progress: Progress,
    *,
    skip_bad: bool = False,
) -> list[str]:
    """Return some of the lines that the files were about."""
    with desk.ledger(on_progress=progress) as ledger:
        intake = Intake(desk, ledger)
        intake.take(files, options, skip_bad=skip_bad)
    return sorted(intake.lines)


def take_given(desk: Desk, session: Session) -> str | None:
    """Take the command's own files, and return the line that the page should open on, if any.

    A folder or a pattern is read as the commands read it, and an error in it ends the command.
    """
    plain = [NamedFile(each, Path(each).name) for each in session.files if Path(each).is_file()]
    others = [each for each in session.files if not Path(each).is_file()]
    options, progress = session.read_options, session.messages.progress
    with desk.ledger(on_progress=progress) as ledger:
        ledger.find_lines(most=1)  # so that a ledger out of reach is told of here
        if others:
            report = ledger.import_files(*session.files, options=options, skip_bad=session.skip_bad)
            desk.summaries |= {each.name: each for each in report.files}
            lines = list(report.lines)
    if not others:
        lines = take(desk, plain, options, progress, skip_bad=session.skip_bad)
    return lines[0] if len(lines) == 1 and not desk.unread else None

"""What one run of the page holds beside its ledger. All of it is gone when the run stops."""

import secrets
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from cli.web.audits import Audits
from cli.web.jobs import Job, Progress
from tefter import Ledger, NamedFile, ReadOptions

if TYPE_CHECKING:
    from tefter.reading.report import FileSummary


class Unread(NamedTuple):
    """A file that waits for what its reader could not find, or to be put away."""

    file: NamedFile
    options: ReadOptions
    problem: str


class Notice(NamedTuple):
    text: str
    tone: str = "done"  # or warning


class Desk:
    def __init__(self, location: str | None, settings: Mapping[str, Any]) -> None:
        """With no `location` the ledger is a temporary one. `settings` are `Ledger`'s."""
        self._stack, self._settings = ExitStack(), settings
        folder = TemporaryDirectory(prefix="tefter-", ignore_cleanup_errors=True)
        self._folder = Path(self._stack.enter_context(folder))
        self.is_temporary = location is None
        self.location = str(self._folder / "tefter.db") if location is None else location
        self.saved_digest: str | None = None
        self.notices: list[Notice] = []  # for the next page that is shown
        self.unread: dict[str, Unread] = {}
        self.taken: dict[str, tuple[NamedFile, ReadOptions]] = {}  # by name, to be read again
        self.summaries: dict[str, FileSummary] = {}  # by the file's name
        self.unknown: set[tuple[str, str]] = set()  # a line, and a question that nobody can answer
        self.senders: dict[str, dict[str, str]] = {}  # what was typed into each line's letter
        self.jobs: dict[str, Job[Any]] = {}
        self.audits = Audits(self.ledger)
        self._stack.callback(self.audits.stop)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def ledger(
        self, on_warning: Callable[[str], None] | None = None, on_progress: Progress | None = None
    ) -> Ledger:
        """Return a `Ledger` for one thread. By default its warnings show on the next page."""
        listeners = {"on_warning": on_warning or self.warn, "on_progress": on_progress}
        return Ledger(self.location, **{**self._settings, **listeners})

    def tell(self, text: str) -> None:
        self.notices.append(Notice(text))

    def warn(self, text: str) -> None:
        self.notices.append(Notice(text, "warning"))

    def take_notices(self) -> list[Notice]:
        taken, self.notices = self.notices, []
        return list(dict.fromkeys(taken))

    def set_aside(self, file: NamedFile, options: ReadOptions, problem: str) -> None:
        self.unread[secrets.token_hex(8)] = Unread(file, options, problem)

    def new_path(self) -> Path:
        return self._folder / secrets.token_hex(8)

    def start(self, work: Callable[[Progress], object]) -> str:
        """Begin a job, and return its name in `jobs`."""
        name = secrets.token_hex(8)
        self.jobs[name] = job = Job(work)
        self._stack.callback(job.stop)
        return name

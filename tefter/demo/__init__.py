"""A small ledger of made-up lines, on all five sets of terms, with a dispute and a question."""

from hashlib import sha256
from importlib.resources import files
from itertools import count
from pathlib import Path

from attrs import frozen

from domain.errors import InputError, TefterError, system_cause
from domain.translation import tr
from tefter.documents.case_file import CaseFile
from tefter.ledger import Ledger

DISPUTED, PARTIAL, CONTRACT, LIMITED = "065200300", "065700800", "063400500", "067200300"
FOLDER = "tefter-demo"
_STAMP = ".made-by-demo"


@frozen
class Demo:
    ledger: Path
    history: Path
    case_file: Path
    case: CaseFile


def build(parent: Path) -> Demo:
    """In a folder of its own under `parent`. One that holds anyone's changes is left alone."""
    try:
        folder = _own_folder(parent)
        location, history, page = folder / "demo.db", folder / "history.csv", folder / "case.html"
        if not location.exists():
            history.write_bytes(_history())
            with Ledger(location) as ledger:
                ledger.add_prices("example")
                ledger.import_files(history)
        with Ledger(location) as ledger:
            case = ledger.dispute(DISPUTED)
        case.save(page)
        (folder / _STAMP).write_text(_state(folder), encoding="utf-8")
    except OSError as error:
        raise InputError(
            tr(
                "Cannot build the demo in {folder}: {cause}. Give a folder that you can write to "
                "with --folder.",
                folder=parent.resolve(),
                cause=system_cause(error),
            )
        ) from None
    return Demo(location, history, page, case)


def _history() -> bytes:
    return files(__name__).joinpath("history.csv").read_bytes()


def _own_folder(parent: Path) -> Path:
    parent.mkdir(parents=True, exist_ok=True)
    for number in count(1):
        folder = parent / (FOLDER if number == 1 else f"{FOLDER}-{number}")
        try:
            folder.mkdir()
        except FileExistsError:
            if not _is_as_we_left_it(folder):
                continue
        break
    return folder


def _is_as_we_left_it(folder: Path) -> bool:
    try:
        stamp = (folder / _STAMP).read_text(encoding="utf-8", errors="replace")
        return (folder / "history.csv").read_bytes() == _history() and stamp == _state(folder)
    except (OSError, TefterError):
        return False


def _state(folder: Path) -> str:
    with Ledger(folder / "demo.db") as ledger:
        digest = ledger.verify().digest
    return f"{digest} {sha256((folder / 'case.html').read_bytes()).hexdigest()}\n"

"""Seeded kills and races on real processes, counting facts and bookings lost or doubled.

python -m scripts.trials [--trials 200] [--database sqlite|postgresql]
"""

import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from subprocess import DEVNULL, PIPE

import click
from msgspec.structs import replace

from domain.events.facts import Fact
from projections.booking import Booked, Reversed
from scripts.environment import ROOT
from scripts.population import write_population
from scripts.postgres import Server
from tefter import Ledger, LedgerError
from tefter.store.application import Store
from tefter.store.events import LEDGER, LINES_END
from tefter.store.standing import not_withdrawn, standing_facts

KINDS = (
    "killed import",
    "killed close",
    "racing imports",
    "racing imports, one killed",
    "killed undo",
    "racing undo",
)
_LINES, _FACTS = 20, 2_000
_COMMITS = 9  # about as many as one import or close makes


def start(*arguments: object, hold_after: int | None = None) -> "subprocess.Popen[bytes]":
    """With `hold_after`, return when it has made that many transactions and waits at the next."""
    command = [sys.executable, "-m", "scripts.small_batches", *map(str, arguments)]
    stdin = DEVNULL if hold_after is None else PIPE
    process = subprocess.Popen(command, 0, cwd=ROOT, stdin=stdin, stdout=PIPE, stderr=PIPE)
    if process.stdin and hold_after is not None:
        process.stdin.write(b"." * hold_after)
        _wait_for_commit(process, hold_after + 1)
    return process


def _wait_for_commit(process: "subprocess.Popen[bytes]", number: int) -> None:
    """Until the process is about to make that transaction, or has ended."""
    assert process.stdout is not None
    for _ in range(number):
        process.stdout.read(1)


def contents(location: str) -> Counter[object]:
    """Every fact and booking, without what may rightly differ from run to run."""
    found: Counter[object] = Counter()
    with closing(Store.open(location)) as store:
        for stream, _ in store.streams("", LEDGER):
            events = store.read(stream)
            for event in standing_facts(events) if stream < LINES_END else not_withdrawn(events):
                if isinstance(event, Fact):
                    found[event.content()] += 1
                elif isinstance(event, Booked | Reversed):
                    found[stream, replace(event, recorded=0, seq=0)] += 1
    return found


class Trials:
    def __init__(self, folder: Path) -> None:
        self.whole = folder / "whole.csv"
        self.through = write_population(self.whole, _LINES, _FACTS)
        header, *rows = self.whole.read_text().splitlines(keepends=True)
        self.parts = [folder / f"part{number}.csv" for number in range(4)]
        for number, part in enumerate(self.parts):  # each shares two thirds with the next
            part.write_text(
                header + "".join(rows[_FACTS * number // 6 : _FACTS * (number + 3) // 6])
            )
        self.wrong = folder / "wrong.csv"  # it overlaps the others, and has records of its own
        own = [row.replace(",+38761", ",+38762") for row in rows if ",call," in row]
        self.wrong.write_text(header + "".join(rows[: _FACTS // 2] + own[-200:]))
        undisturbed = str(folder / "undisturbed.db")
        self._finish(undisturbed, [self.whole])
        self.expected = contents(undisturbed)

    def run(self, seed: int, location: str) -> Counter[str]:
        """One trial on a new ledger, and its tally."""
        rng, kind = random.Random(seed), KINDS[seed % len(KINDS)]
        files = self.parts if kind.startswith("racing") else [self.whole]
        commands: list[tuple[object, ...]] = [("import", file) for file in files]
        if kind == "killed close":
            with Ledger(location) as ledger:
                ledger.import_files(self.whole)
            commands = [("close", "--through", self.through, "--prices", "example")]
        if kind.endswith("undo"):
            with Ledger(location, on_warning=lambda _: None) as ledger:
                ledger.import_files(self.wrong)
            commands = [("undo", self.wrong.name), *commands[: len(files) * ("racing" in kind)]]
        processes = [start(*command, "--ledger", location) for command in commands]
        victim = rng.randrange(len(processes)) if "killed" in kind else None
        if victim is not None:
            most = 1 if kind == "killed undo" else _COMMITS // min(len(files), 2)
            _wait_for_commit(processes[victim], rng.randint(1, most))
            time.sleep(rng.random() * 0.008)
            processes[victim].kill()
        tally = Counter({"trials": 1})
        for place, process in enumerate(processes):
            process.communicate()
            tally["killed while running" if place == victim else "failed"] += (
                process.returncode != 0
            )
        tally["not verified"] += not _verifies(location)
        again = [] if victim is None or kind == "killed close" else [files[victim]]
        if kind == "killed undo":
            with Ledger(location) as ledger:
                if not ledger.log()[0].undone:
                    ledger.undo()
        self._finish(location, again)
        found = contents(location)
        tally["lost"] += (self.expected - found).total()
        tally["doubled"] += (found - self.expected).total()
        tally["not verified"] += not _verifies(location)
        return tally

    def _finish(self, location: str, files: list[Path]) -> None:
        with Ledger(location, prices=["example"], on_warning=_unexpected) as ledger:
            for file in files:
                ledger.import_files(file)
            ledger.close(self.through)


def _unexpected(warning: str) -> None:
    raise AssertionError(warning)


def _verifies(location: str) -> bool:
    with Ledger(location, on_warning=lambda _: None) as ledger:
        try:
            return ledger.verify().ok
        except LedgerError as error:  # killed before its first transaction
            return "There is no ledger" in str(error)


@contextmanager
def _new_ledger(server: Server | None) -> Iterator[str]:
    if server:
        address = server.new_database()
        yield address
        server.drop(address)
    else:
        with tempfile.TemporaryDirectory() as folder:
            yield str(Path(folder, "ledger.db"))


@click.command(help=__doc__)
@click.option("--trials", default=200, help="On each database.")
@click.option("--database", type=click.Choice(["sqlite", "postgresql"]), multiple=True)
def main(trials: int, database: tuple[str, ...]) -> None:
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        runner = Trials(Path(folder))
        for name in database or ("sqlite", "postgresql"):
            server, tally = Server() if name == "postgresql" else None, Counter[str]()
            try:
                for seed in range(trials):
                    with _new_ledger(server) as location:
                        tally.update(runner.run(seed, location))
            finally:
                if server:
                    server.close()
            bad = ("lost", "doubled", "failed", "not verified")
            counts = (f"{tally[key]} {key}" for key in ("trials", "killed while running", *bad))
            click.echo(f"{name}: {', '.join(counts)}")
            faults += sum(tally[key] for key in bad)
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()

"""Times whole processes side by side, and holds each figure against its target. Linux or macOS.

python -m scripts.benchmark [--part speed|postgresql|scale] [--repeats 3]
"""

import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path
from statistics import median
from typing import NamedTuple

import click

from scripts.environment import ROOT, compile_source
from scripts.population import write_population

_LINES, _FACTS = 1_000, 325_000
_TEFTER = (sys.executable, "-m", "cli")
_YARDSTICK = (sys.executable, "-m", "scripts.yardsticks")
_BARE_IMPORT = (sys.executable, "-c", "import click, attrs, eventsourcing.application")
_BAREST_IMPORT = (sys.executable, "-c", "import click, attrs, eventsourcing")
_ONE_LINE = "065200000"


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def timed(*command: object) -> Cost:
    began = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(list(map(str, command)), cwd=ROOT, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - began
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in ((0, 1) if "audit" in command else (0,)):
        raise click.ClickException(
            f"Status {process.returncode} from {shlex.join(map(str, command))}"
        )
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def tefter(ledger: object, *arguments: object) -> Cost:
    return timed(*_TEFTER, *arguments, "--ledger", ledger)


def population(file: Path, lines: int, facts: int) -> str:
    """Written by another process: a child's peak memory starts from this one's."""
    with ProcessPoolExecutor(1) as executor:
        return executor.submit(write_population, file, lines, facts).result()


def medians(rounds: Sequence[dict[str, Cost]]) -> dict[str, float]:
    return {name: median(each[name].seconds for each in rounds) for name in rounds[0]}


def judge(what: str, figure: float, *, least: float = 0, most: float = 0) -> None:
    met = figure >= least if least else figure <= most
    target = f"at least {least:g}" if least else f"at most {most:g}"
    click.echo(f"  {what:<58}{figure:>8.2f}  {target:<14}{'met' if met else 'MISSED'}")


def show_rates(seconds: dict[str, float]) -> None:
    for name, taken in seconds.items():
        click.echo(f"  {name:<30}{taken:>8.2f} s{_FACTS / taken:>12,.0f} facts/s")


def our_round(ledger: object, file: Path, through: str) -> dict[str, Cost]:
    tefter(ledger, "prices", "add", "example")
    return {
        "import": tefter(ledger, "import", file),
        "import again": tefter(ledger, "import", file),
        "ceiling": timed(*_YARDSTICK, "ceiling", ledger),
        "replay": tefter(ledger, "replay"),
        "replay, 2 workers": tefter(ledger, "replay", "--workers", 2),
        "audit": tefter(ledger, "audit"),
        "audit, 2 workers": tefter(ledger, "audit", "--workers", 2),
        "close": tefter(ledger, "close", "--through", through),
        "replay after close": tefter(ledger, "replay"),
        "verify": tefter(ledger, "verify"),
        "verify, 2 workers": tefter(ledger, "verify", "--workers", 2),
    }


def speed(folder: Path, repeats: int) -> None:
    file, rounds = folder / "facts.csv", []
    through = population(file, _LINES, _FACTS)
    for number in range(repeats):
        ledger, baseline = folder / f"ledger{number}.db", folder / f"baseline{number}.db"
        costs = {
            "baseline import": timed(*_YARDSTICK, "import", file, baseline),
            "baseline replay": timed(*_YARDSTICK, "replay", baseline),
        }
        rounds.append(costs | our_round(ledger, file, through))
    seconds = medians(rounds)
    if shutil.which("hledger"):
        journal = folder / "all.journal"
        tefter(ledger, "export", "--format", "hledger", "--output", journal)
        seconds["hledger balance"] = timed("hledger", "-f", journal, "balance").seconds
    show_rates(seconds)
    judge("import / baseline", seconds["baseline import"] / seconds["import"], least=1.5)
    judge("replay / baseline", seconds["baseline replay"] / seconds["replay"], least=2.5)
    after = seconds["baseline replay"] / seconds["replay after close"]
    judge("replay after close / baseline", after, least=10)
    judge("2 workers / 1", seconds["replay"] / seconds["replay, 2 workers"], least=1.5)


def postgresql(folder: Path, repeats: int) -> None:
    from scripts.postgres import Server

    through = population(file := folder / "facts.csv", _LINES, _FACTS)
    with closing(Server()) as server:
        addresses = [server.new_database() for _ in range(repeats)]
        show_rates(medians([our_round(address, file, through) for address in addresses]))
        tefter(source := folder / "source.db", "import", file)
        # A copy holds the write lock from start to end, so it shows what all writers can share.
        copies = [
            {"copy from SQLite": tefter(source, "copy", server.new_database())} for _ in addresses
        ]
        show_rates(medians(copies))
        click.echo(f"  bytes a fact, closed: {server.size_of(addresses[0]) / _FACTS:.0f}")


def _loaded(folder: Path, name: str, lines: int, facts: int) -> tuple[Path, str, dict[str, Cost]]:
    file, ledger = folder / f"{name}.csv", folder / f"{name}.db"
    through = population(file, lines, facts)
    tefter(ledger, "prices", "add", "example")
    costs = {"import": tefter(ledger, "import", file), "replay": tefter(ledger, "replay")}
    return ledger, through, costs


def _alone(folder: Path, file: Path) -> Path:
    own, ledger = folder / "alone.csv", folder / "alone.db"
    with file.open(encoding="utf-8") as rows:
        own.write_text(next(rows) + "".join(row for row in rows if row[20:29] == _ONE_LINE))
    tefter(ledger, "prices", "add", "example")
    tefter(ledger, "import", own)
    return ledger


def scale(folder: Path, repeats: int) -> None:
    _, _, small = _loaded(folder, "small", 1_000, 300_000)
    ledger, through, large = _loaded(folder, "large", 10_000, 3_000_000)
    _, _, short = _loaded(folder, "short", 1, 20_000)
    _, _, long = _loaded(folder, "long", 1, 200_000)
    for name in large:
        judge(f"{name}: ten times the facts", large[name].seconds / small[name].seconds, most=12)
        judge(
            f"{name}: ten times as long a line", long[name].seconds / short[name].seconds, most=12
        )
    alone = _alone(folder, folder / "large.csv")
    one = medians([_one_line_round(ledger, alone) for _ in range(7 * repeats)])
    click.echo("  " + ", ".join(f"{name} {taken * 1000:.0f} ms" for name, taken in one.items()))
    judge("replay --line: among 3 million / alone", one["among"] / one["alone"], most=1.2)
    judge("replay --line / import of eventsourcing.application", one["among"] / one["bare"], most=3)
    judge("replay --line / import of the empty top package", one["among"] / one["barest"], most=3)
    click.echo(f"  bytes a fact, imported: {ledger.stat().st_size / 3e6:.0f}")
    large["audit"] = tefter(ledger, "audit")
    for form in ("csv", "hledger"):
        large[f"export {form}"] = tefter(ledger, "export", "--format", form)
    large["close"] = tefter(ledger, "close", "--through", through)
    click.echo(f"  bytes a fact, closed: {ledger.stat().st_size / 3e6:.0f}")
    for name, cost in large.items():
        judge(f"MB for {name} of 3 million facts ({cost.seconds:.0f} s)", cost.megabytes, most=300)


def _one_line_round(ledger: Path, alone: Path) -> dict[str, Cost]:
    return {
        "among": tefter(ledger, "replay", "--line", _ONE_LINE),
        "alone": tefter(alone, "replay", "--line", _ONE_LINE),
        "bare": timed(*_BARE_IMPORT),
        "barest": timed(*_BAREST_IMPORT),
    }


_PARTS: dict[str, Callable[[Path, int], None]] = {
    "speed": speed,
    "postgresql": postgresql,
    "scale": scale,
}


@click.command(help=__doc__)
@click.option("--part", type=click.Choice(list(_PARTS)), multiple=True, help="Default: all.")
@click.option("--repeats", default=3, help="Each figure is the median of so many rounds.")
def main(part: tuple[str, ...], repeats: int) -> None:
    click.echo(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    compile_source(sys.executable)
    for name in part or _PARTS:
        click.echo(name)
        with tempfile.TemporaryDirectory() as folder:
            _PARTS[name](Path(folder), repeats)


if __name__ == "__main__":
    main()

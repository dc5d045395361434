"""Times whole processes side by side, and holds each figure against its target. Linux or macOS.

python -m scripts.benchmark [--part NAME]... [--repeats 3]
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import click

from scripts import benchmark_causes, benchmark_ledger_work, benchmark_page
from scripts.environment import ROOT, compile_source
from scripts.population import AS_AUDITED, Shape, write_months, write_population
from scripts.timing import Cost, apart, judge, quickest, tefter, timed
from tefter import Ledger

_LINES, _FACTS = 1_000, 325_000
_LAST_RELEASE = "246e327"
_YARDSTICK = (sys.executable, "-m", "scripts.yardsticks")
_BARE_IMPORT = (sys.executable, "-c", "import click, attrs, eventsourcing.application")
_BAREST_IMPORT = (sys.executable, "-c", "import click, attrs, eventsourcing")
_ONE_LINE = "065200000"
_ITS_TARIFF = ("--tariff", "standardica")


def population(file: Path, lines: int, facts: int, shape: Shape = AS_AUDITED) -> str:
    return apart(write_population, file, lines, facts, shape)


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
    seconds = quickest(rounds)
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


def audit(folder: Path, repeats: int) -> None:
    shapes = {
        "as audited": AS_AUDITED,
        "whole, with faults": Shape(partial_share=0),
        "whole, with no fault": Shape(has_faults=False, partial_share=0),
        "as audited, to two decimals": Shape(places=2),
        "as audited, with mixed faults": Shape(mixed_faults=True),
        "Dopuna, whole": Shape(partial_share=0, only_dopuna=True),
        "Dopuna, from mid-plan": Shape(partial_share=1, only_dopuna=True),
    }
    audits = {}
    for place, (name, shape) in enumerate(shapes.items()):
        ledger = _loaded(folder, str(place), _LINES, _FACTS, shape)[0]
        seconds = quickest([_audit_round(ledger) for _ in range(repeats)])
        audits[name], ratio = seconds["audit"], seconds["audit"] / seconds["replay"]
        if not shape.only_dopuna:
            what = f"audit / replay: {name} ({audits[name]:.1f} s)"
            judge(what, ratio, most=6)
    ratio = audits["Dopuna, from mid-plan"] / audits["Dopuna, whole"]
    judge("audit: Dopuna from mid-plan / whole", ratio, most=3)
    tefter(unpriced := folder / "unpriced.db", "import", folder / "0.csv")
    seconds = quickest([_audit_round(unpriced) for _ in range(repeats)])
    what = f"audit / replay: as audited, no price list ({seconds['audit']:.1f} s)"
    judge(what, seconds["audit"] / seconds["replay"], most=8)


def _audit_round(ledger: Path) -> dict[str, Cost]:
    return {each: tefter(ledger, each) for each in ("replay", "audit")}


def months(folder: Path, repeats: int) -> None:
    """Each month is imported, closed and verified. The first and the last are timed."""
    shape = Shape(mixed_faults=True, faults_every=20, partial_share=0)
    ledger, files = folder / "year.db", apart(write_months, folder, _LINES // 5, 12, shape)
    tefter(ledger, "prices", "add", "example")
    seconds = []
    for file in files:
        with Ledger(str(ledger)) as opened:
            kept = opened.digest()
        if file in (files[0], files[-1]):
            copies = (shutil.copy(ledger, folder / f"{n}.db") for n in range(repeats))
            seconds.append(quickest([_month_round(copy, file, kept) for copy in copies]))
        tefter(ledger, "import", file)
        tefter(ledger, "close", "--through", file.stem)
    first, last = seconds
    click.echo(f"  import: twelfth month / first: {last['import'] / first.pop('import'):.2f}")
    for name, taken in first.items():
        judge(f"{name}: twelfth month / first ({taken:.1f} s)", last[name] / taken, most=2)


def _month_round(ledger: object, file: Path, kept: object) -> dict[str, Cost]:
    return {
        "import": tefter(ledger, "import", file),
        "close": tefter(ledger, "close", "--through", file.stem),
        "verify --since": tefter(ledger, "verify", "--since", kept),
        "audit --month": tefter(ledger, "audit", "--month", file.stem),
        "reconcile --month": tefter(ledger, "reconcile", "--month", file.stem),
    }


def release(folder: Path, repeats: int) -> None:
    """Against the last release's source, which git must have."""
    old, file = folder / "release", folder / "facts.csv"
    subprocess.check_call(["git", "archive", "-o", f"{old}.tar", _LAST_RELEASE], cwd=ROOT)
    shutil.unpack_archive(f"{old}.tar", old)
    subprocess.check_call([sys.executable, "-m", "compileall", "-q", str(old)])
    through = population(file, _LINES, _FACTS)
    rounds: dict[Path, list[dict[str, Cost]]] = {old: [], ROOT: []}
    for number in range(2 * repeats):
        for source, costs in rounds.items():
            ledger = folder / f"{source is old}{number}.db"
            tefter(ledger, "prices", "add", "example", source=source)
            costs.append({"import": tefter(ledger, "import", file, source=source)})
            costs[-1]["replay"] = tefter(ledger, "replay", source=source)
            for command in ("replay", "reconcile"):
                one = (
                    tefter(ledger, command, "--line", _ONE_LINE, source=source) for _ in range(5)
                )
                costs[-1][f"{command} --line"] = min(one)
            costs[-1]["close"] = tefter(ledger, "close", "--through", through, source=source)
    then, now = map(quickest, rounds.values())
    for name, taken in now.items():
        judge(f"{name}: now / the last release ({taken:.2f} s)", taken / then[name], most=1)


def postgresql(folder: Path, repeats: int) -> None:
    from scripts.postgres import Server

    through = population(file := folder / "facts.csv", _LINES, _FACTS)
    with closing(Server()) as server:
        addresses = [server.new_database() for _ in range(repeats)]
        show_rates(quickest([our_round(address, file, through) for address in addresses]))
        tefter(source := folder / "source.db", "import", file)
        # A copy holds the write lock from start to end, so it shows what all writers can share.
        copies = [
            {"copy from SQLite": tefter(source, "copy", server.new_database())} for _ in addresses
        ]
        show_rates(quickest(copies))
        click.echo(f"  bytes a fact, closed: {server.size_of(addresses[0]) / _FACTS:.0f}")


def _loaded(
    folder: Path, name: str, lines: int, facts: int, shape: Shape = AS_AUDITED
) -> tuple[Path, str, dict[str, Cost]]:
    file, ledger = folder / f"{name}.csv", folder / f"{name}.db"
    through = population(file, lines, facts, shape)
    tefter(ledger, "prices", "add", "example")
    costs = {"import": tefter(ledger, "import", file)}
    costs["replay"] = min(tefter(ledger, "replay") for _ in range(2))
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
    one = quickest([_one_line_round(ledger, alone) for _ in range(7 * repeats)])
    click.echo("  " + ", ".join(f"{name} {taken * 1000:.0f} ms" for name, taken in one.items()))
    judge("replay --line: among 3 million / alone", one["among"] / one["alone"], most=1.2)
    judge("replay --line / import of eventsourcing.application", one["among"] / one["bare"], most=3)
    judge("replay --line / import of the empty top package", one["among"] / one["barest"], most=3)
    click.echo(f"  bytes a fact, imported: {ledger.stat().st_size / 3e6:.0f}")
    large["audit --all"] = tefter(ledger, "audit", "--all")
    large["the workbook"] = tefter(ledger, "audit", "--output", folder / "audit.xlsx")
    for form in ("csv", "hledger"):
        large[f"export {form}"] = tefter(ledger, "export", "--format", form)
    large["close"] = tefter(ledger, "close", "--through", through)
    click.echo(f"  bytes a fact, closed: {ledger.stat().st_size / 3e6:.0f}")
    for name, cost in large.items():
        judge(f"MB for {name} of 3 million facts ({cost.seconds:.0f} s)", cost.megabytes, most=300)


def one_line(folder: Path, repeats: int) -> None:
    ledger = _loaded(folder, "long", 1, 50_000)[0]
    cost = tefter(ledger, "reconcile")
    judge(f"MB to reconcile 50,000 rows ({cost.seconds:.0f} s)", cost.megabytes, most=400)
    command = (sys.executable, "-m", "cli", "reconcile")
    papers = {"invoice": ["examples/racun.pdf"], "listing": ["examples/ispis.pdf", *_ITS_TARIFF]}
    seconds = quickest(
        [{name: timed(*command, *papers[name]) for name in papers} for _ in range(5 * repeats)]
    )
    what = f"reconcile: an invoice ({seconds['invoice']:.2f} s) / a listing"
    judge(what, seconds["invoice"] / seconds["listing"], most=1)


def _one_line_round(ledger: Path, alone: Path) -> dict[str, Cost]:
    return {
        "among": tefter(ledger, "replay", "--line", _ONE_LINE),
        "alone": tefter(alone, "replay", "--line", _ONE_LINE),
        "bare": timed(*_BARE_IMPORT),
        "barest": timed(*_BAREST_IMPORT),
    }


_PARTS: dict[str, Callable[[Path, int], None]] = {
    "speed": speed,
    "audit": audit,
    "causes": benchmark_causes.causes,
    "months": months,
    "release": release,
    "postgresql": postgresql,
    "scale": scale,
    "line": one_line,
    "files": benchmark_ledger_work.files,
    "complaints": benchmark_ledger_work.complaints,
    "page": benchmark_page.page,
}


@click.command(help=__doc__)
@click.option("--part", type=click.Choice(list(_PARTS)), multiple=True, help="Default: all.")
@click.option("--repeats", default=3, help="Each figure is the best of so many rounds.")
def main(part: tuple[str, ...], repeats: int) -> None:
    click.echo(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    compile_source(sys.executable)
    for name in part or _PARTS:
        click.echo(name)
        with tempfile.TemporaryDirectory() as folder:
            _PARTS[name](Path(folder), repeats)


if __name__ == "__main__":
    main()

"""The benchmark's part on an audit of a base in which every line has a root cause."""

from pathlib import Path

import click

from scripts.population import Shape, write_population
from scripts.timing import apart, judge, quickest, tefter

# A dearer minute from 10 April. Few of novotel's lines pay for any, so those lose their bonus.
SYSTEMIC = Shape(
    has_faults=False,
    billed_by="""
        tariffs.novotel.included.minutes = 0
        [[changes]]
        from = 2026-04-10
        tariffs.all.call.bih = 0.25
    """,
)
_LISTS = {"with a price list": True, "with no price list": False}


def causes(folder: Path, repeats: int) -> None:
    for name, is_priced in _LISTS.items():
        ledger = _loaded(folder, name, 1_000, 325_000, is_priced=is_priced)
        rounds = [{e: tefter(ledger, e) for e in ("replay", "audit")} for _ in range(repeats)]
        seconds = quickest(rounds)
        what = f"audit / replay: {name} ({seconds['audit']:.1f} s)"
        judge(what, seconds["audit"] / seconds["replay"], most=8)
    click.echo("  3 million facts")
    for name, is_priced in _LISTS.items():
        ledger = _loaded(folder, f"large, {name}", 10_000, 3_000_000, is_priced=is_priced)
        replay, audit = (tefter(ledger, each) for each in ("replay", "audit"))
        what = f"audit / replay: {name} ({audit.seconds:.0f} s)"
        judge(what, audit.seconds / replay.seconds, most=8)
        judge(f"MB for the audit, {name}", audit.megabytes, most=300)


def _loaded(folder: Path, name: str, lines: int, facts: int, *, is_priced: bool) -> Path:
    file, ledger = folder / f"{facts}.csv", folder / f"{name}.db"
    if not file.exists():
        apart(write_population, file, lines, facts, SYSTEMIC)
    if is_priced:
        tefter(ledger, "prices", "add", "example")
    tefter(ledger, "import", file)
    return ledger

"""The benchmark's parts on many small things: files of one line, and complaints."""

import shutil
from datetime import date, datetime, timedelta
from pathlib import Path

from scripts.population import AS_AUDITED, write_population
from scripts.timing import apart, judge, tefter
from tefter import Ledger

_COMPLAINTS, _COMPLAINING_LINES = 10_000, 1_000


def files(folder: Path, repeats: int) -> None:
    """One line's records in a file for each hour, as a switch may write them."""
    seconds = []
    for count in (800, 8_000):
        _write_hours(hours := folder / str(count), count)
        ledgers = (folder / f"{count}-{number}.db" for number in range(repeats))
        costs = (tefter(each, "import", hours, "--tariff", "standardica") for each in ledgers)
        seconds.append(min(costs).seconds)
        shutil.rmtree(hours)
    judge(f"import: 8,000 files / 800 ({seconds[1]:.0f} s)", seconds[1] / seconds[0], most=12)


def _write_hours(folder: Path, count: int) -> None:
    folder.mkdir()
    for hour in range(count):
        start = datetime(2026, 1, 1) + timedelta(hours=hour)
        times = (start + timedelta(minutes=7 * call) for call in range(5))
        rows = (f"{at:%Y-%m-%d %H:%M},065123456,call,061222333,45,0.20\n" for at in times)
        text = "at,line,event,to,duration,charged\n" + "".join(rows)
        (folder / f"{hour:05}.csv").write_text(text, "utf-8")


def complaints(folder: Path, repeats: int) -> None:
    file, ledger = folder / "facts.csv", folder / "ledger.db"
    through = apart(write_population, file, _COMPLAINING_LINES, 30_000, AS_AUDITED)
    tefter(ledger, "prices", "add", "example")
    tefter(ledger, "import", file)
    apart(_open_complaints, ledger, date.fromisoformat(through))
    seconds = min(tefter(ledger, "complaint", "list") for _ in range(repeats)).seconds
    judge(f"seconds to list {_COMPLAINTS:,} complaints", seconds, most=2)


def _open_complaints(location: Path, day: date) -> None:
    with Ledger(location) as ledger:
        lines = [each.line for each in ledger.replay()]
        for number in range(_COMPLAINTS):
            ledger.complaints.open(f"{number}/26", lines[number % len(lines)], at=day)

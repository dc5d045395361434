"""Small histories for tests, one fact a line: `2026-06-01 09:00  call to=061222333 duration=61`."""

import csv
import shlex

from msgspec.structs import replace

from domain.line.timeline import Timeline
from domain.registry.readings import choose
from domain.replay import run
from domain.rules import Rules
from tefter import price_lists
from tefter.reading.options import Names
from tefter.reading.reader import fact_from_columns
from tefter.reading.spelling import moment

LINE = "+38765123456"


def rules(*prices, **readings):
    """`prices` are built-in names or parsed lists."""
    lists = [price_lists.load(each) if isinstance(each, str) else each for each in prices]
    return Rules(price_lists.book_of((), lists), choose(readings))


def rows(history):
    found = []
    for row in filter(None, map(shlex.split, history.splitlines())):
        timed = ":" in row[1]
        event, *fields = row[1 + timed :]
        columns = {"at": " ".join(row[: 1 + timed]), "line": LINE, "event": event}
        found.append(columns | dict(field.split("=", 1) for field in fields))
    return found


def facts(history, under=None):
    book = (under or rules("example")).prices
    names = Names(*(book.names(section) for section in ("tariffs", "plans", "options")))
    return [
        replace(fact_from_columns(row, names), seq=seq, file="history.csv", row=seq + 1)
        for seq, row in enumerate(rows(history), 1)
    ]


def replayed(history, at=None, under=None):
    """The `Run` of a history, by default under the example prices."""
    under = under or rules("example")
    timeline = Timeline(LINE, facts(history, under), under.prices)
    return run(timeline, under, at and moment(at, end_of_day=True))


def write_csv(path, history):
    table = rows(history)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({key: None for row in table for key in row}))
        writer.writeheader()
        writer.writerows(table)
    return path

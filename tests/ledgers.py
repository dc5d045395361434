"""Ledgers for tests: filling them, and reaching past their guards as a forger would."""

import csv
import sqlite3
from contextlib import closing

import psycopg

from projections.columns import fact_columns
from tefter import Ledger, plain
from tests.histories import write_csv
from tests.lives import KINDS, life

# 20.00 in; calls of 2, 1 and 3 minutes at 0.20, and an SMS at 0.07: 18.73 left.
JUNE = """
2026-06-01 09:00  activate tariff=standardica
2026-06-01 09:05  topup amount=20 id=t1
2026-06-02 18:30  call to=061222333 duration=61
2026-06-03 18:30  call to=061222333 duration=60 id=c2
2026-06-04 18:30  call to=061222333 duration=180
2026-06-05 18:30  sms to=061222333
"""
OTHER = "+38766777888"
OTHER_JUNE = "\n".join(f"{row} line={OTHER}" for row in JUNE.strip().splitlines())


def add(location, folder, history, name="june.csv", **options):
    with Ledger(location) as ledger:
        return ledger.import_files(write_csv(folder / name, history), **options)


def mixed_facts(seed, *, steps=40, odd=True):
    return [fact for kind in KINDS for fact in life(seed, kind, odd=odd, steps=steps)]


def write_facts(path, facts):
    table = [fact_columns(fact) for fact in facts]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({key: None for row in table for key in row}))
        writer.writeheader()
        writer.writerows(table)
    return path


def states(location, prices=("example",), readings=None, **options):
    with Ledger(location, prices=prices, readings=readings) as ledger:
        return plain(list(ledger.replay(**options)))


def execute(location, sql, parameters=(), *, past_guards=False):
    """SQL with {events}, {snapshots} and {position}. Guards that it lifts are put back."""
    if location.startswith("postgresql"):
        names = {"events": "tefter_events", "snapshots": "tefter_snapshots"}
        with psycopg.connect(location) as connection:
            if past_guards:
                connection.execute("SET session_replication_role = replica")
            statement = sql.replace("?", "%s").format(position="notification_id", **names)
            cursor = connection.execute(statement, parameters)
            return cursor.fetchall() if cursor.description else []
    names = {"events": "stored_events", "snapshots": "stored_snapshots", "position": "rowid"}
    with closing(sqlite3.connect(location)) as connection, connection:
        listing = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
        guards = connection.execute(listing).fetchall() if past_guards else []
        for name, _ in guards:
            connection.execute(f"DROP TRIGGER {name}")
        rows = connection.execute(sql.format(**names), parameters).fetchall()
        for _, definition in guards:
            connection.execute(definition)
        return rows


def forge(location, sql, *parameters):
    return execute(location, sql, parameters, past_guards=True)

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import click

from cli.arguments.help_sections import Command
from cli.options import at_option, fleet_options, query
from cli.session import Session
from cli.terminal.messages import say
from cli.terminal.output import Output
from domain.translation import tr
from tefter.ledger import Ledger
from tefter.sql.read_only_select import Cell

_ROWS_LOOKED_AT = 100
_SELECT = re.compile(r"(?i)\s*(select|with)\s")


@click.command("query", cls=Command)
@click.argument("sql", required=False, metavar="SQL")
@click.option("--tables", is_flag=True, help="List the tables and their columns.")
@click.option("--rebuild", is_flag=True, help="Make the tables again from every line.")
@click.option("--drop", is_flag=True, help="Delete this ledger's tables from the cache folder.")
@click.option("--no-limit", is_flag=True, help="Let the query write any amount of temporary data.")
@at_option
@fleet_options
@query()
def command(
    session: Session,
    sql: str | None,
    tables: bool,
    rebuild: bool,
    drop: bool,
    no_limit: bool,
    at: str | None,
    workers: int,
    scheduler: str | None,
) -> None:
    """Run one SELECT over facts, outcomes, bills, lines and differences.

    The dialect is SQLite's, whatever the ledger is kept in, and nothing can be changed.

    \b
    Example:
      tefter query "SELECT kind, sum(amount) FROM outcomes WHERE event = 'charge' GROUP BY kind"
      tefter query "SELECT at, charged, cost FROM facts WHERE charged > cost" history.csv
      tefter query --tables
    """
    _check_options(sql, tables=tables, rebuild=rebuild, drop=drop)
    if tables:
        return _print_tables(session.out)
    if drop:
        dropped = session.ledger.drop_tables()
        return say(tr("The tables are deleted.") if dropped else tr("No tables kept."))
    if sql and session.files and _SELECT.match(session.files[-1]) and not _SELECT.match(sql):
        sql, session.files = session.files[-1], (sql, *session.files[:-1])  # the files came first
    with session.ledger.query(
        "SELECT 1" if sql is None else sql,
        line=session.line,
        at=at,
        known_at=session.known_at,
        rebuild=rebuild,
        no_limit=no_limit,
        workers=workers,
        scheduler=scheduler,
    ) as result:
        if sql is None:
            return say(tr("The tables are rebuilt. Lines: {count:,}.", count=result.lines_redone))
        _print_rows(session.out, result.columns, iter(result))
    for caveat in result.caveats:
        session.messages.warn(caveat)
    return None


def _check_options(sql: str | None, *, tables: bool, rebuild: bool, drop: bool) -> None:
    asked = [tables, drop, sql is not None or rebuild]
    if sum(asked) > 1:
        raise click.UsageError(
            tr("{option} goes by itself, with no SQL.", option="--tables" if tables else "--drop")
        )
    if not any(asked):
        raise click.UsageError(tr('Give a query, such as "SELECT * FROM lines", or --tables.'))


def _print_rows(out: Output, columns: Sequence[str], rows: Iterator[tuple[Cell, ...]]) -> None:
    names = _distinct(columns)
    if out.format == "json":
        out.json_object([("rows", (dict(zip(names, row, strict=True)) for row in rows))])
    elif out.format == "csv":
        out.csv(names, rows)
    else:
        first = list(islice(rows, _ROWS_LOOKED_AT))
        text = {names[n] for row in first for n, cell in enumerate(row) if isinstance(cell, str)}
        out.table(names, chain(first, rows), right=set(names) - text if first else (), fold=())


def _distinct(columns: Sequence[str]) -> list[str]:
    """A join may give two columns one name, and a JSON object would lose one of them."""
    names: list[str] = []
    for column in columns:
        name, count = " ".join(column.split()), 1
        while name in names:
            count += 1
            name = f"{column}_{count}"
        names.append(name)
    return names


def _print_tables(out: Output) -> None:
    tables = Ledger.tables()
    if out.format == "json":
        out.json({"tables": tables})
    elif out.format == "csv":
        rows = ((t.name, c.name, c.type, c.meaning) for t in tables for c in t.columns)
        out.csv(("table", "column", "type", "meaning"), rows)
    else:
        for table in tables:
            out.paragraph(f"{table.name}: {tr(table.meaning)}", bold=True)
            for column in table.columns:
                out.paragraph(tr(column.meaning), f"  {column.name:<17}{column.type:<9}")
            out.line()
        out.line(
            tr("A time is Sarajevo's wall clock, as 2026-06-01 09:00:00. Money is KM with VAT.")
        )

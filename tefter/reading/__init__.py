"""Reads people's files into facts, in four stages with a plain value between each two.

    formats/   bytes to rows              a Table, Objects or a PhoneLog
    columns/   what a table holds         a Record: the table's Shape, a row number and its cells
    cells/     what each cell says        an event and its Values
    records/   facts                      a Fact, or a BadRow

All four use `notation/`, which knows how people write times, figures, numbers and services.
"""

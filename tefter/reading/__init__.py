"""Readers of the files that people have: tables, JSON, workbooks and phones' logs."""

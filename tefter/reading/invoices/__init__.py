"""Reads an invoice: its heading, its rows, and the reading of them that its own sums bear out."""

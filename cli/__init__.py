"""The command line: a thin layer over `tefter.Ledger`."""

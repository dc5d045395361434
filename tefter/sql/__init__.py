"""The tables that `query` reads: a projection of the ledger, kept in a SQLite file of its own."""

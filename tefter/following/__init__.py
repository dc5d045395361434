"""The ledger for other systems: its events as they are appended, and as an application."""

"""The parts of `Ledger`, one for each kind of work."""

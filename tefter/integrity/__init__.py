"""Keeping a ledger trustworthy: closing, verifying and copying it."""

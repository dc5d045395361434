"""The log of what was done to a ledger, and taking one thing back."""

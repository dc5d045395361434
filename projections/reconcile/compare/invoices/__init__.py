"""Holds an itemised invoice against its own sums, the terms, the contract and the listing."""

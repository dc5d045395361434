"""Holding each of the operator's claims against one replay."""

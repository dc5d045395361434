"""Searching for the unrecorded facts that would make the figures right."""

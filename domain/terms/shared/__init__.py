"""Mechanisms that more than one set of terms can use."""

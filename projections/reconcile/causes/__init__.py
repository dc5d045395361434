"""Naming the likeliest cause of a figure that differs."""

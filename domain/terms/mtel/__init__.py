"""Mtel: the prepaid Dopuna tariffs and their plans."""

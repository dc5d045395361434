"""The Zraka terms leave nothing open."""

READINGS = {}
ASSUMPTIONS = {}

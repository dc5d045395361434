"""An audit of every line: running it, and keeping its lists on disk."""

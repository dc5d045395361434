"""Writing to a terminal, a pipe or a file, and asking the person at it."""

"""The content of a case file: one line's reconciliation, for a reader who has nothing else."""

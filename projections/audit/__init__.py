"""Views across all lines: the audit, and the rows of the tables that SQL reads."""

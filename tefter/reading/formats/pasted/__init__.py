"""A listing that was copied as text, restated as the table that it was copied from."""

"""The second stage: which rows of a table are records, and which column is which of ours."""

"""What users hand on: the case file, the letter, the answer, and an audit's workbook and page."""

"""A PDF's text as a table: words become lines, lines fall under headers, and phrases into cells."""

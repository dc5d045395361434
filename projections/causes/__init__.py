"""Root causes: proposed from a sample of lines, confirmed by replay, and costed on every line."""

"""Results laid out as text, for the commands that share them."""

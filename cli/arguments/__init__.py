"""Reading a command's arguments, and its help."""

"""The first stage: a file's bytes become rows of text. A new format is one `Format`."""

"""Stage 3: the search for the unrecorded facts that would make the figures right."""

"""The third stage: the cells of a record become the values of an event."""

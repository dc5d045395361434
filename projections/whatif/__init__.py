"""What would have been: the same replay, with other facts."""

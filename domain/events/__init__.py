"""What happens on a line: the recorded facts, and the outcomes that the terms make of them."""

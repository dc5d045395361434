"""Which operators, terms and readings there are. It loads their rules only when asked."""

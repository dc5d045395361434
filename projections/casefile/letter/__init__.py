"""A subscriber's complaint, in their own voice: what happened, the clause, and what they ask."""

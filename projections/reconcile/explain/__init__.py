"""Stage 4: the causes, refunds, questions and other readings of what still differs."""

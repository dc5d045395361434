"""The aggregate: one number's state, and the rating and billing that all terms share."""

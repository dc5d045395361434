"""Folds of facts and outcomes into answers."""

"""Dated price lists, and the prices that they put in force at an instant."""

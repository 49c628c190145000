"""Answers for every value of the parameters."""

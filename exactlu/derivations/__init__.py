"""Eliminations explained step by step, and the check of a person's own factors."""

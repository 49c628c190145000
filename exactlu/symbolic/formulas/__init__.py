"""Formulas: expressions kept as a graph of operations, and never multiplied out needlessly."""

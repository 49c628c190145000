"""Matrices as they are typed, or printed by other programs."""

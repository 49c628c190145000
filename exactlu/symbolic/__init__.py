"""Entries with symbols, roots and functions."""

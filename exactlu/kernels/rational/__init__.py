"""Rational matrices as matrices of integers."""

"""Determinants and solutions without division, for entries that are polynomials in some generators."""

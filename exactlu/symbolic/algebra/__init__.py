"""Polynomials, rational functions, ideals and number fields, on FLINT's polynomials."""

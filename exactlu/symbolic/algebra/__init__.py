"""The FLINT side: polynomials, their quotients and their ideals."""

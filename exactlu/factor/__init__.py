"""The LU, LDU, LDL* and Cholesky factorizations, with and without exchanges."""

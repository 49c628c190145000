"""Kernels for sparse matrices modulo a prime."""

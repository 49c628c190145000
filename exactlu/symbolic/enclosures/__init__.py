"""Proofs that an expression is not zero: rigorous enclosures at chosen points."""

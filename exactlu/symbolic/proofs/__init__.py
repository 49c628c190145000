"""Proofs that an expression is zero, and the operations that must not rest on less."""

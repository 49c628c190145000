"""Proofs that an expression is zero, and the operations that depend on such proofs."""

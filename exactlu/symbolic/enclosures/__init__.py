"""Rigorous enclosures of expressions at chosen points, which prove that they are not zero."""

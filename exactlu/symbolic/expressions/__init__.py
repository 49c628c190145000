"""SymPy expressions: what one is made of, how one is built, and its text."""

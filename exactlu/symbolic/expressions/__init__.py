"""The SymPy side: what an expression is made of, how one is built, and its text."""

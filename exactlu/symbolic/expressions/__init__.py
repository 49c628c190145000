"""The SymPy side: what an expression is made of, its enclosures and its text."""

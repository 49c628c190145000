"""From equations, typed or of SymPy, to A and b."""

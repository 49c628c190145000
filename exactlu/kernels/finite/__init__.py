"""Dense matrices over finite fields, in NumPy arrays."""

"""Values that are never multiplied out: each is a node of one graph of operations."""

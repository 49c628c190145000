"""What surrounds a computation: its limits, its progress and its executor."""

"""The factorizations."""

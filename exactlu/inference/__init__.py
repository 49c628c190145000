"""The choice of a domain for a user's entries, and their conversion to its elements."""

"""The choice of a route to a result. No choice can change an answer."""

"""Faster ways than the core, for particular domains. `routing` chooses among them."""

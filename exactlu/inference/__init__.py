"""From what a user gave to a domain and its elements."""

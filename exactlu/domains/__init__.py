"""The interface for arithmetic on entries, and the rational and finite fields that implement it."""

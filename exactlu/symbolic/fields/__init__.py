"""The fields that expressions generate, built on both sides."""

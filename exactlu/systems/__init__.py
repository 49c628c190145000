"""Answers that need no factors: solutions, determinants, ranks and null spaces."""

"""From entries to formulas, and from values to their images."""

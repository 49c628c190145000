"""One record for each function that we know. Any other is opaque."""

"""`Matrix`: how one is built, indexed, read and written."""

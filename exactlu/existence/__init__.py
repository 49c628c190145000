"""Whether an LU exists, and whether only one."""

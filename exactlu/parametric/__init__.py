"""The rank, solutions and LU forms of a matrix, split into cases by its parameters' values."""

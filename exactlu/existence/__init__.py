"""The analysis of which LU forms a matrix has, and which of them are unique."""

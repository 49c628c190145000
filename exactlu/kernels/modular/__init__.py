"""Rational answers from their residues modulo primes."""

"""Eliminations told step by step."""

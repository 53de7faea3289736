"""Probabilistic type hierarchies, after Brew (1995)."""

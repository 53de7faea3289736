"""Refinements of types as properties."""

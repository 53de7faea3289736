"""Dependency trees, read off the parses of any grammar that has heads."""

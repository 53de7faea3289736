"""Packed parses in the Prolog output of XLE."""

"""Minimal Recursion Semantics (MRS): reading it off a sign, and writing it."""

"""Parsing with a compiled grammar: tokens, words, the coarse chart, and the exact forest."""

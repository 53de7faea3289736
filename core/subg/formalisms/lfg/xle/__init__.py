"""Grammars in the notation of XLE."""

"""Grammars and their forests as users meet them, whatever the formalism."""

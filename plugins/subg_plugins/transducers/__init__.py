"""Finite-state transducers as tokenizers and analyzers. `components` is the plugin."""

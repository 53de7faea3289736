"""From a sentence and a grammar to a packed forest."""

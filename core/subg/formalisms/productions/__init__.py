"""Productions with feature patterns, as in NLTK, and their unification."""

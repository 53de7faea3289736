"""Productions with feature patterns, as NLTK has them: their notation, unifier and explanations."""

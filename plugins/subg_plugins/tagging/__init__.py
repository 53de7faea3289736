"""A part-of-speech tagger that can be trained on any treebank, and a lemmatizer for English."""

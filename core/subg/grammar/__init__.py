"""The grammar model: rules, lexicon, feature structures and unification."""

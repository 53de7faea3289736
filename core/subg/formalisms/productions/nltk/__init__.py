"""Grammars in the notation of NLTK: .cfg, .fcfg and .pcfg."""

"""One room for each kind of grammar. None imports another."""

"""Data-oriented parsing: tree-substitution grammars, their induction and their compiled chart."""

"""Data-oriented parsing: tree-substitution grammars, their induction, and the most probable parse.

These names are the whole public API of the package.
"""

from subg.formalisms.dop.decoding import Decoded, decode
from subg.formalisms.dop.forest import DerivationForest
from subg.formalisms.dop.grammar import TreeGrammar
from subg.formalisms.dop.induction import induce

__all__ = ["Decoded", "DerivationForest", "TreeGrammar", "decode", "induce"]

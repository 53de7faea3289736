"""Data-oriented parsing: tree-substitution grammars, their induction, and the most probable parse.

These names are the whole public API of the package.
"""

from subg.dop.decoding import Decoded, decode
from subg.dop.forest import DerivationForest
from subg.dop.grammar import TreeGrammar
from subg.dop.induction import induce

__all__ = ["Decoded", "DerivationForest", "TreeGrammar", "decode", "induce"]

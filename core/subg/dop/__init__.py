"""Data-oriented parsing: tree-substitution grammars, their induction, and the most probable parse.

These names are the whole public API of the package.
"""

from subg.formalisms.dop.decoding import decode
from subg.formalisms.dop.grammar import DerivationForest, TreeGrammar
from subg.formalisms.dop.induction import induce
from subg.inference.parse import Decoded

__all__ = ["Decoded", "DerivationForest", "TreeGrammar", "decode", "induce"]

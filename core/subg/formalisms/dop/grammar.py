"""A tree-substitution grammar and its forests, as users meet them."""

from __future__ import annotations

from subg.chart.interface import Input
from subg.formalisms.dop.parser import TreeParser
from subg.grammar.grammar import Grammar
from subg.grammar.sentence import SentenceForest
from subg.structures.tree import Tree
from subg.support.errors import SubgError


class DerivationForest(SentenceForest):
    """The derivations of a sentence. Many may have the same tree."""


class TreeGrammar(Grammar):
    """What `load_grammar` makes of an .stsg file."""

    parser: TreeParser

    def __init__(self, parser: TreeParser) -> None:
        super().__init__(parser)
        self.decoder = parser.decoder
        """The one that `subg parse` uses unless it is told another."""
        self.pruning = parser.pruning
        """In a large forest of an induced grammar, how probable an edge must be to stay. 0 keeps all."""

    def log_probability(self, tree: Tree) -> float:
        """The natural logarithm of the weight of all the tree's derivations. Nothing is pruned.

        The words are read as tagged. An induced grammar ignores traces and function tags, as it did in training.
        """
        tree = Tree.from_nltk(tree)
        return self.parser.log_probability(tree)

    def _forest(self, input: Input, tagged: bool) -> DerivationForest:
        if not 0 <= self.pruning <= 1:
            raise SubgError(f"pruning is a probability, and cannot be {self.pruning}")
        self.parser.pruning = self.pruning
        return DerivationForest(*self._parsed(input, tagged))

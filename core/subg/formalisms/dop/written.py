"""From elementary trees that someone wrote to the tables of the chart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from subg.chart.definition import terminal
from subg.formalisms.dop.stsg import Elementary
from subg.formalisms.dop.tables import (
    LEXICAL,
    SEQUENCE,
    SITE,
    UNARY,
    Numbering,
    Symbol,
    Tables,
    Triple,
    triples,
)
from subg.structures.tree import Tree


class _Part(NamedTuple):
    symbol: int
    node: int


_NO_PART = _Part(UNARY, SITE)


def tabulate(trees: Sequence[Elementary], root: str) -> Tables:
    """No binarised node becomes a site, so the derivations are exactly those of the trees as written."""
    tabulator = _Tabulator()
    roots = [tabulator.add(each.tree) for each in trees]
    scores = np.full(len(tabulator.nodes), np.nan)
    scores[roots] = [each.score for each in trees]
    return Tables(
        tabulator.symbols[Symbol(root, root)],
        list(tabulator.symbols),
        list(tabulator.words),
        triples(tabulator.productions),
        np.ones(len(tabulator.productions)),
        triples(tabulator.nodes),
        scores,
    )


class _Tabulator:
    def __init__(self) -> None:
        self.symbols: Numbering[Symbol] = Numbering()
        self.words: Numbering[str] = Numbering()
        self.productions: Numbering[Triple] = Numbering()
        self.nodes: Numbering[Triple] = Numbering()

    def add(self, tree: Tree) -> int:
        parts: dict[int, _Part] = {}
        for node in reversed(list(tree.subtrees())):
            label = node.label
            symbol = Symbol(label if node is tree else f"{label} inside", label)
            match node.children:
                case ():
                    part = _Part(self.symbols[Symbol(label, label)], SITE)
                case (str(word),):
                    part = self._word(symbol, word)
                case (only,):
                    # Named after its daughter, an inner node cannot close a cycle that the trees do not have.
                    below = parts[id(only)]
                    part = self._join(
                        symbol if node is tree else Symbol(f"{label} over {below.symbol}", label),
                        below,
                        _NO_PART,
                    )
                case _:
                    part, *middle, last = (
                        self._word(Symbol(terminal(each), ""), each)
                        if isinstance(each, str)
                        else parts[id(each)]
                        for each in node.children
                    )
                    for each in middle:
                        part = self._join(Symbol(f"{label} up to {each.symbol}", "", SEQUENCE), part, each)
                    part = self._join(symbol, part, last)
            parts[id(node)] = part
        return parts[id(tree)].node

    def _word(self, symbol: Symbol, word: str) -> _Part:
        return self._join(symbol, _Part(self.words[word], SITE), _Part(LEXICAL, SITE))

    def _join(self, symbol: Symbol, first: _Part, second: _Part) -> _Part:
        production = self.productions[self.symbols[symbol], first.symbol, second.symbol]
        return _Part(self.symbols[symbol], self.nodes[production, first.node, second.node])

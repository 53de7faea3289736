"""From the circuit that the chart wrote to the graph of an ordinary forest, or to one derivation."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from subg.forest.fragments import Daughter, Phrase, Weight, Word
from subg.forest.graph import Alternative, Derivation, Graph
from subg.formalisms.dop.derivations import Derivations
from subg.formalisms.dop.tables import ALIAS, SEQUENCE, SHOWN, Numbering


def graph_of(found: Derivations, words: Sequence[str]) -> Graph:
    """It has one parse for each derivation. Annotations are gone, and binarisation is the forest's own."""
    return _Builder(found, words, np.arange(len(found.left))).run()


def derivation_of(found: Derivations, words: Sequence[str], terms: Sequence[int]) -> Derivation:
    graph = _Builder(found, words, np.sort(terms)).run()
    alternatives, stack = [], [len(graph.nodes) - 1]
    while stack:
        alternatives.append(graph.nodes[stack.pop()][0])
        stack += alternatives[-1].children
    return Derivation(graph, alternatives[::-1], {})


class _Builder:
    def __init__(self, found: Derivations, words: Sequence[str], terms: Any) -> None:
        self.words = words
        self.graph = Graph()
        self.places: Numbering[tuple[Any, ...]] = Numbering()
        self.built: dict[int, int] = {}
        self.openings: dict[int, int] = {}
        nodes = found.node_of[terms]
        columns = nodes, found.left[terms], found.right[terms], found.scores[terms]
        self.terms = zip(*(each.tolist() for each in columns), strict=True)
        nodes = np.unique(nodes)
        facts = nodes, found.item_of[nodes] == 0, *(each[found.covered[nodes]] for each in found.items)
        self.about = {
            node: (is_site, found.symbols.all[symbol], begin, end)
            for node, is_site, symbol, begin, end in zip(*(each.tolist() for each in facts), strict=True)
        }

    def run(self) -> Graph:
        built = self.built
        for node, terms in groupby(self.terms, itemgetter(0)):
            is_site, (_, category, kind), begin, end = self.about[node]
            ways, is_phrase = [], False
            for _, left, right, score in terms:
                weight = (self.places[Weight, score],) if score else ()
                if is_site or kind == ALIAS:
                    ways.append(Alternative((built[left],), weight))
                elif not left:
                    ways.append(
                        Alternative((), (self.places[Word, category, self.words[begin], begin, end], *weight))
                    )
                else:
                    is_phrase, first = kind == SHOWN, self._opening(left)
                    ways.append(
                        Alternative((first, built[right]), self._daughter(right))
                        if right
                        else Alternative((first,), ())
                    )
            built[node] = self._add(ways)
            if is_phrase:
                built[node] = self._add(
                    [Alternative((built[node],), (self.places[Phrase, category, begin, end],))]
                )
        fragments: list[Hashable] = [kind(*fields) for kind, *fields in self.places]
        self.graph.fragments = fragments
        return self.graph

    def _add(self, alternatives: list[Alternative]) -> int:
        self.graph.nodes.append(alternatives)
        return len(self.graph.nodes) - 1

    def _daughter(self, node: int) -> tuple[int]:
        _, symbol, begin, end = self.about[node]
        return (self.places[Daughter, symbol.category, begin, end],)

    def _opening(self, node: int) -> int:
        """A node as the beginning of a sequence of daughters."""
        if self.about[node][1].kind == SEQUENCE:
            return self.built[node]
        if node not in self.openings:
            self.openings[node] = self._add([Alternative((self.built[node],), self._daughter(node))])
        return self.openings[node]

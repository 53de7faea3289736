"""The derivations of a sentence as an ordinary circuit.

Its labels, and still more its graph, take long to build, so they are made only for a query that needs them.
Under the grammar's own weights, the chart's arrays give the same scores sooner.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from subg.forest.fragments import Daughter, Phrase, Weight, Word, own_score
from subg.forest.graph import Derivation, Graph
from subg.formalisms.dop.derivations import Derivations
from subg.formalisms.dop.kernels import COMPILE_ABOVE
from subg.formalisms.dop.shapes import Shape
from subg.formalisms.dop.tables import ALIAS, SEQUENCE, SHOWN
from subg.formalisms.dop.unpacking import derivation_of, graph_of
from subg.inference.circuit import Circuit, Label
from subg.inference.ordering import Ordering
from subg.inference.packed import Packed
from subg.structures.tree import Tree
from subg.support.limits import Limits


class PackedDerivations(Packed):
    def __init__(self, found: Derivations, words: Sequence[str], ordering: Ordering, limits: Limits) -> None:
        super().__init__(ordering, limits, score=own_score)
        self.is_large = found.steps > COMPILE_ABOVE
        self._found = found
        self._words = words
        self._shape = Circuit(
            found.starts.tolist(), [], found.left.tolist(), found.right.tolist(), root=len(found.starts) - 2
        )

    @cached_property
    def graph(self) -> Graph:
        return graph_of(self._found, self._words)

    @property
    def shape(self) -> Circuit:
        return self._shape

    @cached_property
    def _labelled(self) -> tuple[Circuit, list[Hashable]]:
        return _labelled(self._shape, self._found, self._words)

    @property
    def full_circuit(self) -> Circuit:
        return self._labelled[0]

    @property
    def fragments(self) -> Sequence[Hashable]:
        return self._labelled[1]

    def derivation(self, terms: Sequence[int]) -> Derivation:
        return derivation_of(self._found, self._words, terms)

    def outline(self, terms: Sequence[int]) -> Hashable:
        return self._found.outline(terms)

    def _term_scores(self) -> list[float]:
        return list(self._found.scores.tolist()) if self.score is own_score else super()._term_scores()

    def least_risky(self) -> list[int]:
        return self._found.least_risky(self.is_large) if self.score is own_score else super().least_risky()

    def log_weight(self, tree: Tree) -> float:
        if self.score is not own_score:
            return super().log_weight(tree)
        return self._found.score_of(Shape(tree)) if tree.leaves() == list(self._words) else -math.inf


def _labelled(shape: Circuit, found: Derivations, words: Sequence[str]) -> tuple[Circuit, list[Hashable]]:
    """A term that chooses an elementary tree has its weight. Any other has its word, or its phrase and daughters."""
    items, covered = found.items, found.covered
    kinds = found.symbols.kinds[items.symbols]
    own, left, right = found.item_of[found.node_of], covered[found.left], covered[found.right]
    own = np.where(kinds[own] == ALIAS, 0, own)
    is_word, is_rule = (own > 0) & (found.left == 0), (own > 0) & (found.left > 0)
    weights, weight_of = np.unique(found.scores, return_inverse=True)
    # A fragment is coded as its item or weight, times four, plus its kind. 0 is none.
    columns = (
        np.where(is_word, 4 * own + 1, np.where(is_rule & (kinds[own] == SHOWN), 4 * own + 2, 0)),
        np.where(is_rule & (kinds[left] != SEQUENCE), 4 * left + 3, 0),
        np.where(is_rule & (found.right > 0), 4 * right + 3, 0),
        np.where(found.scores != 0, 4 * weight_of + 4, 0),
    )
    codes, places = np.unique(np.append(columns, 0), return_inverse=True)
    rows = places[:-1].reshape(4, -1)
    labels = np.zeros(len(own), np.int64)
    for row in rows:
        _, firsts, labels = np.unique(labels * len(codes) + row, return_index=True, return_inverse=True)

    symbols, begins, ends = (each.tolist() for each in items)
    scores = weights.tolist()

    def fragment(code: int) -> Hashable:
        item, kind = divmod(code, 4)
        if not kind:
            return Weight(scores[item - 1])
        category, begin, end = found.symbols.all[symbols[item]].category, begins[item], ends[item]
        if kind == 1:
            return Word(category, words[begin], begin, end)
        return Phrase(category, begin, end) if kind == 2 else Daughter(category, begin, end)

    table = [Label(tuple([place - 1 for place in row if place])) for row in rows[:, firsts].T.tolist()]
    circuit = replace(shape, label=labels.tolist(), labels=table)
    return circuit, list(map(fragment, codes[1:].tolist()))

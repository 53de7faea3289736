"""The forest of a tree-substitution grammar, in which each parse is one derivation."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, Self

from subg.chart.lattice import Lattice
from subg.chart.parser import SentenceForest, own_score
from subg.forest.fragments import Daughter, TreeFragment, Word
from subg.forest.graph import Derivation, Graph
from subg.forest.refine import refine
from subg.formalisms.dop.packed import Packed
from subg.formalisms.dop.shapes import Shape
from subg.formalisms.dop.unpacking import derivation_of, graph_of
from subg.inference.forest import Forest, Score
from subg.inference.kbest import best_first
from subg.inference.ordering import Ordering
from subg.inference.parse import Parse
from subg.structures.tree import Tree, bare
from subg.support.limits import Limits


class DerivationForest(SentenceForest):
    """The derivations of a sentence. Many may have the same tree.

    The commonest queries run on the circuit that the chart wrote. The graph, which takes far longer
    to build than the chart did, is made only when another query needs it.
    """

    def __init__(
        self,
        packed: Packed | None,
        words: Sequence[str],
        look_up: Callable[[], Lattice],
        ordering: Ordering,
        limits: Limits,
    ) -> None:
        super().__init__(Graph(), ordering, limits, score=own_score)
        del self._graph
        self._packed = packed
        self._words = words
        self._look_up = look_up
        self.pruned = bool(packed and packed.pruned)

    @cached_property
    def _graph(self) -> Graph:  # type: ignore[override]
        return graph_of(self._packed, self._words) if self._packed else Graph()

    @cached_property
    def _lattice(self) -> Lattice:  # type: ignore[override]
        return self._look_up()

    def probability(self, tree: Tree) -> float:
        """The tree's share of the forest's weight, summed over all its derivations."""
        return share_of(self, tree)

    def count(self) -> int:
        return self._packed.count if self._packed else super().count()

    def log_z(self) -> float:
        return self._packed.log_z if self._packed else super().log_z()

    def parses(self) -> Iterator[Parse]:
        return map(self._chosen, best_first(self._packed.scored)) if self._packed else super().parses()

    def sample(self, count: int, *, seed: int = 0) -> list[Parse]:
        if not self._packed:
            return super().sample(count, seed=seed)
        self._require_weight()
        generator = random.Random(seed)
        return [self._chosen(self._packed.scored.sample(generator)) for _ in range(count)]

    def minimum_risk(self) -> Parse:
        self._require_weight()
        return self._chosen(self._packed.least_risky()) if self._packed else super().minimum_risk()

    def weighted(self, score: Score) -> Self:
        return super().weighted(score)._over(self._graph)

    def __bool__(self) -> bool:
        return bool(self._packed) or super().__bool__()

    def _derived(self, graph: Graph) -> Self:
        return super()._derived(graph)._over(graph)

    def _over(self, graph: Graph) -> Self:
        """The chart's circuit has the grammar's own parses and weights, so it cannot answer for a copy."""
        self._graph, self._packed = graph, None
        return self

    def _chosen(self, terms: list[int]) -> Parse:
        assert self._packed
        return _Chosen(self._packed, self._words, terms)


class _Chosen(Parse):
    """A derivation that is unpacked only when asked, since a decoder looks at thousands and shows few."""

    def __init__(self, packed: Packed, words: Sequence[str], terms: list[int]) -> None:
        scores = packed.scored.scores
        score = math.fsum([scores[term] for term in terms])
        super().__init__(Derivation(Graph(), [], {}), score, packed.log_z, None)
        del self._derivation
        self._packed, self._words, self._terms = packed, words, terms

    @cached_property
    def _derivation(self) -> Derivation:  # type: ignore[override]
        return derivation_of(self._packed, self._words, self._terms)


def outline(parse: Parse) -> Hashable:
    """Two parses of one forest have the same outline just if they have the same tree."""
    return parse._packed.outline(parse._terms) if isinstance(parse, _Chosen) else str(parse.tree)


def share_of(forest: Forest, tree: Tree) -> float:
    """The probability of all the parses that have this tree, in a forest of any kind."""
    forest._require_weight()
    if isinstance(forest, DerivationForest) and forest._packed:
        is_same = tree.leaves() == list(forest._words)
        score = forest._packed.score_of(Shape(tree)) if is_same else -math.inf
    else:
        score = forest._derived(_with_tree(forest._graph, tree)).log_z()
    return min(1.0, math.exp(score - forest.log_z()))


def _with_tree(graph: Graph, tree: Tree) -> Graph:
    """A node is summarised by the subtrees that it spells, as long as the tree has them in that order."""
    shapes: dict[tuple[str, tuple[int | str, ...]], int] = {}
    numbers: dict[int, int] = {}
    for node in reversed(list(tree.subtrees())):
        daughters = tuple(each if isinstance(each, str) else numbers[id(each)] for each in node.children)
        numbers[id(node)] = shapes.setdefault((bare(node.label), daughters), len(shapes))
    openings = {daughters[:end] for _, daughters in shapes for end in range(len(daughters) + 1)}

    def summarize(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, None] | None:
        row = tuple(fragment.text.split(" ")) if isinstance(fragment, Word) else sum(below, ())
        if isinstance(fragment, Daughter):
            return (row, None) if row in openings else None
        if not fragment.category:
            return row, None
        shape = shapes.get((bare(fragment.category), row))
        return None if shape is None else ((shape,), None)

    return refine(graph, summarize, lambda summary: bool(summary == (numbers[id(tree)],)))

"""The kernel's result as a forest. Its graph is made only for a query that needs one."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections import deque
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from subg.chart.engine import Move
from subg.chart.extraction import Note
from subg.chart.lattice import Leaf
from subg.forest.cyclic import Constituent, arranged
from subg.forest.fragments import Daughter, Phrase, Weight, Word, own_score
from subg.forest.graph import Alternative, Derivation, Graph, Places
from subg.formalisms.productions.definition import Productions
from subg.formalisms.productions.kernels.chart import NODE_CATEGORY, NODE_ROW, TERM, TERM_LEFT, TERM_RIGHT
from subg.formalisms.productions.terms import NO_FEATURES
from subg.inference.circuit import Circuit
from subg.inference.ordering import Ordering
from subg.inference.packed import Packed, PackedGraph
from subg.inference.packed_cycles import packed_of
from subg.support.limits import Limits, check_time


class Found(NamedTuple):
    """Node `n` of the circuit is node `n - 1` of the graph, and their terms and alternatives are in one order."""

    nodes: array[int]
    terms: array[int]
    is_cyclic: bool
    leaves: Sequence[Leaf]
    token_at: Sequence[int]
    categories: Sequence[str]
    definition: Productions
    root: str

    def packed(self, ordering: Ordering, limits: Limits, **options: Any) -> Packed:
        if not self.is_cyclic:
            return _PackedTerms(self, ordering, limits, **options)
        categories = enumerate(self.nodes[NODE_ROW + NODE_CATEGORY :: NODE_ROW])
        constituents = [
            Constituent(node, self.categories[each]) if each >= 0 else None for node, each in categories
        ]
        graph = _Unpacker(self).whole()
        return packed_of(arranged(graph, constituents, len(graph.nodes) - 1), ordering, limits, **options)

    def starts(self) -> list[int]:
        return [0, *self.nodes[NODE_ROW::NODE_ROW], len(self.terms) // TERM] if self.nodes else [0, 0]


class _Unpacker:
    def __init__(self, found: Found) -> None:
        self._found = found
        self.graph = Graph()
        self._places = Places(self.graph)
        self._notes: dict[int, Note] = {}

    def whole(self) -> Graph:
        starts = self._found.starts()
        for node in range(1, len(starts) - 1):
            if not node & 63:
                check_time()
            self.graph.nodes.append(
                [self.alternative(node, term) for term in range(starts[node], starts[node + 1])]
            )
        return self.graph

    def _phrase(self, node: int) -> tuple[str, int, int]:
        found = self._found
        _, category, start, end = found.nodes[node * NODE_ROW : (node + 1) * NODE_ROW]
        return found.categories[category], found.token_at[start], found.token_at[end]

    def alternative(self, node: int, term: int) -> Alternative:
        found, definition = self._found, self._found.definition
        source, left, right = found.terms[term * TERM : (term + 1) * TERM]
        children = (left - 1, right - 1) if left else (right - 1,) if right else ()
        if (node + 1) * NODE_ROW == len(found.nodes):
            start = definition.start if found.root == definition.root else NO_FEATURES
            return Alternative(children, (), None, Note(Move(None, source=start)))
        if not source:
            return Alternative(
                children, (self._places[Daughter, *self._phrase(right)],), None, Note(_NO_MOVE)
            )
        if source < 0:
            leaf = found.leaves[~source]
            owner: Any = leaf.entry
            fragments = [self._places[Word, leaf.label, leaf.text, *self._phrase(node)[1:]]]
        else:
            owner = definition.rules[source - 1]
            fragments = [self._places[Phrase, *self._phrase(node)]]
        fragments += [self._places[Weight, owner.score]] if owner.score else []
        if source not in self._notes:
            self._notes[source] = Note(Move(None, source=owner))
        return Alternative(children, tuple(fragments), None, self._notes[source])


_NO_MOVE = Move(None)


class _PackedTerms(PackedGraph):
    def __init__(self, found: Found, ordering: Ordering, limits: Limits, **options: Any) -> None:
        super().__init__(Graph(), ordering, limits, **options)
        self._found = found

    @cached_property
    def graph(self) -> Graph:
        return _Unpacker(self._found).whole()

    @cached_property
    def shape(self) -> Circuit:
        found = self._found
        left, right = (found.terms[each::TERM].tolist() for each in (TERM_LEFT, TERM_RIGHT))
        return Circuit(found.starts(), [], left, right, root=len(found.nodes) // NODE_ROW - 1)

    def _term_scores(self) -> list[float]:
        found = self._found
        if self.score is None:
            return [0.0] * len(self.shape.left)
        if self.score is not own_score:
            return super()._term_scores()
        rules, leaves = found.definition.rules, found.leaves
        return [
            rules[each - 1].score if each > 0 else leaves[~each].entry.score if each else 0.0
            for each in found.terms[::TERM]
        ]

    def derivation(self, terms: Sequence[int]) -> Derivation:
        unpacker, starts = _Unpacker(self._found), self.shape.starts
        chosen: dict[int, deque[int]] = {}
        for term in terms:
            chosen.setdefault(bisect_right(starts, term) - 1, deque()).append(term)
        alternatives: list[Alternative] = []
        stack: list[int | Alternative] = [self.shape.root]
        while stack:
            if isinstance(item := stack.pop(), Alternative):
                alternatives.append(item)
            else:
                alternative = unpacker.alternative(item, chosen[item].popleft())
                stack += [alternative, *(each + 1 for each in reversed(alternative.children))]
        return Derivation(unpacker.graph, alternatives, {})

"""The derivations of a circuit from the best down, each found only when it is asked for."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from subg.inference.circuit import ONE, ZERO
from subg.inference.scored import ScoredCircuit


class _Entry(NamedTuple):
    """A derivation of a node: a term, and the ranks of the derivations of its two factors."""

    cost: float
    term: int
    left_rank: int
    right_rank: int


def best_first(scored: ScoredCircuit) -> Iterator[list[int]]:
    """The terms of each derivation whose weight is not zero."""
    if scored.circuit.root == ZERO:
        return
    search = _Search(scored)
    for rank in count():
        entry = search.find(scored.circuit.root, rank)
        if entry is None or entry.cost == math.inf:
            return
        yield search.terms(rank)


class _Search:
    """The lazy algorithm of Huang and Chiang, with a stack in place of recursion."""

    def __init__(self, scored: ScoredCircuit) -> None:
        self.circuit = scored.circuit
        self.scores = scored.scores
        self.best = scored.best_scores
        self.found: dict[int, list[_Entry]] = {ONE: [_Entry(0.0, -1, 0, 0)]}
        self.heaps: dict[int, list[_Entry]] = {}
        self.exhausted = {ONE}

    def _known(self, node: int) -> list[_Entry]:
        if node not in self.found:
            left, right, best = self.circuit.left, self.circuit.right, self.best
            heap = [
                _Entry(-(self.scores[term] + best[left[term]] + best[right[term]]), term, 0, 0)
                for term in self.circuit.terms(node)
            ]
            heapq.heapify(heap)
            self.found[node], self.heaps[node] = [heapq.heappop(heap)], heap
        return self.found[node]

    def _settled(self, node: int, rank: int) -> bool:
        return rank < len(self._known(node)) or node in self.exhausted

    def find(self, node: int, rank: int) -> _Entry | None:
        stack = [(node, rank)]
        while stack:
            if self._settled(*stack[-1]):
                stack.pop()
            else:
                stack += self._extend(stack[-1][0])
        return self.found[node][rank] if rank < len(self.found[node]) else None

    def _extend(self, node: int) -> list[tuple[int, int]]:
        """Find the node's next derivation, or return the derivations that must be found first."""
        _, term, left_rank, right_rank = self.found[node][-1]
        left, right = self.circuit.left[term], self.circuit.right[term]
        # The left rank rises only along the first column, so that each pair of ranks is reached once.
        successors = [(left_rank, right_rank + 1), *([(left_rank + 1, 0)] if right_rank == 0 else [])]
        needed = [need for a, b in successors for need in ((left, a), (right, b)) if not self._settled(*need)]
        if needed:
            return needed
        heap = self.heaps[node]
        for a, b in successors:
            if a < len(self.found[left]) and b < len(self.found[right]):
                cost = self.found[left][a].cost - self.scores[term] + self.found[right][b].cost
                heapq.heappush(heap, _Entry(cost, term, a, b))
        if heap:
            self.found[node].append(heapq.heappop(heap))
        else:
            self.exhausted.add(node)
        return []

    def terms(self, rank: int) -> list[int]:
        terms = []
        stack = [(self.circuit.root, rank)]
        while stack:
            node, rank = stack.pop()
            if node != ONE:
                _, term, left_rank, right_rank = self._known(node)[rank]
                terms.append(term)
                stack += [(self.circuit.right[term], right_rank), (self.circuit.left[term], left_rank)]
        return terms

"""The derivations of one sentence, as the arrays that the chart wrote."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from subg.formalisms.dop import kernels
from subg.formalisms.dop.chains import unrolled
from subg.formalisms.dop.kernels import runner
from subg.formalisms.dop.shapes import Shape
from subg.formalisms.dop.tables import SHOWN, Floats, Ints, Symbols
from subg.inference import kernels as passes
from subg.inference.circuit import Circuit
from subg.inference.kbest import best_first
from subg.inference.scored import ScoredCircuit


class Items(NamedTuple):
    """Symbols over spans. Item 0 is none."""

    symbols: Any
    begins: Any
    ends: Any


@dataclass(frozen=True, repr=False)
class Derivations:
    """The arrays are those of a `Circuit`, whose root is its last node.

    A node with an item is one production there: its terms are daughters, or nothing for a word.
    A node without one is a substitution site or the root: its terms choose an elementary tree, with its score.
    """

    symbols: Symbols
    items: Items
    item_of: Any
    starts: Ints
    left: Ints
    right: Ints
    scores: Floats
    steps: int
    """How much work the sentence took, which decides whether the passes are compiled."""
    pruned: bool = False

    def run(self, kernel: Callable[..., None], *arguments: Any) -> None:
        runner(kernel, self.steps)(self.starts, self.left, self.right, *arguments)

    @cached_property
    def node_of(self) -> Any:
        """The node of each term."""
        return np.repeat(np.arange(len(self.item_of)), np.diff(self.starts))

    @cached_property
    def _inside(self) -> tuple[Floats, Floats]:
        values, shares = np.zeros(len(self.item_of)), np.zeros(len(self.scores))
        self.run(passes.inside, self.scores, values, shares)
        return values, shares

    def _outside(self) -> tuple[Floats, Floats]:
        """The expected uses of each node and each term."""
        flows, uses = np.zeros(len(self.item_of)), self._inside[1].copy()
        flows[-1] = 1.0
        self.run(passes.outside, flows, uses)
        return flows, uses

    def trimmed(self, threshold: float, is_pruned: bool) -> Derivations:
        """Without what the root does not reach, and the terms that are less probable than the threshold."""
        uses = self._outside()[1] if threshold else np.zeros(len(self.scores))
        nodes, terms = np.zeros(len(self.item_of), np.bool_), np.zeros(len(uses), np.bool_)
        dropped = np.zeros(1, np.int64)
        self.run(kernels.mark, uses, threshold, nodes, terms, dropped)
        places, kept = np.cumsum(nodes, dtype=np.int32) - 1, np.flatnonzero(terms)
        return replace(
            self,
            item_of=self.item_of[nodes],
            starts=np.searchsorted(kept, self.starts[np.append(nodes, True)]).astype(np.int32),
            left=places[self.left[kept]],
            right=places[self.right[kept]],
            scores=self.scores[kept],
            pruned=is_pruned or bool(dropped[0]),
        )

    @cached_property
    def covered(self) -> Any:
        """The item of each node, where a site has that of the trees that fill it."""
        items = self.item_of.copy()
        for _ in ("sites", "the root"):
            sites = np.flatnonzero(items[1:] == 0) + 1
            items[sites] = items[self.left[self.starts[sites]]]
        return items

    @cached_property
    def _labels(self) -> Any:
        """The category that each node shows in a tree, or -1."""
        symbols = self.items.symbols[self.item_of]
        is_shown = (self.item_of > 0) & (self.symbols.kinds[symbols] == SHOWN)
        return np.where(is_shown, self.symbols.categories[symbols], -1)

    @cached_property
    def _brackets(self) -> Any:
        """For each node, a number for its category and span; 0 if it shows none."""
        begins, ends = self.items.begins[self.item_of], self.items.ends[self.item_of]
        base = int(self.items.ends.max()) + 1
        return np.where(self._labels < 0, 0, (self._labels.astype(np.int64) * base + begins) * base + ends)

    @cached_property
    def _term_brackets(self) -> list[int]:
        return self._brackets[self.node_of].tolist()  # type: ignore[no-any-return]

    def outline(self, terms: Sequence[int]) -> tuple[int, ...]:
        """Equal for two derivations just if they have the same tree, and far cheaper to make."""
        return tuple(filter(None, map(self._term_brackets.__getitem__, terms)))

    def least_risky(self, is_large: bool) -> list[int]:
        """The terms of the derivation with the most right brackets on average, less the wrong ones."""
        is_word = np.append(False, self.left[self.starts[1:-1]] == 0)
        starts, left, right, nodes, terms, times = unrolled(
            self.starts, self.left, self.right, np.where(is_word, -1, self._labels)
        )
        split = replace(
            self,
            item_of=self.item_of[nodes],
            starts=starts,
            left=left,
            right=right,
            scores=self.scores[terms],
        )
        flows, uses = np.eye(1, len(nodes), len(nodes) - 1)[0], self._inside[1][terms]
        split.run(passes.outside, flows, uses)
        is_word, brackets = is_word[nodes], self._brackets[nodes]
        _, places = np.unique(2 * (brackets * (times.max() + 1) + times) + is_word, return_inverse=True)
        expected = np.bincount(places, flows)[places]
        gains = np.where(
            self._labels[nodes] < 0, 0.0, np.where(is_word, 1e-9 * (expected - 1), 2 * expected - 1)
        )
        gains = np.where(split.scores > -np.inf, gains[split.node_of], -np.inf)
        circuit = Circuit(starts.tolist(), [], left.tolist(), right.tolist(), root=len(nodes) - 1)
        return list(terms[next(best_first(ScoredCircuit(circuit, gains.tolist(), is_large)))].tolist())

    def score_of(self, shape: Shape) -> float:
        """The log weight of all the derivations that have a tree over this sentence."""
        heights, chains = shape.numbered(self.symbols)
        spans = shape.spans()[self.items.begins[self.covered], self.items.ends[self.covered]]
        spans[0] = 0
        values = np.full((len(spans), chains.shape[1]), -math.inf)
        values[0, 0] = 0.0
        self.run(kernels.match, self.scores, self._labels, heights, spans, chains, values)
        return float(values[-1, heights[spans[-1]]])

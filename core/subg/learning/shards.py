"""The circuits of many sentences joined in flat arrays, with one sparse property matrix."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from subg.inference import kernels
from subg.inference.circuit import Circuit
from subg.learning.templates import Values

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]


@dataclass(frozen=True)
class Shard:
    """Its loss is the sum of `signs` times the log Z of `roots`: 1 for all parses, and -1 for the right ones."""

    starts: Integers
    left: Integers
    right: Integers
    matrix: sparse.csr_array
    """Shape (terms, properties)."""
    roots: Integers
    signs: Floats

    def loss_and_gradient(self, weights: Floats) -> tuple[float, Floats]:
        """Two sparse products and two kernel calls."""
        shape = self.starts, self.left, self.right
        values, shares = np.empty(len(self.starts) - 1), np.empty(len(self.left))
        kernels.compiled(kernels.inside)(*shape, self.matrix @ weights, values, shares)
        flows = np.zeros(len(values))
        np.add.at(flows, self.roots, self.signs)
        kernels.compiled(kernels.outside)(*shape, flows, shares)
        return float(values[self.roots] @ self.signs), self.matrix.T @ shares


class ShardBuilder:
    """`columns` numbers the properties, and is shared by the shards of a corpus."""

    def __init__(self, columns: dict[str, int]) -> None:
        self.columns = columns
        self._starts, self._left, self._right = array("i", [0]), array("i"), array("i")
        self._roots, self._signs = array("i"), array("d")
        self._term_ends, self._term_fragments = array("i", [0]), array("i")
        self._fragment_ends, self._properties, self._values = array("i", [0]), array("i"), array("d")

    def __len__(self) -> int:
        return len(self._left)

    def add(
        self,
        circuits: Sequence[tuple[Circuit, float]],
        fragments: Sequence[Hashable],
        values: Callable[[Hashable], Values],
    ) -> None:
        """Add the circuits of one sentence, which number their fragments alike, each with its sign."""
        first, columns = len(self._fragment_ends) - 1, self.columns
        for fragment in fragments:
            for name, value in values(fragment):
                self._properties.append(columns.setdefault(name, len(columns)))
                self._values.append(value)
            self._fragment_ends.append(len(self._values))
        for circuit, sign in circuits:
            nodes, terms = len(self._starts) - 1, len(self._left)
            self._starts.extend([terms + start for start in circuit.starts[1:]])
            self._left.extend([nodes + node for node in circuit.left])
            self._right.extend([nodes + node for node in circuit.right])
            self._roots.append(nodes + circuit.root)
            self._signs.append(sign)
            for label in circuit.label:
                self._term_fragments.extend([first + place for place in circuit.labels[label].fragments])
                self._term_ends.append(len(self._term_fragments))

    def build(self) -> Shard:
        """Call this once every property has its column."""
        count = len(self._fragment_ends) - 1
        uses = (np.ones(len(self._term_fragments)), np.array(self._term_fragments), np.array(self._term_ends))
        properties = (np.array(self._values), np.array(self._properties), np.array(self._fragment_ends))
        matrix = sparse.csr_array(uses, shape=(len(self), count)) @ sparse.csr_array(
            properties, shape=(count, len(self.columns))
        )
        starts, left, right, roots = (
            np.array(each, dtype=np.int32) for each in (self._starts, self._left, self._right, self._roots)
        )
        return Shard(starts, left, right, matrix, roots, np.array(self._signs))

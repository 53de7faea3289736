"""One circuit with its matrix multiplied out, for the work that looks at many properties apart."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from subg.inference import kernels
from subg.inference.forest import Forest
from subg.learning import passes
from subg.learning.encoding import Arrays, Floats, Integers, Places, flattened


class Expanded(NamedTuple):
    """Its methods give a value for each node, or for each term."""

    shape: tuple[Places, Places, Places]
    matrix: sparse.csr_array
    """A row for each term."""

    @classmethod
    def by_fragments(cls, forest: Forest) -> Expanded:
        """The root is the last node."""
        starts, left, right, ends, places = flattened(forest)
        return cls((starts, left, right), _ones(ends, places, len(forest.packed.fragments)))

    @classmethod
    def by_properties(cls, own: Arrays, columns: Integers, width: int) -> Expanded:
        """`columns` has the place of each entry in the matrix."""
        entries = sparse.csr_array((own.values, columns, np.arange(len(columns) + 1)), (len(columns), width))
        rows = _ones(own.row_ends, own.row_entries, len(columns)) @ entries
        shape = own.starts.copy(), own.left.copy(), own.right.copy()  # Read-only arrays are compiled apart.
        return cls(shape, _ones(own.term_ends, own.term_rows, rows.shape[0]) @ rows)

    @property
    def size(self) -> int:
        return len(self.shape[0]) - 1

    def inside(self, scores: Floats) -> tuple[Floats, Floats]:
        """Each node's log sum, and each term's share of its node."""
        values, shares = np.empty(self.size), np.empty(len(scores))
        kernels.compiled(kernels.inside)(*self.shape, scores, values, shares)
        return values, shares

    def uses(self, shares: Floats) -> Floats:
        """How often a parse of the last node uses each term, on average. This overwrites `shares`."""
        kernels.compiled(kernels.outside)(*self.shape, np.eye(1, self.size, self.size - 1)[0], shares)
        return shares

    def maxima(self, values: Floats) -> Floats:
        """For each column of the terms' values, the most that it comes to in one parse of each node."""
        best = np.empty((self.size, values.shape[1]))
        kernels.compiled(passes.maxima)(*self.shape, np.ascontiguousarray(values), best)
        return best


def _ones(ends: Places, members: Places, width: int) -> sparse.csr_array:
    entries = np.ones(len(members)), members.astype(np.int64), ends.astype(np.int64)
    return sparse.csr_array(entries, shape=(len(ends) - 1, width))

"""Circuits as numpy arrays with a sparse property matrix, and many of them joined into one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from subg.inference import kernels
from subg.inference.circuit import Circuit
from subg.learning import passes

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]


class Rows(NamedTuple):
    """A sparse matrix as bare arrays, which cost far less than scipy's to make for each sentence."""

    ends: Integers
    columns: Integers
    values: Floats

    @classmethod
    def of(cls, columns: Sequence[Sequence[int]], values: Sequence[Sequence[float]] | None = None) -> Rows:
        """Without values, each entry is 1."""
        flat = np.fromiter(chain.from_iterable(columns), np.int32)
        ends = np.cumsum([0, *map(len, columns)], dtype=np.int32)
        return cls(
            ends,
            flat,
            np.ones(len(flat)) if values is None else np.fromiter(chain.from_iterable(values), np.float64),
        )

    def summed(self, groups: Rows) -> Rows:
        """One row for each group of rows. An entry may then be repeated, which stands for the sum."""
        firsts = self.ends[groups.columns]
        lengths = self.ends[groups.columns + 1] - firsts
        ends = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
        picked = np.repeat(firsts - ends[:-1], lengths) + np.arange(ends[-1], dtype=np.int32)
        return Rows(ends[groups.ends], self.columns[picked], self.values[picked])


class Packed(NamedTuple):
    """One circuit, whose last node is its root, with a row of properties for each term."""

    starts: Integers
    left: Integers
    right: Integers
    rows: Rows

    @classmethod
    def of(cls, circuit: Circuit, fragment_rows: Rows) -> Packed:
        count = circuit.starts[circuit.root + 1]
        uses = Rows.of([circuit.labels[label].fragments for label in circuit.label[:count]])
        shape = circuit.starts[: circuit.root + 2], circuit.left[:count], circuit.right[:count]
        starts, left, right = (np.array(each, dtype=np.int32) for each in shape)
        return cls(starts, left, right, fragment_rows.summed(uses))

    @classmethod
    def listing(cls, rows: Rows) -> Packed:
        """The circuit with one parse for each row."""
        count = len(rows.ends) - 1
        return cls(
            np.array([0, 0, count], np.int32), np.zeros(count, np.int32), np.zeros(count, np.int32), rows
        )


@dataclass(frozen=True)
class Shard:
    starts: Integers
    left: Integers
    right: Integers
    matrix: sparse.csr_array
    """Shape (terms, properties)."""
    roots: Integers

    @classmethod
    def join(cls, circuits: Sequence[Packed], places: Integers, width: int) -> Shard:
        """`places` gives each column of the circuits its place in the matrix, or -1 to leave it out."""
        nodes = np.cumsum([0, *(len(each.starts) - 1 for each in circuits)], dtype=np.int32)
        terms = np.cumsum([0, *(len(each.left) for each in circuits)], dtype=np.int32)
        shifts = np.repeat(nodes[:-1], np.diff(terms))
        left, right = (np.concatenate([each[side] for each in circuits]) + shifts for side in (1, 2))
        columns = places[np.concatenate([each.rows.columns for each in circuits])]
        values = np.concatenate([each.rows.values for each in circuits]) * (columns >= 0)
        entries = values, np.maximum(columns, 0), _offsets([each.rows.ends for each in circuits])
        matrix = sparse.csr_array(entries, shape=(len(left), max(width, 1)))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return cls(
            _offsets([each.starts for each in circuits]),
            left,
            right,
            matrix[:, :width] if not width else matrix,
            nodes[1:] - 1,
        )

    @property
    def shape(self) -> tuple[Integers, Integers, Integers]:
        return self.starts, self.left, self.right

    def inside(self, scores: Floats) -> tuple[Floats, Floats]:
        """The log Z of each circuit, and each term's share of its node."""
        values, shares = np.empty(len(self.starts) - 1), np.empty(len(self.left))
        kernels.compiled(kernels.inside)(*self.shape, scores, values, shares)
        return values[self.roots], shares

    def uses(self, shares: Floats, signs: Floats) -> Floats:
        """How often each term is used, on average, times the sign of its circuit. This overwrites `shares`."""
        flows = np.zeros(len(self.starts) - 1)
        flows[self.roots] = signs
        kernels.compiled(kernels.outside)(*self.shape, flows, shares)
        return shares

    def loss_and_gradient(self, weights: Floats) -> tuple[float, Floats]:
        """The circuits must come in pairs: all the parses of a sentence, and then its right ones."""
        signs = np.tile([1.0, -1.0], len(self.roots) // 2)
        log_z, shares = self.inside(self.matrix @ weights)
        return float(np.sum(log_z * signs)), self.matrix.T @ self.uses(shares, signs)

    def best(self, scores: Floats) -> tuple[Floats, Floats]:
        """The best score of each circuit, and the logarithm of the number of parses that have it."""
        best, counts = np.empty(len(self.starts) - 1), np.empty(len(self.starts) - 1)
        kernels.compiled(passes.ties)(*self.shape, scores, best, counts)
        return best[self.roots], counts[self.roots]

    def circuit_of_each_term(self) -> Integers:
        ends = self.starts[self.roots + 1]
        return np.repeat(np.arange(len(ends), dtype=np.int32), np.diff(ends, prepend=0))


def _offsets(parts: Sequence[Integers]) -> Integers:
    """Join arrays of offsets that each begin with zero."""
    totals = np.cumsum([0, *(each[-1] for each in parts)], dtype=np.int32)
    shifts = np.repeat(totals[:-1], [len(each) - 1 for each in parts])
    return np.concatenate([np.zeros(1, np.int32), np.concatenate([each[1:] for each in parts]) + shifts])

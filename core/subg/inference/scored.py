"""A circuit under one set of weights."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from functools import cached_property

from subg.inference import kernels
from subg.inference.circuit import ZERO, Circuit

# Below this many terms, plain Python finishes before numba has been imported.
COMPILE_ABOVE = 400_000


class ScoredCircuit:
    """Runs each pass at most once. `scores` are the log weights of the terms."""

    def __init__(self, circuit: Circuit, scores: list[float], is_large: bool = False) -> None:
        self.circuit = circuit
        self.scores = scores
        self._compiles = is_large or len(scores) > COMPILE_ABOVE

    def _run(self, kernel: Callable[..., None], *columns: list[float]) -> list[list[float]]:
        """Run a kernel over the circuit and these columns, and return the columns."""
        if not self._compiles:
            kernel(self.circuit.starts, self.circuit.left, self.circuit.right, *columns)
            return list(columns)
        import numpy as np

        arrays = [np.array(column, dtype=np.float64) for column in columns]
        kernels.compiled(kernel)(*self._shape, *arrays)
        return [array.tolist() for array in arrays]

    @cached_property
    def _shape(self) -> list[kernels.Array]:
        import numpy as np

        return [
            np.array(each, np.int32) for each in (self.circuit.starts, self.circuit.left, self.circuit.right)
        ]

    @cached_property
    def _inside(self) -> list[list[float]]:
        return self._run(kernels.inside, self.scores, [0.0] * self.circuit.size, [0.0] * len(self.scores))[1:]

    @property
    def log_z(self) -> float:
        return -math.inf if self.circuit.root == ZERO else self._inside[0][self.circuit.root]

    @cached_property
    def best_scores(self) -> list[float]:
        return self._run(kernels.viterbi, self.scores, [0.0] * self.circuit.size)[1]

    @cached_property
    def expectations(self) -> list[float]:
        """How often a derivation uses each term, on average."""
        flows = [0.0] * self.circuit.size
        flows[self.circuit.root] = 1.0
        return self._run(kernels.outside, flows, list(self._inside[1]))[1]

    def sample(self, generator: random.Random) -> list[int]:
        """The terms of one derivation, drawn from the top down in proportion to inside weights."""
        circuit, shares = self.circuit, self._inside[1]
        terms, stack = [], [circuit.root]
        while stack:
            if options := circuit.terms(stack.pop()):
                weights = shares[options.start : options.stop]
                terms.append(generator.choices(options, weights)[0] if len(options) > 1 else options.start)
                stack += circuit.right[terms[-1]], circuit.left[terms[-1]]
        return terms

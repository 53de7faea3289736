"""The passes over a circuit, written once as plain functions over flat arrays.

numba compiles them for training and for large forests. Small forests run the same code uncompiled,
which spares a short parse the import of numba. Scores and values are natural logarithms.

Shapes: `starts` is (nodes + 1,); `values` and `flows` are (nodes,); all others are (terms,).
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

Array = Any
"""A list when uncompiled, and a numpy array when compiled."""

_Kernel = TypeVar("_Kernel", bound=Callable[..., None])


def inside(starts: Array, left: Array, right: Array, scores: Array, values: Array, shares: Array) -> None:
    """Fill `values` with each node's log sum, and `shares` with each term's part of its node's sum."""
    for node in range(len(starts) - 1):
        first, last = starts[node], starts[node + 1]
        if first == last:
            values[node] = 0.0
            continue
        peak = -math.inf
        for term in range(first, last):
            shares[term] = scores[term] + values[left[term]] + values[right[term]]
            peak = max(peak, shares[term])
        if peak == -math.inf or last == first + 1:
            values[node] = peak
            for term in range(first, last):
                shares[term] = 0.0 if peak == -math.inf else 1.0
            continue
        total = 0.0
        for term in range(first, last):
            shares[term] = math.exp(shares[term] - peak)
            total += shares[term]
        for term in range(first, last):
            shares[term] /= total
        values[node] = peak + math.log(total)


def outside(starts: Array, left: Array, right: Array, flows: Array, shares: Array) -> None:
    """Turn `shares` into the expected number of uses of each term. `flows` starts as the roots' weights."""
    for node in range(len(starts) - 2, -1, -1):
        flow = flows[node]
        for term in range(starts[node], starts[node + 1]):
            shares[term] *= flow
            flows[left[term]] += shares[term]
            flows[right[term]] += shares[term]


def viterbi(starts: Array, left: Array, right: Array, scores: Array, values: Array) -> None:
    """Fill `values` with the score of each node's best derivation."""
    for node in range(len(starts) - 1):
        peak = 0.0 if starts[node] == starts[node + 1] else -math.inf
        for term in range(starts[node], starts[node + 1]):
            peak = max(peak, scores[term] + values[left[term]] + values[right[term]])
        values[node] = peak


@functools.cache
def _jit(kernel: Callable[..., None]) -> Any:
    from subg.support.jit import jit

    return jit(kernel)


def compiled(kernel: _Kernel) -> _Kernel:
    """The kernel as machine code. It releases the interpreter lock, so threads can run it side by side."""
    return cast(_Kernel, _jit(kernel))

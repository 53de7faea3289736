"""Copying the parts of unary chains in which a bracket comes again, so that each node knows which time it is.

`subg.inference.repeats` does this for any circuit, but visits every term. Here no phrase is empty, so a bracket
can repeat only down a chain of terms with one factor, and the rest of the circuit need not be looked at.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from subg.support.limits import check_time


class Unrolled(NamedTuple):
    """A circuit with the same derivations as another."""

    starts: Any
    left: Any
    right: Any
    nodes: Any
    """For each node, that of the other circuit."""
    terms: Any
    """The same for each term."""
    times: Any
    """For each node, how often its category occurs above it over the same words."""


def unrolled(starts: Any, left: Any, right: Any, categories: Any) -> Unrolled:
    """`categories` has that of each node's phrase, or -1. Node 0 has none."""
    size, owners = len(categories), np.repeat(np.arange(len(categories)), np.diff(starts))
    distinct, places = np.unique(categories, return_inverse=True)
    bits = np.array([1 << n >> 1 for n in range(len(distinct))], np.int64 if len(distinct) < 64 else object)[
        places
    ]
    unary = np.flatnonzero((right == 0) & (left > 0))
    within, before = bits.copy(), np.zeros_like(bits)
    while (within != before).any():
        before = within.copy()
        np.bitwise_or.at(within, owners[unary], before[left[unary]])
    own, below, bounds, firsts, seconds = (each.tolist() for each in (bits, within, starts, left, right))
    numbers: dict[tuple[int, tuple[int, ...]], int] = {}
    copies: list[tuple[int, tuple[int, ...]]] = []

    def copy(node: int, above: tuple[int, ...]) -> int:
        """The node under these categories, of which only those that can come again matter."""
        if not (above := tuple([each for each in above if each & below[node]])):
            return node
        if (node, above) not in numbers:
            numbers[node, above] = size + len(copies)
            copies.append((node, above))
        return numbers[node, above]

    terms = list(range(len(left)))
    led = firsts.copy()
    for term in unary[bits[owners[unary]] & within[left[unary]] != 0].tolist():
        led[term] = copy(firsts[term], (own[owners[term]],))
    for node, above in copies:  # The list grows meanwhile.
        check_time()
        chain, span = tuple(sorted((*above, own[node]))), range(bounds[node], bounds[node + 1])
        terms += span
        led += [firsts[term] if seconds[term] else copy(firsts[term], chain) for term in span]

    nodes = np.array([*range(size), *(node for node, _ in copies)])
    times = np.array([0] * size + [above.count(own[node]) for node, above in copies])
    # A copy goes just after its original, which keeps every node after those that it uses.
    order, lengths = np.argsort(nodes, kind="stable"), np.diff(starts)[nodes]
    moved = np.argsort(order).astype(np.int32)
    term_order = np.argsort(np.repeat(moved, lengths), kind="stable")
    origins = np.array(terms)[term_order]
    ends = np.append(0, np.cumsum(lengths[order])).astype(np.int32)
    return Unrolled(
        ends, moved[np.array(led)[term_order]], moved[right[origins]], nodes[order], origins, times[order]
    )

"""Kernels over some sentences of a block. They finish one sentence at a time, which fits the processor's cache.

`bounds` is (sentences + 1, arrays), and `roots` is (sentences, 3). Weights go by the block's names.
numba renews their machine code only when this file changes, so touch it after changing a pass that they call.
"""

from __future__ import annotations

import numpy as np
from numba.extending import register_jitable

from subg.inference.kernels import Array, inside, outside
from subg.learning.encoding import Arrays
from subg.learning.passes import deviations, ties

_DRAWS = 4


def _sentence(block: Arrays, bounds: Array, number: int) -> Arrays:
    a, b = bounds[number], bounds[number + 1]
    return Arrays(
        block.starts[a[0] : b[0]],
        block.left[a[1] : b[1]],
        block.right[a[2] : b[2]],
        block.term_ends[a[3] : b[3]],
        block.term_rows[a[4] : b[4]],
        block.row_ends[a[5] : b[5]],
        block.row_entries[a[6] : b[6]],
        block.offsets[a[7] : b[7]],
        block.properties[a[8] : b[8]],
        block.values[a[9] : b[9]],
    )


def _sums(ends: Array, members: Array, values: Array) -> Array:
    """The product of a matrix of ones with a vector."""
    sums = np.empty(len(ends) - 1)
    for group in range(len(sums)):
        total = 0.0
        for place in range(np.uint64(ends[group]), np.uint64(ends[group + 1])):
            total += values[members[place]]
        sums[group] = total
    return sums


def _spread(ends: Array, members: Array, amounts: Array, size: int) -> Array:
    """The same with the matrix transposed."""
    totals = np.zeros(size)
    for group in range(len(amounts)):
        amount = amounts[group]
        for place in range(np.uint64(ends[group]), np.uint64(ends[group + 1])):
            totals[members[place]] += amount
    return totals


def _scores(own: Arrays, weights: Array, offsets: float) -> Array:
    entries = np.empty(len(own.values))
    for entry in range(len(entries)):
        entries[entry] = weights[own.properties[entry]] * own.values[entry]
    rows = _sums(own.row_ends, own.row_entries, entries)
    for row in range(len(rows)):
        rows[row] += offsets * own.offsets[row]
    return _sums(own.term_ends, own.term_rows, rows)


def _uses(own: Arrays, weights: Array, flows: Array) -> tuple[Array, Array]:
    """Each node's log sum, and how often each entry is used. `flows` starts as the roots' weights."""
    values, shares = np.empty(len(flows)), np.empty(len(own.left))
    inside(own.starts, own.left, own.right, _scores(own, weights, 1.0), values, shares)
    outside(own.starts, own.left, own.right, flows, shares)
    rows = _spread(own.term_ends, own.term_rows, shares, len(own.row_ends) - 1)
    return values, _spread(own.row_ends, own.row_entries, rows, len(own.values))


def gradients(
    block: Arrays,
    bounds: Array,
    roots: Array,
    numbers: Array,
    weights: Array,
    masses: Array,
    pull: float,
    losses: Array,
    gradient: Array,
) -> None:
    for place in range(len(numbers)):
        own = _sentence(block, bounds, numbers[place])
        every, target = roots[numbers[place], 0], roots[numbers[place], 2]
        flows = np.zeros(len(own.starts) - 1)
        flows[every] = masses[place]
        flows[target] -= pull
        values, uses = _uses(own, weights, flows)
        losses[place] = values[every] - values[target]
        for entry in range(len(uses)):
            gradient[own.properties[entry]] += uses[entry] * own.values[entry]


def log_sums(
    block: Arrays, bounds: Array, roots: Array, numbers: Array, weights: Array, found: Array
) -> None:
    for place in range(len(numbers)):
        own = _sentence(block, bounds, numbers[place])
        values, shares = np.empty(len(own.starts) - 1), np.empty(len(own.left))
        inside(own.starts, own.left, own.right, _scores(own, weights, 1.0), values, shares)
        found[place] = values[roots[numbers[place], 0]]


def variances(
    block: Arrays,
    bounds: Array,
    roots: Array,
    numbers: Array,
    weights: Array,
    masses: Array,
    noise: Array,
    seed: int,
    found: Array,
) -> None:
    """Each draw gives every property a deviation, whose square has the property's variance as its mean."""
    sums, sizes = np.zeros(len(found)), np.zeros(len(found))
    for place in range(len(numbers)):
        own = _sentence(block, bounds, numbers[place])
        size, terms = len(own.starts) - 1, len(own.left)
        shares, amounts = np.empty(terms), np.empty(terms)
        inside(own.starts, own.left, own.right, _scores(own, weights, 1.0), np.empty(size), shares)
        for draw in range(_DRAWS):
            flows, first = np.zeros(size), 7919 * (_DRAWS * (seed + place) + draw)
            flows[roots[numbers[place], 0]] = masses[place]
            deviations(own.starts, own.left, own.right, shares, noise, first, flows, np.zeros(size), amounts)
            rows = _spread(own.term_ends, own.term_rows, amounts, len(own.row_ends) - 1)
            entries = _spread(own.row_ends, own.row_entries, rows, len(own.values))
            for entry in range(len(entries)):
                sums[own.properties[entry]] += entries[entry] * own.values[entry]
                sizes[own.properties[entry]] += abs(own.values[entry])
            for name in own.properties:
                # Less than this is rounding, in a property that all the parses share.
                if abs(sums[name]) > 1e-13 * sizes[name]:
                    found[name] += sums[name] * sums[name] / _DRAWS
                sums[name] = sizes[name] = 0.0


def expectations(
    block: Arrays, bounds: Array, roots: Array, numbers: Array, weights: Array, root: int, found: Array
) -> None:
    done = 0
    for number in numbers:
        own = _sentence(block, bounds, number)
        flows = np.zeros(len(own.starts) - 1)
        flows[roots[number, root]] = 1.0
        uses = _uses(own, weights, flows)[1]
        for entry in range(len(uses)):
            found[done + entry] = uses[entry] * own.values[entry]
        done += len(uses)


def summaries(
    block: Arrays, bounds: Array, roots: Array, numbers: Array, weights: Array, offsets: float, found: Array
) -> None:
    """Fill `found` with each root's log Z, its best score, and the log of how many parses tie for that."""
    for place in range(len(numbers)):
        own = _sentence(block, bounds, numbers[place])
        scores, size = _scores(own, weights, offsets), len(own.starts) - 1
        values, best, counts = np.empty(size), np.empty(size), np.empty(size)
        inside(own.starts, own.left, own.right, scores, values, np.empty(len(scores)))
        ties(own.starts, own.left, own.right, scores, best, counts)
        for root in range(roots.shape[1]):
            node = roots[numbers[place], root]
            if node >= 0:
                found[0, root, place] = values[node]
                found[1, root, place] = best[node]
                found[2, root, place] = counts[node]


for _called in (inside, outside, deviations, ties, _sentence, _sums, _spread, _scores, _uses):
    register_jitable(_called)

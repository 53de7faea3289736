"""Kernels that only learning needs. Shapes are as in `subg.inference.kernels`."""

from __future__ import annotations

import math

from subg.inference.kernels import Array

TIE, TIE_SHARE = 1e-9, 1e-13
"""Two scores tie if they differ by no more than the first, plus this share of their size, as rounding makes them."""


def ties(starts: Array, left: Array, right: Array, scores: Array, best: Array, counts: Array) -> None:
    """Fill `best` with each node's best score, and `counts` with the logarithm of how many derivations reach it."""
    for node in range(len(starts) - 1):
        peak, count = (0.0, 0.0) if starts[node] == starts[node + 1] else (-math.inf, -math.inf)
        for term in range(starts[node], starts[node + 1]):
            score = scores[term] + best[left[term]] + best[right[term]]
            more = counts[left[term]] + counts[right[term]]
            if abs(score - peak) <= TIE + TIE_SHARE * min(abs(score), abs(peak)):
                count = max(count, more) + math.log1p(math.exp(-abs(count - more)))
            elif score > peak:
                peak, count = score, more
        best[node], counts[node] = peak, count


def deviations(
    starts: Array,
    left: Array,
    right: Array,
    shares: Array,
    noise: Array,
    first: int,
    flows: Array,
    carried: Array,
    amounts: Array,
) -> None:
    """Fill `amounts` so that any sum over terms, weighted by them, has mean zero and the variance it has in a parse.

    By the law of total variance, that variance adds up over nodes: each gives its flow times the variance of
    its terms' means. So each node weighs its terms by centred noise, and an outside pass carries that down.
    `flows` starts as the root's weight, and `carried` as zeros.
    """
    for node in range(len(starts) - 2, -1, -1):
        total, is_choice = 0.0, starts[node + 1] > starts[node] + 1
        for term in range(starts[node], starts[node + 1]):
            drawn = noise[(first + term) % len(noise)] if is_choice else 0.0
            amounts[term] = drawn * math.sqrt(flows[node] * shares[term])
            total += amounts[term]
        for term in range(starts[node], starts[node + 1]):
            amounts[term] += (carried[node] - total) * shares[term]
            for child in (left[term], right[term]):
                flows[child] += flows[node] * shares[term]
                carried[child] += amounts[term]


def maxima(starts: Array, left: Array, right: Array, values: Array, best: Array) -> None:
    """Viterbi for many properties at once: `values` is (terms, properties), and `best` (nodes, properties)."""
    for node in range(len(starts) - 1):
        best[node] = 0.0 if starts[node] == starts[node + 1] else -math.inf
        for term in range(starts[node], starts[node + 1]):
            for each in range(values.shape[1]):
                best[node, each] = max(
                    best[node, each], values[term, each] + best[left[term], each] + best[right[term], each]
                )


def weighted_uses(
    starts: Array,
    left: Array,
    right: Array,
    shares: Array,
    gains: Array,
    flows: Array,
    means: Array,
    carried: Array,
) -> None:
    """Turn `gains` into the expectation of each term's uses times the parse's total gain.

    `shares` come from `inside`. `flows` starts as one at the root; `means` and `carried` start as zeros.
    """
    for node in range(len(starts) - 1):
        for term in range(starts[node], starts[node + 1]):
            gains[term] += means[left[term]] + means[right[term]]
            means[node] += shares[term] * gains[term]
    for node in range(len(starts) - 2, -1, -1):
        for term in range(starts[node], starts[node + 1]):
            uses = flows[node] * shares[term]
            gains[term] = uses * gains[term] + carried[node] * shares[term]
            for child in (left[term], right[term]):
                flows[child] += uses
                carried[child] += gains[term] - uses * means[child]

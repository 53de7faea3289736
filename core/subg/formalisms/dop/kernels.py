"""The loops of the chart, as plain functions over flat arrays.

Like those of `subg.inference.kernels`, they are compiled for large work and run as they are for small.
None allocates. One that runs out of room sets `used[0]` to FULL, and is run again with more.

A *cell* is a span. The cells of width `w` begin at `firsts[w]`, and go from left to right.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from subg.formalisms.dop.tables import SITE, UNARY
from subg.inference.kernels import Array, compiled

FULL = -1

# Below this many steps, plain Python finishes before numba has been imported.
COMPILE_ABOVE = 200_000

# The coarse pass only guides pruning, so nothing that is possible may underflow to zero in it.
TINY = 1e-30


def runner(kernel: Callable[..., None], steps: int) -> Callable[..., None]:
    return compiled(kernel) if steps > COMPILE_ABOVE else kernel


def fill(
    firsts: Array,
    binary: Any,
    unary: Any,
    values: Array,
    scales: Array,
    active: Array,
    ends: Array,
    row: Array,
) -> None:
    """The inside pass of the coarse grammar. An inside weight is `values[cell, symbol] × exp(scales[cell])`.

    `values` begins with the words' weights, and `row` with zeros. `unary` rules go by mother.
    `binary` ones go by second daughter: `ranges[second]` bounds those whose first daughter can be one word,
    and then those whose first daughter can be more. `active[ends[cell]:ends[cell + 1]]` become the symbols
    of a cell that can be a second daughter.
    """
    ranges, mothers, daughters, weights = binary
    unary_mothers, unary_daughters, unary_weights = unary
    length, size = len(firsts) - 2, 0
    for width in range(1, length + 1):
        for start in range(length - width + 1):
            cell = firsts[width] + start
            base = 0.0 if width == 1 else -math.inf
            for symbol in range(len(row) if width == 1 else 0):
                row[symbol] = values[cell, symbol]
            for split in range(1, width):
                base = max(
                    base, scales[firsts[split] + start] + scales[firsts[width - split] + start + split]
                )
            for split in range(1, width):
                left, right = firsts[split] + start, firsts[width - split] + start + split
                if scales[left] + scales[right] == -math.inf:
                    continue
                factor = max(math.exp(scales[left] + scales[right] - base), TINY)
                lefts, column = values[left], 0 if split == 1 else 2
                for place in range(ends[right], ends[right + 1]):
                    second = active[place]
                    value = factor * float(values[right, second])
                    for rule in range(ranges[second, column], ranges[second, column + 1]):
                        row[mothers[rule]] += weights[rule] * value * lefts[daughters[rule]]
            for rule in range(len(unary_mothers)):
                if row[unary_daughters[rule]] > 0.0:
                    row[unary_mothers[rule]] += max(unary_weights[rule] * row[unary_daughters[rule]], 1e-300)
            # The symbols that were built are gathered first, without a branch that would often be mispredicted.
            first, last, total = size, size, 0.0
            for symbol in range(len(row)):
                active[last] = symbol
                last += int(row[symbol] > 0.0)
            for place in range(first, last):
                total += row[active[place]]
            scales[cell] = base + math.log(total) if total > 0.0 else -math.inf
            for place in range(first, last):
                built = active[place]
                values[cell, built], row[built] = max(row[built] / total, TINY), 0.0
                active[size] = built
                size += int(ranges[built, 0] < ranges[built, 3])
            ends[cell + 1] = size


def select(
    firsts: Array,
    rules: Any,
    leaves: Array,
    values: Array,
    scales: Array,
    flows: Array,
    scratch: Any,
    threshold: float,
    edges: Array,
    used: Array,
) -> None:
    """From the top down, list the edges whose posterior probability reaches the threshold.

    `flows` begins with the posteriors of the roots. Whatever is reached keeps at least its best edge.
    An edge is a production, and its mother and daughters as `cell × symbols + symbol`, or -1.
    `leaves[start, symbol]` is a lexical production, or -1. `used[1]` counts the edges that were dropped.
    """
    by_mother, until, productions, weights = rules
    is_reached, factors = scratch
    length, symbols = len(firsts) - 2, values.shape[1]
    size = dropped = 0
    for width in range(length, 0, -1):
        for start in range(length - width, -1, -1):
            cell = firsts[width] + start
            if width < length and not is_reached[cell]:
                continue
            for split in range(1, width):
                scale = scales[firsts[split] + start] + scales[firsts[width - split] + start + split]
                factors[split] = math.exp(min(scale - scales[cell], 500.0))
            for mother in range(symbols - 1, -1, -1):
                if flows[cell, mother] == 0.0:
                    continue
                if size + 1 + (until[mother] - by_mother[mother]) * width > len(edges):
                    used[0] = FULL
                    return
                before, flow = size, float(flows[cell, mother]) / float(values[cell, mother])
                if width == 1 and leaves[start, mother] >= 0:
                    edges[size, 0], edges[size, 1] = leaves[start, mother], cell * symbols + mother
                    edges[size, 2] = edges[size, 3] = -1
                    size += 1
                # If the first turn keeps nothing, the second settles for the best share that it saw.
                least, best, found = threshold, 0.0, 0
                for _ in range(2):
                    found = size - before
                    for rule in range(by_mother[mother], until[mother]):
                        first, second = productions[rule, 1], productions[rule, 2]
                        for split in range(width if second == UNARY else 1, width + (second == UNARY)):
                            left = right = firsts[split] + start
                            if values[left, first] == 0.0:
                                continue
                            share = weights[rule] * flow * values[left, first]
                            if second != UNARY:
                                right = firsts[width - split] + start + split
                                if values[right, second] == 0.0:
                                    continue
                                share *= factors[split] * values[right, second]
                            share = min(max(share, TINY), 1.0)
                            best, found = max(best, share), found + 1
                            if share >= least:
                                flows[left, first] += share
                                is_reached[left] = is_reached[right] = True
                                edges[size, 0], edges[size, 1] = rule, cell * symbols + mother
                                edges[size, 2], edges[size, 3] = left * symbols + first, -1
                                if second != UNARY:
                                    flows[right, second] += share
                                    edges[size, 3] = right * symbols + second
                                size += 1
                    if size > before:
                        break
                    least = best
                dropped += found - (size - before)
    used[0], used[1] = size, dropped


def derive(
    items: Any, edges: Any, grammar: Any, reduced: bool, slots: Array, sites: Array, circuit: Any, used: Array
) -> None:
    """Write the circuit of all the derivations that run along the coarse edges.

    An *item* is a symbol over a span, and item 0 stands for no daughter. A grammar node that matches at an item
    becomes the circuit node `slots[offsets[item] + node]`, with a term for each edge. `sites[item]` sums the
    elementary trees there, in terms whose `origins` are -1. `used` gets the numbers of terms and nodes.
    """
    by_item, offsets = items
    productions, lefts, rights, bonuses = edges
    by_production, nodes, weights = grammar
    starts, left, right, scores, origins = circuit
    size, count = 0, 1
    for item in range(1, len(offsets)):
        edge = by_item[item]
        while edge < by_item[item + 1]:
            production, first = productions[edge], edge
            while edge < by_item[item + 1] and productions[edge] == production:
                edge += 1
            for node in range(by_production[production], by_production[production + 1]):
                if size + 4 * (edge - first) > len(left):
                    used[0] = FULL
                    return
                one, other = nodes[node, 1], nodes[node, 2]
                for each in range(first, edge):
                    kept_left = 0 if one == SITE else slots[offsets[lefts[each]] + one]
                    cut_left = sites[lefts[each]] if one == SITE or reduced else -1
                    if kept_left == 0 and cut_left < 0:
                        continue
                    kept_right = 0 if other == SITE else slots[offsets[rights[each]] + other]
                    cut_right = sites[rights[each]] if other == SITE or reduced else -1
                    if kept_right == 0 and cut_right < 0:
                        continue
                    for way in range(4):
                        a = cut_left if way & 1 else kept_left if kept_left else -1
                        b = cut_right if way & 2 else kept_right if kept_right else -1
                        if a >= 0 and b >= 0:
                            left[size], right[size], scores[size], origins[size] = a, b, bonuses[each], each
                            size += 1
                if size > starts[count]:
                    slots[offsets[item] + node] = count
                    count += 1
                    starts[count] = size
        for edge in range(by_item[item], by_item[item + 1]):
            if edge > by_item[item] and productions[edge] == productions[edge - 1]:
                continue
            for node in range(by_production[productions[edge]], by_production[productions[edge] + 1]):
                if slots[offsets[item] + node] and not math.isnan(weights[node]):
                    if size == len(left):
                        used[0] = FULL
                        return
                    left[size], right[size] = slots[offsets[item] + node], 0
                    scores[size], origins[size] = weights[node], -1
                    size += 1
        if size > starts[count]:
            sites[item] = count
            count += 1
            starts[count] = size
    used[0], used[1] = size, count


def mark(
    starts: Array,
    left: Array,
    right: Array,
    uses: Array,
    threshold: float,
    nodes: Array,
    terms: Array,
    used: Array,
) -> None:
    """Mark what the root reaches through terms whose `uses` reach the threshold, or are their node's most.

    `used[0]` counts the terms that were dropped.
    """
    nodes[0] = nodes[len(nodes) - 1] = True
    for node in range(len(nodes) - 1, 0, -1):
        if nodes[node]:
            best = 0.0
            for term in range(starts[node], starts[node + 1]):
                best = max(best, uses[term])
            for term in range(starts[node], starts[node + 1]):
                if uses[term] >= min(best, threshold):
                    terms[term] = nodes[left[term]] = nodes[right[term]] = True
                else:
                    used[0] += 1


def match(
    starts: Array,
    left: Array,
    right: Array,
    scores: Array,
    labels: Array,
    heights: Array,
    spans: Array,
    chains: Array,
    values: Array,
) -> None:
    """The inside pass over the derivations of one tree.

    `chains[span]` are the tree's categories over a span, from the lowest up, and `heights[span]` says how many.
    A node shows the category `labels[node]`, or -1, over `spans[node]`, which is -1 if it crosses the tree.
    `values[node, height]` sums the derivations that agree with the tree up to that height of their own span.
    """
    for node in range(1, len(starts) - 1):
        span = spans[node]
        if span < 0:
            continue
        for term in range(starts[node], starts[node + 1]):
            one, other = left[term], right[term]
            if spans[one] < 0 or spans[other] < 0:
                continue
            is_unary = one != 0 and other == 0
            for height in range(heights[span] + 1 if is_unary else 1):
                score = scores[term] + values[one, height if is_unary else heights[spans[one]]]
                score += values[other, heights[spans[other]]]
                if score == -math.inf or (labels[node] >= 0 and chains[span, height] != labels[node]):
                    continue
                above = height + (labels[node] >= 0)
                peak = max(score, values[node, above])
                values[node, above] = peak + math.log1p(math.exp(min(score, values[node, above]) - peak))

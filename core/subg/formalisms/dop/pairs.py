"""One pair of treebank nodes for each recurring subtree, found without comparing all pairs.

A search grows a subtree from its root, breadth first, and carries the nodes at which it occurs. At each
daughter it either takes a production that several of them share, or cuts. A *witness* is a pair of those
nodes that differ at every cut so far, and in their mothers. A branch without one is left, so each branch
ends in a subtree that is the largest which its witness has in common.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from subg.formalisms.dop.binarizing import Treebank
from subg.formalisms.dop.kernels import FULL, runner
from subg.formalisms.dop.tables import SITE, Ints
from subg.inference.kernels import Array


def witnesses(treebank: Treebank, by_production: Ints, places: Ints, steps: int) -> Ints:
    """(subtrees, 2): the earliest pair of nodes that gives each. `places` has the nodes by production."""
    nodes = treebank.nodes
    # Where two nodes are the same daughter of the same production, their mothers have a larger one in common.
    contexts = -1 - np.arange(len(nodes))
    for side in (1, 2):
        mothers = np.flatnonzero(nodes[:, side] != SITE)
        contexts[nodes[mothers, side]] = 2 * nodes[mothers, 0] + side
    sizes = [0] * (len(nodes) + 1)  # The last is that of SITE.
    for place, (first, second) in enumerate(zip(nodes[:, 1].tolist(), nodes[:, 2].tolist(), strict=True)):
        sizes[place] = 1 + sizes[first] + sizes[second]
    # One production is searched at a time, so the nodes of different ones share their cells.
    ends = np.concatenate([[0], np.cumsum(np.array(sizes)[places] + 2)])
    offsets = np.zeros(len(nodes), np.int64)
    offsets[places] = ends[:-1] - ends[by_production[nodes[places, 0]]]
    cells, most = int(np.diff(ends[by_production]).max()), int(np.diff(by_production).max())
    work = (
        *(np.zeros(size, np.int32) for size in (cells, cells, cells, most, most, len(by_production))),
        np.zeros((most + 2 * max(sizes) + 2, 9), np.int64),
    )
    room, used = len(nodes), np.array([FULL])
    while used[0] == FULL:
        pairs = np.zeros((room, 2), np.int32)
        runner(_search, steps)(
            nodes, treebank.is_site, by_production, places, contexts, offsets, work, pairs, used
        )
        room *= 4
    return pairs[: used[0]]


def _search(
    treebank: Array,
    is_site: Array,
    by_production: Array,
    places: Array,
    contexts: Array,
    offsets: Array,
    work: Any,
    pairs: Array,
    used: Array,
) -> None:
    """A kernel. From a node's offset, `taken` has what the subtree covers there, and `cuts` what its cuts meet.

    A branch on the `stack` has its nodes, in order, as a range of `lists`; where the free part of `lists`
    begins; how many nodes it has taken and how many cuts it has made; the daughter to decide next, counting
    two for each node taken; whether its last step was a cut; and the witness of the branch that it left.
    """
    taken, cuts, lists, unlike, seen, tally, stack = work
    size = 0
    for production in range(len(by_production) - 1):
        first, count = by_production[production], by_production[production + 1] - by_production[production]
        if count < 2 or not is_site[places[first]]:
            continue
        for each in range(count):
            node = places[first + each]
            lists[each], taken[offsets[node]], cuts[offsets[node]] = node, node, contexts[node]
        stack[0] = 0, count, count, 1, 1, 0, 0, SITE, SITE
        height = 1
        while height:
            height -= 1
            low, high, free, rows, columns, step, was_cut, one, other = stack[height]
            kept = 0
            for node in lists[low:high] if step else lists[:0]:
                below = treebank[taken[offsets[node] + (step - 1) // 2], 1 + (step - 1) % 2]
                if was_cut:
                    cuts[offsets[node] + columns - 1] = treebank[below, 0]
                else:
                    taken[offsets[node] + rows - 1] = below
                kept += (node == one) + (node == other)
            if kept < 2 or (
                was_cut and cuts[offsets[one] + columns - 1] == cuts[offsets[other] + columns - 1]
            ):
                # No earlier node can be in a witness. And if most nodes meet the same `value` at one cut,
                # which is the usual cause of failure, each need only be tried with the few `unlike` it.
                earliest, other, column, value, few = one, SITE, -1, 0, high - low
                for place in range(low, high - 1):
                    one = lists[place]
                    if one < earliest:
                        continue
                    own = offsets[one]
                    is_usual = column >= 0 and cuts[own + column] == value
                    for node in unlike[:few] if is_usual else lists[place + 1 : high]:
                        at = 0
                        while at < columns and cuts[own + at] != cuts[offsets[node] + at]:
                            at += 1
                        if at == columns:
                            other = node
                            break
                    if other != SITE:
                        break
                    for at in range(0 if is_usual else columns):
                        found = 0
                        for node in lists[place + 1 : high]:
                            if cuts[offsets[node] + at] != cuts[own + at]:
                                seen[found] = node
                                found += 1
                        if found < few:
                            column, value, few = at, cuts[own + at], found
                            for each in range(found):
                                unlike[each] = seen[each]
                if other == SITE:
                    continue

            while step < 2 * rows and treebank[taken[offsets[one] + step // 2], 1 + step % 2] == SITE:
                step += 1
            if step == 2 * rows:
                if size == len(pairs):
                    used[0] = FULL
                    return
                pairs[size, 0], pairs[size, 1] = one, other
                size += 1
                continue

            # A counting sort by the daughter's production, which keeps each group in order.
            kinds = 0
            for place in range(low, high):
                kind = treebank[treebank[taken[offsets[lists[place]] + step // 2], 1 + step % 2], 0]
                unlike[place - low] = kind
                if not tally[kind]:
                    seen[kinds] = kind
                    kinds += 1
                tally[kind] += 1
            if kinds > 1:
                stack[height] = low, high, free, rows, columns + 1, step + 1, 1, one, other
                height += 1
            top = free + high - low
            for kind in seen[:kinds]:
                members = tally[kind]
                if members > 1:
                    stack[height] = free, free + members, top, rows + 1, columns, step + 1, 0, one, other
                    height += 1
                tally[kind] = free
                free += members
            for place in range(low, high):
                kind = unlike[place - low]
                lists[tally[kind]] = lists[place]
                tally[kind] += 1
            for kind in seen[:kinds]:
                tally[kind] = 0
    used[0] = size

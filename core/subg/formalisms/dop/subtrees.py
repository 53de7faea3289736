"""Choosing the subtrees of a binarised treebank that become elementary trees, and finding where they occur."""

from __future__ import annotations

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from subg.formalisms.dop.binarizing import Treebank
from subg.formalisms.dop.kernels import FULL, runner
from subg.formalisms.dop.pairs import witnesses
from subg.formalisms.dop.tables import SITE, Ints, Numbering, Triple, group_starts, triples
from subg.inference.kernels import Array
from subg.support.errors import LimitError

MOST_LISTED = 2_000_000


class Subtrees(NamedTuple):
    nodes: Ints
    """As in `Tables`, with daughters before their mothers."""
    is_tree: Any
    """Whether each node is the root of an elementary tree."""


def listed(treebank: Treebank, depth: int) -> Subtrees:
    """Every subtree up to a depth. Nodes that cannot be cut add no depth."""
    nodes: Numbering[Triple] = Numbering()
    is_site = treebank.is_site.tolist()
    known: dict[Triple, int] = {}
    same: list[int] = []
    depths: list[dict[int, int]] = []
    total = 0
    for place, (production, *daughters) in enumerate(treebank.nodes.tolist()):
        first, second = (SITE if each == SITE else same[each] for each in daughters)
        same.append(known.setdefault((production, first, second), place))
        if same[-1] != place:
            depths.append(depths[same[-1]])
            continue
        options = []
        for each in daughters:
            if each == SITE or is_site[each]:
                below = depths[each] if each != SITE else {}
                options.append({SITE: 1, **{node: deep + 1 for node, deep in below.items() if deep < depth}})
            else:
                options.append(depths[each])
        total += len(options[0]) * len(options[1])
        if total > MOST_LISTED:
            raise LimitError(
                f"the treebank has more than {MOST_LISTED:,} subtrees of depth {depth} or less",
                hint="choose a lower depth, or the subtrees `all` or `recurring`, which are not listed",
            )
        pairs = product(options[0].items(), options[1].items())
        depths.append({nodes[production, a, b]: max(one, other) for (a, one), (b, other) in pairs})
    table = triples(nodes)
    return Subtrees(table, treebank.is_site_production[table[:, 0]])


def recurring(treebank: Treebank) -> Subtrees:
    """The largest subtree that each pair of nodes has in common, and every subtree of depth one."""
    by_production, places = _grouped(treebank)
    sizes = np.diff(by_production).astype(np.int64)
    steps = 20 * int((sizes * np.minimum(sizes, 20)).sum())
    firsts = places[by_production[:-1][treebank.is_site_production]]
    pairs = np.concatenate(
        [np.column_stack([firsts, firsts]), witnesses(treebank, by_production, places, steps)]
    )
    # The order of the subtrees breaks ties between parses, so it follows the treebank and not the search.
    pairs = pairs[np.lexsort((pairs[:, 1], pairs[:, 0], treebank.nodes[pairs[:, 0], 0]))]
    room, used = 1 << (4 * len(places)).bit_length(), np.array([FULL])
    while used[0] == FULL:
        nodes, is_tree = np.zeros((room // 2, 3), np.int32), np.zeros(room // 2, np.bool_)
        table, queue = np.full(room, -1, np.int32), np.zeros((len(places) + 2, 5), np.int32)
        found = nodes, is_tree, table
        runner(_share, steps)(treebank.nodes, treebank.is_site, pairs, found, queue, used)
        room *= 4
    return Subtrees(nodes[: used[0]], is_tree[: used[0]])


def occurrences(treebank: Treebank, subtrees: Subtrees) -> tuple[Any, Ints]:
    """The treebank's nodes at which subtree `n` occurs are `places[starts[n]:starts[n + 1]]`."""
    by_production, grouped = _grouped(treebank)
    steps = int(np.diff(by_production)[subtrees.nodes[:, 0]].sum())
    mothers = np.full(len(grouped) + 1, SITE, np.int32)  # The last is that of SITE.
    mothers[treebank.nodes[:, 1]] = mothers[treebank.nodes[:, 2]] = np.arange(len(grouped))
    room, used = 32 * len(grouped), np.array([FULL])
    while used[0] == FULL:
        starts, places = np.zeros(len(subtrees.nodes) + 1, np.int64), np.zeros(room, np.int32)
        runner(_occur, steps)(
            treebank.nodes, by_production, grouped, subtrees.nodes, mothers, starts, places, used
        )
        room *= 4
    return starts, places[: used[0]]


def _grouped(treebank: Treebank) -> tuple[Ints, Ints]:
    places = np.argsort(treebank.nodes[:, 0], kind="stable").astype(np.int32)
    return group_starts(treebank.nodes[places, 0], len(treebank.productions)), places


def _share(
    treebank: Array,
    is_site: Array,
    pairs: Array,
    found: Any,
    queue: Array,
    used: Array,
) -> None:
    """A kernel. `table` is a hash table of `nodes`, and a node paired with itself gives its subtree of depth one.

    A row of `queue` is two treebank nodes, the rows of their daughters, and the node that they have in common.
    """
    nodes, is_tree, table = found
    size = 0
    queue[0, 4] = SITE
    for pair in range(len(pairs)):
        queue[1, 0], queue[1, 1] = pairs[pair, 0], pairs[pair, 1]
        is_least = pairs[pair, 0] == pairs[pair, 1]
        row, rows = 1, 2
        while row < rows:
            for side in range(1, 3):
                a, b = treebank[queue[row, 0], side], treebank[queue[row, 1], side]
                queue[row, side + 1] = 0
                if a != SITE and treebank[a, 0] == treebank[b, 0] and not (is_least and is_site[a]):
                    queue[row, side + 1], queue[rows, 0], queue[rows, 1] = rows, a, b
                    rows += 1
            row += 1
        if size + rows > len(nodes):
            used[0] = FULL
            return
        for row in range(rows - 1, 0, -1):
            top, a, b = treebank[queue[row, 0], 0], queue[queue[row, 2], 4], queue[queue[row, 3], 4]
            slot = (int(top) * 7_368_787 + int(a) * 15_485_863 + int(b) * 32_452_843) & (len(table) - 1)
            while table[slot] >= 0:
                node = table[slot]
                if nodes[node, 0] == top and nodes[node, 1] == a and nodes[node, 2] == b:
                    break
                slot = (slot + 1) & (len(table) - 1)
            if table[slot] < 0:
                nodes[size, 0], nodes[size, 1], nodes[size, 2] = top, a, b
                table[slot] = size
                size += 1
            queue[row, 4] = table[slot]
        is_tree[queue[1, 4]] = True
    used[0] = size


def _occur(
    treebank: Array,
    by_production: Array,
    grouped: Array,
    nodes: Array,
    mothers: Array,
    starts: Array,
    places: Array,
    used: Array,
) -> None:
    """A kernel. It tries the nodes with the production, or the mothers of a daughter's places if those are fewer.

    Each subtree's places are in order, so that one is found among them by bisection.
    """
    size = 0
    for node in range(len(nodes)):
        production, lead = nodes[node, 0], 0
        low, high = int(by_production[production]), int(by_production[production + 1])
        for side in range(1, 3):
            daughter = nodes[node, side]
            if daughter != SITE and starts[daughter + 1] - starts[daughter] < high - low:
                lead, low, high = side, starts[daughter], starts[daughter + 1]
        if size + high - low > len(places):
            used[0] = FULL
            return
        for each in range(low, high):
            place = mothers[places[each]] if lead else grouped[each]
            fits = not lead or (
                place != SITE and treebank[place, 0] == production and treebank[place, lead] == places[each]
            )
            for side in range(1, 3):
                daughter = nodes[node, side]
                if fits and side != lead and daughter != SITE:
                    wanted, first, last = treebank[place, side], starts[daughter], starts[daughter + 1] - 1
                    fits = treebank[wanted, 0] == nodes[daughter, 0]
                    while fits and first < last:
                        middle = (first + last) // 2
                        first, last = (middle + 1, last) if places[middle] < wanted else (first, middle)
                    fits = fits and places[first] == wanted
            if fits:
                # The mothers come nearly in order, since only those within one tree can change places.
                at = size
                while at > starts[node] and places[at - 1] > place:
                    places[at] = places[at - 1]
                    at -= 1
                places[at] = place
                size += 1
        starts[node + 1] = size
    used[0] = size

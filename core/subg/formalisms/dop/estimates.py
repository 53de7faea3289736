"""The weights of a treebank's subtrees.

By *relative frequency*, every occurrence of a subtree counts as one, so that large trees, which have
exponentially many, decide nearly everything. By *equal weights*, every node of the treebank counts as one,
and the subtrees that occur there share that equally.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from subg.formalisms.dop.binarizing import Treebank
from subg.formalisms.dop.subtrees import Subtrees, occurrences
from subg.formalisms.dop.tables import SITE, Floats, Ints, Numbering, Triple, triples


def listed_scores(treebank: Treebank, subtrees: Subtrees, equal_weights: bool) -> Floats:
    """As in `Tables`."""
    starts, places = occurrences(treebank, subtrees)
    sizes = np.diff(starts)
    counts = sizes.astype(np.float64)
    if equal_weights:
        rivals = np.bincount(places[np.repeat(subtrees.is_tree, sizes)], minlength=len(treebank.nodes))
        counts = np.add.reduceat(1 / np.maximum(rivals, 1)[places], starts[:-1])
    mothers = treebank.productions[subtrees.nodes[:, 0], 0]
    return _normalised(np.log(counts), np.log(counts), mothers, subtrees.is_tree)


def reduction(treebank: Treebank, equal_weights: bool) -> tuple[Ints, Floats]:
    """Goodman's reduction of all subtrees: a node for each distinct whole subtree, and its score.

    Each subtree that results from cutting a node gets the node's weight, so a subtree's weights add up
    over its occurrences. Their numbers are kept as logarithms, since they pass the range of a float.
    """
    nodes: Numbering[Triple] = Numbering()
    is_site = treebank.is_site.tolist()
    same: list[int] = []
    sizes: list[float] = []
    for production, *daughters in treebank.nodes.tolist():
        first, second = (SITE if each == SITE else same[each] for each in daughters)
        same.append(nodes[production, first, second])
        if same[-1] == len(sizes):
            below = ((sizes[same[each]], is_site[each]) for each in daughters if each != SITE)
            sizes.append(sum(size + math.log1p(math.exp(-size) * may_be_cut) for size, may_be_cut in below))
    table = triples(nodes)
    counts = np.log(np.bincount(same)) - (np.array(sizes) if equal_weights else 0.0)
    mothers, is_tree = treebank.productions[table[:, 0], 0], treebank.is_site_production[table[:, 0]]
    return table, _normalised(counts, counts + sizes, mothers, is_tree)


def _normalised(counts: Floats, masses: Floats, mothers: Ints, is_tree: Any) -> Floats:
    """Each count over the sum of the masses with its mother, all as logarithms."""
    totals = np.full(mothers.max() + 1, -np.inf)
    np.logaddexp.at(totals, mothers[is_tree], masses[is_tree])
    return np.where(is_tree, counts - totals[mothers], np.nan)

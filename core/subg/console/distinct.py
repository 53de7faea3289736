"""Telling equal parses apart from different ones, and adding the equal ones up."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from itertools import islice

from subg.forest.matching import with_tree
from subg.inference.forest import Forest, derived
from subg.inference.parse import Decoded, Parse
from subg.structures.inline import spell_structure
from subg.support.errors import LimitError

_SPARE_TREES = 20
"""How many more trees than were asked for may be weighed. Each costs a pass over the forest."""


def identity(parse: Parse) -> Hashable:
    """Equal for parses that have the same tree, with the same features on every node."""
    if parse.derivation:  # Two derivations are two readings, however alike.
        return parse.derivation
    nodes = parse.tree.subtrees() if parse.tree else ()
    return parse.outline, *(
        (each.parameters, spell_structure(each.features) if each.features else "") for each in nodes
    )


def duplicates(parses: Sequence[Parse]) -> dict[int, int]:
    """For the rank of each parse that repeats an earlier one, the rank of that one."""
    firsts: dict[Hashable, int] = {}
    ranks = enumerate(parses if len(parses) > 1 else (), 1)
    return {rank: first for rank, each in ranks if (first := firsts.setdefault(identity(each), rank)) != rank}


def distinct_parses(forest: Forest, count: int, most: int, has_features: bool) -> tuple[list[Parse], bool]:
    """The best distinct parses, looked for among the trees of the `most` best derivations.

    Each has the exact sum of its derivations. The flag says that no parse which is left out can be better.
    """
    log_z = forest.log_z()
    listed = list(islice(forest.parses(), most + 1))
    is_whole = len(listed) <= most
    trees: dict[Hashable, list[Parse]] = {}
    for parse in listed:
        trees.setdefault(parse.outline, []).append(parse)
    unseen = 0.0 if is_whole else max(0.0, 1 - math.fsum(each.probability for each in listed))
    found: list[Parse] = []
    rival = 0.0
    for weighed, parses in enumerate(sorted(trees.values(), key=lambda parses: -_share(parses, log_z))):
        share = _share(parses, log_z)
        is_settled = len(found) >= count and found[count - 1].probability >= share + unseen
        if is_settled or (not is_whole and weighed >= count + _SPARE_TREES):
            rival = share
            break
        if not (tree := parses[0].tree):
            continue
        if is_whole:
            found += _summed(parses, log_z)
        elif not has_features:
            found.append(Decoded(parses[0], forest.probability(tree), log_z))
        else:
            parses = list(islice(derived(forest, with_tree(forest.packed.graph, tree)).parses(), most + 1))
            if len(parses) > most:
                raise LimitError(f"one tree has more than {most:,} derivations", hint="raise --samples")
            found += _summed(parses, log_z)
        found.sort(key=lambda each: -each.probability)
    least = found[count - 1].probability if len(found) >= count else 0.0
    return found[:count], least >= rival + unseen - 1e-9


def _share(parses: Sequence[Parse], log_z: float) -> float:
    return min(1.0, math.fsum(math.exp(each.score - log_z) for each in parses))


def _summed(parses: Sequence[Parse], log_z: float) -> list[Parse]:
    groups: dict[Hashable, list[Parse]] = {}
    for parse in parses:
        groups.setdefault(identity(parse), []).append(parse)
    return [Decoded(group[0], _share(group, log_z), log_z) for group in groups.values()]

"""Telling equal parses apart from different ones, and adding the equal ones up."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from itertools import islice

from subg.forest.fragments import Daughter, Phrase, Word
from subg.inference.forest import Forest, derived
from subg.inference.packed import Packed, PackedGraph
from subg.inference.packed_cycles import PackedCycles
from subg.inference.parse import Decoded, Parse
from subg.structures.inline import spell_structure
from subg.structures.tree import bare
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


def distinct_parses(forest: Forest, count: int, most: int, has_features: bool) -> tuple[list[Decoded], bool]:
    """The best distinct parses, looked for among the trees of the `most` best derivations.

    Each has the exact sum of its derivations. The flag says that no parse which is left out can be better.
    """
    log_z, derivations = forest.log_z(), forest.parses()
    if _has_one_parse_a_tree(forest.packed):
        return [Decoded(each, each.probability, log_z) for each in islice(derivations, count)], True

    trees: dict[Hashable, list[Parse]] = {}
    weighed: dict[Hashable, list[Decoded]] = {}
    listed, size = 0, count + _SPARE_TREES
    while True:  # The derivations of a cycle grow ever longer, so no more are listed than the answer needs.
        size = min(size, most + 1)
        for parse in islice(derivations, size - listed):
            trees.setdefault(parse.outline, []).append(parse)
            listed += 1
        is_whole, is_last = listed < size, size > most
        shares = {outline: _share(parses, log_z) for outline, parses in trees.items()}
        unseen = 0.0 if is_whole else max(0.0, 1 - math.fsum(shares.values()))
        size *= 4
        if not is_last and unseen > max(shares.values()):
            continue
        found: list[Decoded] = []
        rival = 0.0
        for place, outline in enumerate(sorted(shares, key=lambda each: -shares[each])):
            is_settled = len(found) >= count and found[count - 1].probability >= shares[outline] + unseen
            if is_settled or (not is_whole and place >= count + _SPARE_TREES):
                rival = shares[outline]
                break
            if outline not in weighed:
                parses = trees[outline]
                weighed[outline] = (
                    _summed(parses, log_z) if is_whole else _weigh(forest, parses[0], most, has_features)
                )
            found = sorted(found + weighed[outline], key=lambda each: -each.probability)
        least = found[count - 1].probability if len(found) >= count else 0.0
        is_exact = least >= (rival + unseen) * (1 - 1e-9) - 1e-12
        if is_exact or is_last or is_whole:
            return found[:count], is_exact


def _has_one_parse_a_tree(packed: Packed) -> bool:
    """A quick proof, by induction: no two alternatives build the same thing from the same children."""
    if not isinstance(packed, PackedGraph | PackedCycles):
        return False
    graph = packed.cyclic.graph if isinstance(packed, PackedCycles) else packed.graph
    if graph.variables:
        return False
    seen: set[Hashable] = set()
    for node, (children, fragments, *_) in ((row, each) for row in graph.nodes for each in row):
        key: Hashable
        match graph.fragments[fragments[0]] if fragments else None:
            case Word(category, text, start) if " " not in text:
                key = bare(category), text, start
            case Phrase(category, start):
                key = bare(category), children, start
            case Daughter():
                key = children
            case None if node is graph.nodes[-1]:
                key = None, children
            case _:
                return False
        if key in seen:
            return False
        seen.add(key)
    return True


def _weigh(forest: Forest, parse: Parse, most: int, has_features: bool) -> list[Decoded]:
    """The distinct parses that have the tree of this one."""
    if not parse.tree:
        return [Decoded(parse, parse.probability, forest.log_z())]
    if not has_features:
        return [Decoded(parse, forest.probability(parse.tree), forest.log_z())]
    parses = list(islice(derived(forest, forest.packed.with_tree(parse.tree)).parses(), most + 1))
    if len(parses) > most:
        raise LimitError(f"one tree has more than {most:,} derivations", hint="raise --samples")
    return _summed(parses, forest.log_z())


def _share(parses: Sequence[Parse], log_z: float) -> float:
    return min(1.0, math.fsum(math.exp(each.score - log_z) for each in parses))


def _summed(parses: Sequence[Parse], log_z: float) -> list[Decoded]:
    groups: dict[Hashable, list[Parse]] = {}
    for parse in parses:
        groups.setdefault(identity(parse), []).append(parse)
    return [Decoded(group[0], _share(group, log_z), log_z) for group in groups.values()]

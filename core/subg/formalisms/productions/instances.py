"""Each use of a production in a forest, with the values that it and its daughters bind.

Edges keep only the features that can make a unification fail, so the values are worked out again here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from typing import Any

from subg.chart.definition import Entry, Rule
from subg.forest.fragments import Instance
from subg.forest.graph import Alternative, Graph
from subg.formalisms.productions.terms import FALSE, SLASH, TYPE, Pattern
from subg.formalisms.productions.unification import Cell, Live, StoredNode, build, follow, freeze, thaw, unify
from subg.structures.terms import Term, Var, show
from subg.support.limits import check_time

# Deeper values, and logical forms, may differ in every parse, and would unpack the forest.
_DEPTH = 2

_Structure = tuple[Any, tuple[StoredNode, ...]]
"""The root and the nodes that `freeze` gives."""
_Below = tuple[_Structure, ...]


def instantiate(graph: Graph, note_of: Callable[[Any], Any]) -> Graph:
    """The same parses with `Instance` fragments. Nodes are split by their values, as in `refine`."""
    split = Graph(fragments=list(graph.fragments), variables=graph.variables)
    apply, place_of = cache(_apply), cache(split.add_fragment)
    summaries: list[_Below] = []
    copies: list[range] = []
    for node, alternatives in enumerate(graph.nodes):
        groups: dict[_Below, list[Alternative]] = {}
        for alternative in alternatives:
            source = note_of(alternative.note).move.source
            for picked in product(*map(copies.__getitem__, alternative.children)):
                check_time()
                below, places = (
                    tuple(each for child in picked for each in summaries[child]),
                    alternative.fragments,
                )
                if isinstance(source, Rule | Entry):
                    below, instance = apply(source, below)
                    places += (place_of(instance),) if instance else ()
                group = groups.setdefault(() if node == len(graph.nodes) - 1 else below, [])
                group.append(alternative._replace(children=picked, fragments=places))
        copies.append(range(len(split.nodes), len(split.nodes) + len(groups)))
        split.nodes.extend(groups.values())
        summaries.extend(groups)
        if node in graph.shared:
            split.shared.update(dict.fromkeys(copies[-1], graph.shared[node]))
    return split


def _apply(source: Rule[Pattern] | Entry[Pattern], below: _Below) -> tuple[_Below, Instance | None]:
    bindings: dict[Var, Live] = {}
    if isinstance(source, Entry):
        return (_kept(build(_without_terms(source.constraint), bindings)),), None
    arcs = [arc for each in source.arcs for arc in each]
    patterns = [source.endings[len(arcs)][0], *(arc.constraint for arc in arcs)]
    mother, *daughters = nodes = [build(_without_terms(each), bindings) for each in patterns]
    # The chart has unified more than this, so nothing can clash.
    for daughter, (root, stored) in zip(daughters, below, strict=True):
        unify(daughter, thaw(stored)[root])
    values = list(map(_atoms, nodes))
    names = [source.category, *(arc.category for arc in arcs)]
    labels = [f"{name}[{','.join(own)}]" if own else name for name, own in zip(names, values, strict=True)]
    return (_kept(mother),), Instance(labels[0], tuple(labels[1:])) if any(values) else None


def _without_terms(pattern: Pattern) -> Pattern:
    features = {
        name: _without_terms(value) if isinstance(value, Pattern) else value
        for name, value in pattern.features.items()
        if not isinstance(value, Term)
    }
    return Pattern(features, pattern.tag)


def _kept(root: Live) -> _Structure:
    """A structure down to the greatest depth. What was shared within that stays shared."""
    copies: dict[Cell, Cell] = {}

    def copy(value: Live) -> Live:
        return copies.setdefault(value, Cell()) if isinstance(value := follow(value), Cell) else value

    top, level = copy(root), [follow(root)]
    for _ in range(_DEPTH):
        level = [each for each in level if isinstance(each, Cell) and each.arcs is not None]
        for cell in level:
            copies[cell].arcs = {name: copy(value) for name, value in cell.arcs.items()}
        level = [follow(value) for cell in level for value in cell.arcs.values()]
    (number,), nodes = freeze([top])
    return number, nodes


def _atoms(root: Live) -> Sequence[str]:
    found: list[str] = []
    level: list[tuple[tuple[str, ...], Any]] = [((), follow(root))]
    for _ in range(_DEPTH):
        level = [
            ((*path, {SLASH: "/", TYPE: "CAT"}.get(name, name)), follow(value))
            for path, cell in level
            if isinstance(cell, Cell)
            for name, value in (cell.arcs or {}).items()
            if (name, follow(value)) != (SLASH, FALSE)
        ]
        found += [f"{'.'.join(path)}={show(value)}" for path, value in level if isinstance(value, str)]
    return sorted(found)

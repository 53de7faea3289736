"""A sentence's forest without the chart's working state, so that it can be pickled.

The notes of a forest lead into everything that the parser remembers. They are needed only for feature
structures, so each is replaced by its place, and the sentence is parsed again if a structure is asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from subg.chart.interface import Input
from subg.forest.conditions import Variable
from subg.forest.cyclic import CyclicGraph
from subg.forest.graph import Derivation, Graph
from subg.forest.parts import Part, describing
from subg.inference.instances import Instantiating
from subg.inference.packed import Packed, PackedGraph, Solver
from subg.inference.packed_cycles import PackedCycles, packed_of
from subg.structures.features import FeatureStructure
from subg.support.errors import SubgError


def detached(input: Input, origin: Packed, current: Packed) -> tuple[Packed, Packed]:
    """Copies of what the parser gave, and of what has been made of that since."""
    if (
        not isinstance(origin, PackedGraph | PackedCycles)
        or origin.solver is None
        or getattr(origin.solver, "has_light_notes", False)
    ):
        return origin, current
    places = {
        id(each.note): (node, number)
        for node, alternatives in enumerate(_graph_of(origin).nodes)
        for number, each in enumerate(alternatives)
    }

    def stripped(graph: Graph) -> Graph:
        nodes = [[each._replace(note=places.get(id(each.note))) for each in node] for node in graph.nodes]
        return replace(graph, nodes=nodes)

    def like(packed: Packed, graph: Graph) -> Graph | CyclicGraph:
        return replace(packed.cyclic, graph=graph) if isinstance(packed, PackedCycles) else graph

    solver = _Reparsing(input, graph := stripped(_graph_of(origin)))
    first = packed_of(
        like(origin, graph),
        origin.ordering,
        origin.limits,
        score=origin.score,
        cost=origin.cost,
        solver=solver,
    )
    if current is origin:
        return first, first
    part = like(current, stripped(_graph_of(current)))
    second = first.over(part) if isinstance(part, Graph) else PackedCycles(part, first.ordering, first.limits)
    second = second.weighted(current.score)
    second.solver, second.templates = current.solver and solver, current.templates
    if "plain" in vars(current):  # A condition on the variables must go on meaning what it did.
        second.plain = replace(current.plain, graph=stripped(current.plain.graph))
    return first, second


def _graph_of(packed: Packed) -> Graph:
    """For its notes alone, so that the order of its nodes does not matter."""
    return packed.cyclic.graph if isinstance(packed, PackedCycles) else packed.graph


class _Reparsing:
    """A solver for a graph whose notes are places in the graph that its sentence first had."""

    has_light_notes = True

    def __init__(self, input: Input, graph: Graph) -> None:
        self._input = input
        self._graph = graph

    def __call__(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        graph, solve = self._again
        notes = [graph.nodes[each.note[0]][each.note[1]].note for each in derivation.alternatives]
        alternatives = [
            each._replace(note=note) for each, note in zip(derivation.alternatives, notes, strict=True)
        ]
        return solve(replace(derivation, alternatives=alternatives))

    def part(self, note: tuple[int, int]) -> tuple[Part, Sequence[Variable]]:
        graph, solve = self._again
        return describing(solve).part(graph.nodes[note[0]][note[1]].note)

    def instantiate(self, graph: Graph, note_of: Callable[[Any], Any]) -> Graph:
        first, solve = self._again
        if not isinstance(solve, Instantiating):
            return graph
        return solve.instantiate(graph, lambda note: first.nodes[note[0]][note[1]].note)

    @cached_property
    def _again(self) -> tuple[Graph, Solver]:
        packed = self._input.parser.parse(self._input).packed
        if packed.solver is None or _shape(_graph_of(packed)) != _shape(self._graph):
            raise SubgError(
                "the forest was pickled with another version of subg", hint="parse the sentence again"
            )
        return _graph_of(packed), packed.solver

    def __getstate__(self) -> dict[str, object]:
        return {"_input": self._input, "_graph": self._graph}


def _shape(graph: Graph) -> object:
    return [[each[:3] for each in node] for node in graph.nodes], graph.fragments

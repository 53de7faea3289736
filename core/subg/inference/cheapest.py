"""The parses of a forest that cost least, still packed."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from subg.forest.graph import Graph
from subg.inference.circuit import Circuit
from subg.inference.forest import Forest, derived
from subg.inference.packed import Cost, PackedGraph

F = TypeVar("F", bound=Forest)

# No parse's own cost comes near this, so optimality marks decide first.
_MARK_SCALE = 1 << 64


def cheapest(forest: F, annotate: Callable[[Graph], Graph], cost: Cost) -> F:
    """Of the optimal parses, those whose fragments cost least. `annotate` adds fragments, and drops no parse."""
    if not forest:
        return forest
    packed = forest.packed
    graph = packed.graph
    if packed.cost and isinstance(packed, PackedGraph):
        graph = _used(graph, packed.circuit)
    graph = annotate(graph)
    total = partial(_after_marks, packed.cost, cost)
    choices: dict[str, Any] = {"score": packed.score, "cost": total, "solver": packed.solver}
    best = PackedGraph(graph, packed.ordering, packed.limits, **choices).circuit
    # The cost stays, because a no-good can make an alternative the best in one context and not in another.
    result = derived(forest, graph := _used(graph, best))
    result.packed = PackedGraph(graph, packed.ordering, packed.limits, **choices)
    return result


def _after_marks(marks: Cost | None, cost: Cost, fragment: Hashable) -> int:
    return cost(fragment) + (marks(fragment) * _MARK_SCALE if marks else 0)


def _used(graph: Graph, circuit: Circuit) -> Graph:
    """The graph without the alternatives that no parse of the circuit has."""
    used = {circuit.labels[label][1:] for label in set(circuit.label)}
    nodes = [
        [each for choice, each in enumerate(alternatives) if (node, choice) in used]
        for node, alternatives in enumerate(graph.nodes)
    ]
    return replace(graph, nodes=nodes).rooted_at(len(nodes) - 1)

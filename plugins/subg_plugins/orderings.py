"""Orders in which to eliminate variables. They change what inference costs, and never its answers."""

from __future__ import annotations

import heapq
from collections.abc import Callable

import subg

Adjacency = dict[int, set[int]]
Cost = Callable[[Adjacency, int], tuple[float, ...]]


def _greedy(graph: subg.DependencyGraph, cost: Cost) -> list[int]:
    """Eliminate the cheapest variable, again and again."""
    adjacent = {variable: set(others) for variable, others in graph.neighbours.items()}
    costs = {variable: cost(adjacent, variable) for variable in graph.variables}
    heap = [(each, variable) for variable, each in costs.items()]
    heapq.heapify(heap)
    order = []
    while costs:
        least, variable = heapq.heappop(heap)
        if costs.get(variable) != least:
            continue
        del costs[variable]
        order.append(variable)
        neighbours = adjacent.pop(variable)
        affected = set(neighbours)
        for other in neighbours:
            adjacent[other].discard(variable)
            if fill := neighbours - adjacent[other] - {other}:
                affected.update(*(adjacent[other] & adjacent[each] for each in fill))
                adjacent[other] |= fill
        for other in affected & costs.keys():
            costs[other] = cost(adjacent, other)
            heapq.heappush(heap, (costs[other], other))
    return order


def _fill(adjacent: Adjacency, variable: int) -> tuple[float, ...]:
    neighbours = adjacent[variable]
    return sum([len(neighbours - adjacent[other]) - 1 for other in neighbours]), len(neighbours)


def min_fill(graph: subg.DependencyGraph) -> list[int]:
    """Next, the variable whose elimination adds the fewest edges."""
    return _greedy(graph, _fill)


@subg.hookimpl
def register_orderings(register: subg.Register) -> None:
    register("min-fill", min_fill)

"""Orders in which to eliminate variables. They change what inference costs, and never its answers."""

from __future__ import annotations

import functools
import heapq
import math
import random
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


def natural(graph: subg.DependencyGraph) -> list[int]:
    """The order in which the variables were made."""
    return list(graph.variables)


def min_degree(graph: subg.DependencyGraph) -> list[int]:
    """Next, the variable with the fewest neighbours."""
    return _greedy(graph, lambda adjacent, variable: (len(adjacent[variable]),))


def min_fill(graph: subg.DependencyGraph) -> list[int]:
    """Next, the variable whose elimination adds the fewest edges."""
    return _greedy(graph, _fill)


def weighted_min_fill(graph: subg.DependencyGraph) -> list[int]:
    """As min-fill, with each edge weighed by the sizes of its variables."""
    sizes = graph.sizes

    def cost(adjacent: Adjacency, variable: int) -> tuple[float, ...]:
        neighbours = adjacent[variable]
        added = (
            sizes[one] * sizes[other]
            for one in neighbours
            for other in neighbours - adjacent[one]
            if one < other
        )
        return sum(added), math.prod(sizes[each] for each in neighbours)

    return _greedy(graph, cost)


def max_cardinality(graph: subg.DependencyGraph) -> list[int]:
    """Backwards: last, the variable with the most neighbours that come later still."""
    later = {each: len(graph.neighbours[each].difference(graph.variables)) for each in graph.variables}
    heap = sorted((-count, variable) for variable, count in later.items())
    order = []
    while later:
        count, variable = heapq.heappop(heap)
        if later.get(variable) == -count:
            del later[variable]
            order.append(variable)
            for other in graph.neighbours[variable] & later.keys():
                later[other] += 1
                heapq.heappush(heap, (-later[other], other))
    return order[::-1]


def best_of_n(graph: subg.DependencyGraph, *, tries: int = 16, seed: int = 0) -> list[int]:
    """The cheapest of several runs of min-fill with random noise."""
    generator = random.Random(seed)
    best = min_fill(graph)
    for _ in range(tries - 1):
        noise = {variable: generator.uniform(1, 1.5) for variable in graph.variables}
        order = _greedy(graph, functools.partial(_noisy_fill, noise))
        best = min(best, order, key=functools.partial(_total_rows, graph))
    return best


def _noisy_fill(noise: dict[int, float], adjacent: Adjacency, variable: int) -> tuple[float, ...]:
    return ((_fill(adjacent, variable)[0] + 0.1) * noise[variable],)


def _total_rows(graph: subg.DependencyGraph, order: list[int]) -> int:
    adjacent = {variable: set(others) for variable, others in graph.neighbours.items()}
    total = 0
    for variable in order:
        neighbours = adjacent.pop(variable)
        total += math.prod(graph.sizes[each] for each in (variable, *neighbours))
        for other in neighbours:
            adjacent[other] = (adjacent[other] | neighbours) - {variable, other}
    return total


def exact(graph: subg.DependencyGraph, *, most: int = 14) -> list[int]:
    """The order whose largest table is smallest. With more than `most` variables, min-fill."""
    if len(graph.variables) > most:
        return min_fill(graph)

    def rows(gone: frozenset[int], variable: int) -> int:
        """A variable's table has all that it reaches through those that are gone, whatever their order."""
        reached, stack = {variable}, [variable]
        while stack:
            fresh = graph.neighbours[stack.pop()] - reached
            reached |= fresh
            stack += fresh & gone
        return math.prod(graph.sizes[each] for each in reached - gone)

    # Best-first search over sets of eliminated variables. Among equals, the longest order goes on.
    heap: list[tuple[int, int, list[int]]] = [(0, 0, [])]
    seen = set()
    while True:
        largest, _, order = heapq.heappop(heap)
        if len(order) == len(graph.variables):
            return order
        if (gone := frozenset(order)) not in seen:
            seen.add(gone)
            for variable in sorted(set(graph.variables) - gone):
                heapq.heappush(
                    heap, (max(largest, rows(gone, variable)), -len(order) - 1, [*order, variable])
                )


@subg.hookimpl
def register_orderings(register: subg.Register) -> None:
    for ordering in (natural, min_degree, min_fill, weighted_min_fill, max_cardinality, best_of_n, exact):
        register(ordering.__name__.replace("_", "-"), ordering)

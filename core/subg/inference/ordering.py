"""What an ordering plugin is given, and the check on what it gives back."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from subg.support.errors import PluginError


@dataclass(frozen=True)
class DependencyGraph:
    """Variables, as numbers, with an edge between any two that occur in one factor."""

    neighbours: Mapping[int, frozenset[int]]
    sizes: Mapping[int, int]
    """How many values each variable has."""
    variables: tuple[int, ...]
    """The variables to put in order. Any others in the graph stay open, and are not eliminated."""

    @classmethod
    def of(
        cls, scopes: Iterable[Sequence[int]], sizes: Sequence[int], kept: Iterable[int] = ()
    ) -> DependencyGraph:
        adjacent: dict[int, set[int]] = {}
        for scope in scopes:
            for variable in scope:
                adjacent.setdefault(variable, set()).update(scope)
        neighbours = {variable: frozenset(adjacent[variable] - {variable}) for variable in sorted(adjacent)}
        variables = tuple(sorted(neighbours.keys() - set(kept)))
        return cls(neighbours, {variable: sizes[variable] for variable in neighbours}, variables)


Ordering = Callable[[DependencyGraph], Iterable[int]]


def name_of(ordering: Ordering) -> str:
    return getattr(ordering, "__name__", type(ordering).__name__)


def elimination_order(graph: DependencyGraph, ordering: Ordering) -> list[int]:
    if len(graph.variables) < 2:
        return list(graph.variables)
    complaint = f"the ordering {name_of(ordering)} did not return each of graph.variables exactly once"
    given = ordering(graph)
    try:
        order = list(map(operator.index, given))
    except Exception as error:  # A generator runs the plugin's own code only now.
        raise PluginError(f"{complaint}: {type(error).__name__}: {error}") from error
    if sorted(order) != sorted(graph.variables):
        raise PluginError(complaint)
    return order

"""Asking the maker of a forest for the instances of its rules, which parsing leaves out to save time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol, TypeVar, runtime_checkable

from subg.forest.fragments import Instance
from subg.forest.graph import Graph
from subg.inference.forest import Forest, derived
from subg.support.limits import timed

F = TypeVar("F", bound=Forest)


@runtime_checkable
class Instantiating(Protocol):
    """A solver that can tell the values of each rule without unpacking."""

    def instantiate(self, graph: Graph, note_of: Callable[[Any], Any]) -> Graph:
        """`note_of` leads from the note of an alternative to the one that the chart gave it."""


def with_instances(forest: F) -> F:
    """The same parses, with `Instance` fragments if the grammar can give them."""
    packed = forest.packed
    if not isinstance(packed.solver, Instantiating) or any(
        type(each) is Instance for each in packed.fragments
    ):
        return forest
    with timed(packed.limits):
        return derived(forest, packed.solver.instantiate(packed.graph, lambda note: note))

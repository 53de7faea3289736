"""Feature structures as lists of numbered nodes, the form in which they are read, compared and converted."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

# The attributes that hold a category's name, its slash, and the length of a list, as in a parse.
TYPE, SLASH, LENGTH = "*type*", "*slash*", "*length*"
MEMBERS = "*members*"
"""Where NLTK, which has no sets of structures, is given the members of one."""
NAMELESS = "[]"
"""The label of a category that has features alone."""


class Ref(NamedTuple):
    node: int


Atom = str | int
Slot = Atom | Ref


class Node(NamedTuple):
    arcs: dict[str, Slot]
    members: list[Slot]


Graph = list[Node]
"""The root is the first."""

Finish = Callable[[Graph], Any]
"""Makes the structure of a graph. One inside a tuple or set is finished apart, since that is an atom."""

Parts = tuple[Iterable[tuple[str, Any]], Iterable[Any]]
"""The attributes of a structure with their values, and its members."""


def flatten(roots: Iterable[Any], view: Callable[[Any], Atom | Parts]) -> tuple[Graph, list[Slot]]:
    """The graph, and where the roots are in it. An object that is met twice is one node."""
    refs: dict[int, Ref] = {}
    # The objects are kept too, or a temporary one could pass its `id` on to another.
    found: list[tuple[object, Parts]] = []

    def slot(value: object) -> Slot:
        if id(value) not in refs:
            if not isinstance(parts := view(value), tuple):
                return parts
            refs[id(value)] = Ref(len(found))
            found.append((value, parts))
        return refs[id(value)]

    places = list(map(slot, roots))
    graph = [
        Node({attribute: slot(value) for attribute, value in arcs}, list(map(slot, members)))
        for _, (arcs, members) in found
    ]
    return graph, places


def identical(first: Slot, second: Slot) -> bool:
    """Python takes True for 1, and a grammar does not."""
    return first == second and isinstance(first, bool) == isinstance(second, bool)


def same_graph(first: Graph, second: Graph) -> bool:
    """Whether two results of `flatten` differ at most in the order of attributes."""
    # Every node is reachable, so a map from one graph onto another of its size is one to one.
    if len(first) != len(second):
        return False
    images: dict[Ref, Ref] = {}
    pairs: list[tuple[Slot, Slot]] = [(Ref(0), Ref(0))]
    for left, right in pairs:
        if not isinstance(left, Ref) or not isinstance(right, Ref):
            if not identical(left, right):
                return False
        elif left not in images:
            images[left] = right
            one, other = first[left.node], second[right.node]
            if one.arcs.keys() != other.arcs.keys() or len(one.members) != len(other.members):
                return False
            pairs += [(slot, other.arcs[attribute]) for attribute, slot in one.arcs.items()]
            pairs += zip(one.members, other.members, strict=True)
        elif images[left] != right:
            return False
    return True

"""The stored form of a forest: shared nodes whose alternatives may carry contexts."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from subg.forest.conditions import TRUE, Condition, Variable


class Context(NamedTuple):
    """The small factor graph of one alternative.

    Conditions mention the variables introduced here, and those that the children share upwards.
    """

    variables: tuple[Variable, ...] = ()
    no_goods: tuple[Condition, ...] = ()
    fragments: tuple[tuple[int, Condition], ...] = ()

    def mentions(self) -> set[Variable]:
        conditions = (*self.no_goods, *(condition for _, condition in self.fragments))
        return {variable for condition in conditions for variable in condition.variables()}


class Alternative(NamedTuple):
    """One way to build a node. `fragments` are places in `Graph.fragments`."""

    children: tuple[int, ...]
    fragments: tuple[int, ...]
    context: Context | None = None
    note: Any = None
    """Whatever the forest's maker needs in order to explain a parse."""
    choice: tuple[Variable, int] | None = None
    """The value that it gives its node's variable in the plain form, once that has been made."""


@dataclass(repr=False)
class Graph:
    """Nodes in bottom-up order, the root last. With no nodes there is no parse.

    A parse picks one alternative of the root, one for each child of that, and so on, and gives a value
    to each variable that those alternatives introduce, so that none of their no-goods holds.
    A node may occur twice in one parse, choosing anew each time, provided that no variable lies below it.
    """

    nodes: list[list[Alternative]] = field(default_factory=list)
    fragments: list[Hashable] = field(default_factory=list)
    variables: list[Variable] = field(default_factory=list)
    shared: dict[int, tuple[Variable, ...]] = field(default_factory=dict)
    """For a node, the variables that every parse of it introduces and that nodes above may mention."""

    def add_variable(self, size: int, name: str = "") -> Variable:
        number = len(self.variables)
        self.variables.append(Variable(number, name or f"X{number + 1}", size))
        return self.variables[-1]

    def add_fragment(self, fragment: Hashable) -> int:
        self.fragments.append(fragment)
        return len(self.fragments) - 1

    def joined(self, tops: Sequence[int]) -> Graph:
        """The graph whose parses are those of all these nodes."""
        if not tops:
            return Graph(variables=self.variables)
        nodes = [*self.nodes, [alternative for top in tops for alternative in self.nodes[top]]]
        return Graph(nodes, self.fragments, self.variables, self.shared).rooted_at(len(self.nodes))

    def rooted_at(self, root: int) -> Graph:
        """The part of the graph below a node."""
        used = [False] * root + [True]
        for node in range(root, -1, -1):
            if used[node]:
                for alternative in self.nodes[node]:
                    for child in alternative.children:
                        used[child] = True
        if all(used):
            return Graph(self.nodes[: root + 1], self.fragments, self.variables, self.shared)
        place = {node: new for new, node in enumerate(node for node, kept in enumerate(used) if kept)}
        nodes = [
            [
                Alternative(tuple([place[child] for child in each.children]), *each[1:])
                for each in self.nodes[node]
            ]
            for node in place
        ]
        shared = {place[node]: variables for node, variables in self.shared.items() if node in place}
        return Graph(nodes, self.fragments, self.variables, shared)


class Places(dict[tuple[Any, ...], int]):
    """The place of each fragment in a graph, by its class and its fields. It is made when first asked for."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def __missing__(self, key: tuple[Any, ...]) -> int:
        place = self[key] = self._graph.add_fragment(key[0](*key[1:]))
        return place


@dataclass(frozen=True, repr=False)
class Derivation:
    """One parse of a graph: its alternatives, children before parents, and its variables' values."""

    graph: Graph
    alternatives: list[Alternative]
    assignment: dict[Variable, int]

    def fragments(self) -> list[Hashable]:
        places: list[int] = []
        for alternative in self.alternatives:
            places.extend(alternative.fragments)
            if alternative.context:
                conditional = alternative.context.fragments
                places.extend(place for place, condition in conditional if condition.holds(self.assignment))
        return [self.graph.fragments[place] for place in places]

    def alone(self) -> Graph:
        """The graph that has this parse and no other, with no variables."""
        graph, stack = Graph(), list[int]()

        def place(old: int) -> int:
            return graph.add_fragment(self.graph.fragments[old])

        for children, fragments, context, note, _ in self.alternatives:
            first = len(stack) - len(children)
            if context:
                held = (old for old, condition in context.fragments if condition.holds(self.assignment))
                context = Context(fragments=tuple((place(old), TRUE) for old in held))
            graph.nodes.append(
                [Alternative(tuple(stack[first:]), tuple(map(place, fragments)), context, note)]
            )
            stack[first:] = [len(graph.nodes) - 1]
        return graph

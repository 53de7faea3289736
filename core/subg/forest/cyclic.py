"""Forests in which a node can lie below itself, so that the parses are infinitely many."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

from subg.forest.graph import Alternative, Graph
from subg.support.collector import collecting_seldom
from subg.support.limits import check_time, enforce, in_force

Nodes = list[list[Alternative]]


class Constituent(NamedTuple):
    """What a node of a finished phrase stands for. A parse has a cycle if one of these lies below itself."""

    number: int
    category: str


@dataclass(frozen=True, repr=False)
class CyclicGraph:
    """A graph without variables, whose nodes are in bottom-up order except within a component.

    Every node is in some parse, and every cycle passes a constituent. Code that expects a `Graph` to be
    in order must never be given this one's.
    """

    graph: Graph
    constituents: list[Constituent | None]
    components: list[range]
    """All the nodes, in groups whose members lie below one another."""

    def is_loop(self, component: range) -> bool:
        # No node is its own child, since a constituent is built from its sequence of daughters.
        return len(component) > 1

    def cycle(self, component: range | None = None) -> str:
        """A shortest cycle through the top of a component, by default the last, such as `NP -> Nom -> NP`."""
        component = component or next(filter(self.is_loop, reversed(self.components)))
        first = next(node for node in component if self.constituents[node])
        paths, seen = [[first]], {first}
        for path in paths:
            below = {child for each in self.graph.nodes[path[-1]] for child in each.children}
            if first in below:
                break
            fresh = sorted(child for child in below - seen if child in component)
            seen.update(fresh)
            paths += [[*path, child] for child in fresh]
        return " -> ".join(each.category for node in [*path, first] if (each := self.constituents[node]))

    def without_cycles(self) -> Graph:
        """The parses in which no constituent lies below itself."""
        return self._unrolled(frozenset(), lambda above, own: None if own in above else above | {own})

    def to_depth(self, depth: int) -> Graph:
        """The parses in which no path stays in a component for more than so many constituents."""
        return self._unrolled(0, lambda above, _: above + 1 if above < depth else None)

    @collecting_seldom()
    def _unrolled(self, start: Hashable, step: Callable[[Any, Constituent], Hashable | None]) -> Graph:
        """A node is copied for each state in which a path within its component reaches it. None bars the path."""
        nodes: Nodes = []
        entries: list[int | None] = []
        for component in self.components:
            check_time()
            copies: dict[tuple[int, Hashable], int | None] = {}
            stack = [(node, start) for node in component]
            while stack:
                node, above = key = stack.pop()
                if key in copies:
                    continue
                state = step(above, own) if (own := self.constituents[node]) else above
                alternatives = [] if state is None else self.graph.nodes[node]
                inner = [
                    (child, state) for each in alternatives for child in each.children if child in component
                ]
                if missing := [each for each in inner if each not in copies]:
                    stack += [key, *missing]
                    continue
                kept = []
                for each in alternatives:
                    below: Any = [copies[c, state] if c in component else entries[c] for c in each.children]
                    if None not in below:
                        kept.append(Alternative(tuple(below), *each[1:]))
                copies[key] = len(nodes) if kept else None
                nodes += [kept] if kept else []
                enforce(in_force(), "edges", len(copies), "unrolling the cycles over one span")
            entries += [copies[node, start] for node in component]
        root = entries[-1]
        return Graph() if root is None else replace(self.graph, nodes=nodes).rooted_at(root)

    def with_fragment(self, test: Callable[[Any], bool], present: bool) -> Graph | CyclicGraph:
        """The parses that have some fragment which passes the test, or those that have none."""
        passing = {place for place, fragment in enumerate(self.graph.fragments) if test(fragment)}
        # Node 2n has those parses of node n that lack such a fragment, and node 2n + 1 has the others.
        nodes: Nodes = [[] for _ in range(2 * len(self.graph.nodes))]
        for node, alternatives in enumerate(self.graph.nodes):
            for each in alternatives:
                for having in product((0, 1), repeat=len(each.children)):
                    children = tuple(
                        [2 * child + has for child, has in zip(each.children, having, strict=True)]
                    )
                    has_one = any(having) or not passing.isdisjoint(each.fragments)
                    nodes[2 * node + has_one].append(Alternative(children, *each[1:]))
        constituents = [each for each in self.constituents for _ in range(2)]
        return arranged(replace(self.graph, nodes=productive(nodes)), constituents, len(nodes) - 2 + present)


def productive(nodes: Nodes) -> Nodes:
    """Without the alternatives that have no finite derivation."""
    users: list[list[int]] = [[] for _ in nodes]
    for node, alternatives in enumerate(nodes):
        for child in {child for each in alternatives for child in each.children}:
            users[child].append(node)
    found: set[int] = set()
    agenda = list(reversed(range(len(nodes))))
    while agenda:
        node = agenda.pop()
        if node not in found and any(found.issuperset(each.children) for each in nodes[node]):
            found.add(node)
            agenda += users[node]
    return [[each for each in alternatives if found.issuperset(each.children)] for alternatives in nodes]


def arranged(graph: Graph, constituents: Sequence[Constituent | None], root: int) -> Graph | CyclicGraph:
    """What lies below the root, among productive nodes in any order. It is a plain graph if no cycle is left."""
    if not graph.nodes[root]:
        return Graph()
    place: dict[int, int] = {}
    components = []
    for members in _components(graph.nodes, root):
        components.append(range(len(place), len(place) + len(members)))
        place.update(zip(members, components[-1], strict=True))
    nodes = [
        [
            Alternative(tuple([place[child] for child in each.children]), *each[1:])
            for each in graph.nodes[node]
        ]
        for node in place
    ]
    cyclic = CyclicGraph(replace(graph, nodes=nodes), [constituents[node] for node in place], components)
    return cyclic if any(map(cyclic.is_loop, components)) else cyclic.graph


def _components(nodes: Nodes, root: int) -> Iterator[list[int]]:
    """Tarjan's strongly connected components, children first."""

    def visit(node: int) -> tuple[int, int, Iterator[int]]:
        low[node] = len(waiting)
        waiting.append(node)
        return node, low[node], iter([child for each in nodes[node] for child in each.children])

    low: dict[int, int] = {}
    waiting: list[int] = []
    stack = [visit(root)]
    while stack:
        node, position, children = stack[-1]
        for child in children:
            if child not in low:
                stack.append(visit(child))
                break
            low[node] = min(low[node], low[child])
        else:
            stack.pop()
            if low[node] < position:
                low[stack[-1][0]] = min(low[stack[-1][0]], low[node])
            else:
                members, waiting[position:] = waiting[position:], []
                low.update(dict.fromkeys(members, len(nodes)))
                yield members

"""Unification with type inference, over numbered nodes."""

from __future__ import annotations

from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.support.errors import DataError


def unify(hierarchy: Hierarchy, first: Graph, second: Graph) -> Graph:
    unifier = Unifier(hierarchy)
    unifier.merge(unifier.copy(first), unifier.copy(second))
    return unifier.finish()


class Unifier:
    """Nodes that merge, and that are well-typed again after each change. The root is node 0.

    A clash raises a `DataError`, after which the nodes are of no more use.
    """

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self.types: list[str] = []
        self.arcs: list[dict[str, int]] = []
        self.merged: list[int] = []

    def add(self) -> int:
        self.types.append(self.hierarchy.root)
        self.arcs.append({})
        self.merged.append(len(self.merged))
        return self.merged[-1]

    def copy(self, graph: Graph) -> int:
        start = len(self.types)
        types, arcs = graph
        self.types += types
        self.arcs += [{attribute: start + value for attribute, value in each.items()} for each in arcs]
        self.merged += range(start, len(self.types))
        return start

    def find(self, node: int) -> int:
        while self.merged[node] != node:
            self.merged[node] = self.merged[self.merged[node]]
            node = self.merged[node]
        return node

    def value(self, node: int, attribute: str) -> int:
        arcs = self.arcs[node := self.find(node)]
        if attribute not in arcs:
            arcs[attribute] = self.add()
            self._settle([node])
        return arcs[attribute]

    def narrow(self, node: int, type: str) -> None:
        if self._restrict(node := self.find(node), type):
            self._settle([node])

    def merge(self, first: int, second: int) -> None:
        pairs, changed = [(first, second)], []
        for pair in pairs:
            kept, lost = sorted(map(self.find, pair))
            if kept != lost:
                self._restrict(kept, self.types[lost])
                self.merged[lost] = kept
                pairs += [
                    (self.arcs[kept].setdefault(name, node), node) for name, node in self.arcs[lost].items()
                ]
                changed.append(kept)
        self._settle(changed)

    def finish(self) -> Graph:
        """Nodes that were merged into others keep their numbers, but no arc leads to them."""
        arcs = [{attribute: self.find(value) for attribute, value in each.items()} for each in self.arcs]
        return Graph(self.types, arcs)

    def _restrict(self, node: int, type: str) -> bool:
        """Returns whether the node's type changed."""
        before = self.types[node]
        if not (meet := self.hierarchy.order.meet(before, type)):
            raise DataError(f"{before} and {type} have no common subtype{self._where(node)}")
        self.types[node] = meet
        return meet != before

    def _settle(self, changed: list[int]) -> None:
        """An attribute narrows its node to the type that introduces it, and a type narrows its values."""
        while changed:
            node = self.find(changed.pop())
            appropriate = self.hierarchy.appropriate(self.types[node])
            for attribute, value in self.arcs[node].items():
                if attribute in appropriate:
                    if self._restrict(value := self.find(value), appropriate[attribute]):
                        changed.append(value)
                    continue
                owners = self.hierarchy.introducers[attribute]
                possible = {self.hierarchy.order.meet(self.types[node], owner) or "" for owner in owners} - {
                    ""
                }
                if not possible:
                    raise DataError(
                        f"{attribute} is not appropriate to {self.types[node]}{self._where(node)}"
                    )
                # With several, the choice waits until more is known.
                if len(possible) == 1 and self._restrict(node, possible.pop()):
                    changed.append(node)

    def _where(self, target: int) -> str:
        reached = {0: (0, "")}
        queue = [0]
        for node in queue:
            for attribute, value in self.arcs[node].items():
                if (value := self.find(value)) not in reached:
                    reached[value] = node, attribute
                    queue.append(value)
        path = []
        while target and target in reached:
            target, attribute = reached[target]
            path.append(attribute)
        return f", at {':'.join(reversed(path))}" if path else ""

"""Unification with type inference, which also turns a description into a structure."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

from subg.formalisms.hpsg.ale.descriptions import Description, Statement
from subg.formalisms.hpsg.structures import TypedStructure, assemble, numbered
from subg.support.errors import DataError, did_you_mean

if TYPE_CHECKING:
    from subg.formalisms.hpsg.signature import Signature


def unify(first: TypedStructure, second: TypedStructure) -> TypedStructure:
    graph = _Graph(first.signature)
    graph.merge(graph.copy(first), graph.copy(second))
    return graph.finish()


def satisfy(signature: Signature, description: Description) -> TypedStructure:
    signature._require_sound()
    graph = _Graph(signature)
    nodes: dict[int, int] = defaultdict(graph.add, {0: graph.add()})
    variables: dict[str, int] = {}
    attributes: list[Statement] = []
    for statement in description.statements():
        node, name = nodes[statement.node], statement.name
        try:
            if statement.kind == "type":
                graph.narrow(node, signature._known(name))
            elif statement.kind == "variable":
                graph.merge(variables.setdefault(name, node), node)
            elif name in signature._ranks:
                nodes[statement.other] = graph.value(node, name)
                attributes.append(statement)
            else:
                raise DataError(f"no attribute named {name}", hint=did_you_mean(name, signature.attributes))
        except DataError as error:
            raise DataError(error.message, description.locate(statement), error.hint) from None
    for statement in attributes:
        if statement.name not in signature.appropriate(graph.types[graph.find(nodes[statement.node])]):
            owners = " or ".join(sorted(signature._introducers[statement.name]))
            message = f"{statement.name} could belong to {owners}"
            raise DataError(message, description.locate(statement), "name the type that is meant")
    return graph.finish()


class _Graph:
    """Nodes that merge, and that are well-typed again after each change. The root is node 0."""

    def __init__(self, signature: Signature) -> None:
        self.signature = signature
        self.types: list[str] = []
        self.arcs: list[dict[str, int]] = []
        self.merged: list[int] = []

    def add(self) -> int:
        self.types.append(self.signature.root)
        self.arcs.append({})
        self.merged.append(len(self.merged))
        return self.merged[-1]

    def copy(self, structure: TypedStructure) -> int:
        start = len(self.types)
        types, arcs = numbered(structure)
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

    def finish(self) -> TypedStructure:
        arcs = [{attribute: self.find(value) for attribute, value in each.items()} for each in self.arcs]
        return assemble(self.signature, self.types, arcs)[0]

    def _restrict(self, node: int, type: str) -> bool:
        """Returns whether the node's type changed."""
        before = self.types[node]
        if not (meet := self.signature._order.meet(before, type)):
            raise DataError(f"{before} and {type} have no common subtype{self._where(node)}")
        self.types[node] = meet
        return meet != before

    def _settle(self, changed: list[int]) -> None:
        """An attribute narrows its node to the type that introduces it, and a type narrows its values."""
        while changed:
            node = self.find(changed.pop())
            appropriate = self.signature.appropriate(self.types[node])
            for attribute, value in self.arcs[node].items():
                if attribute in appropriate:
                    if self._restrict(value := self.find(value), appropriate[attribute]):
                        changed.append(value)
                    continue
                owners = self.signature._introducers[attribute]
                possible = {self.signature.meet(self.types[node], owner) or "" for owner in owners} - {""}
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

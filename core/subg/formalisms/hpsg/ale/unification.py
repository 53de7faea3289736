"""ALE's descriptions and structures on the kernel.

There a node has every appropriate attribute. Here it shows those alone that some operand gave it.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import chain

from subg.formalisms.hpsg.ale.constraints import workspace_for
from subg.formalisms.hpsg.ale.descriptions import Description, Statement
from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.formalisms.hpsg.kernels.memory import resolve
from subg.formalisms.hpsg.workspace import Workspace
from subg.support.errors import DataError, did_you_mean


def satisfy(hierarchy: Hierarchy, description: Description) -> Graph:
    """The most general well-typed graph that satisfies it."""
    with workspace_for(hierarchy, lambda: (each.name for each in description.statements())) as space:
        shown = _Shown(hierarchy, space)
        nodes: dict[int, int] = defaultdict(shown.add, {0: shown.add()})
        variables: dict[str, int] = {}
        attributes: list[Statement] = []
        for statement in description.statements():
            node, name = nodes[statement.node], statement.name
            try:
                if statement.kind == "type":
                    shown.narrow(node, hierarchy.known(name))
                elif statement.kind == "variable":
                    shown.merge(variables.setdefault(name, node), node)
                elif name in hierarchy.ranks:
                    nodes[statement.other] = shown.value(node, name)
                    attributes.append(statement)
                else:
                    hint = did_you_mean(name, hierarchy.attributes)
                    raise DataError(f"no attribute named {name}", hint=hint)
                shown.infer_owners()
            except DataError as error:
                raise DataError(error.message, description.locate(statement), error.hint) from None
        for statement in attributes:
            if statement.name not in hierarchy.appropriate(shown.type(nodes[statement.node])):
                owners = " or ".join(sorted(hierarchy.introducers[statement.name]))
                message = f"{statement.name} could belong to {owners}"
                raise DataError(message, description.locate(statement), "name the type that is meant")
        return shown.graph()


def unify(hierarchy: Hierarchy, first: Graph, second: Graph) -> Graph:
    with workspace_for(
        hierarchy, lambda: chain(first.types, second.types, *first.arcs, *second.arcs)
    ) as space:
        shown = _Shown(hierarchy, space)
        shown.merge(shown.place(first), shown.place(second))
        return shown.graph()


def subsumes(hierarchy: Hierarchy, general: Graph, specific: Graph) -> bool:
    images: dict[int, int] = {}
    pairs = [(0, 0)]
    for node, image in pairs:
        if node in images:
            if images[node] != image:
                return False
            continue
        own, others = general.arcs[node], specific.arcs[image]
        if not hierarchy.order.subsumes(general.types[node], specific.types[image]) or own.keys() - others:
            return False
        images[node] = image
        pairs += [(value, others[attribute]) for attribute, value in own.items()]
    return True


class _Shown:
    """The nodes and arcs that were asked for, as addresses. The first node is the root. A clash is a `DataError`."""

    def __init__(self, hierarchy: Hierarchy, space: Workspace) -> None:
        self._hierarchy, self._space, self._heap = hierarchy, space, space.heap
        self._nodes: list[int] = []
        self._arcs: list[tuple[int, str, int]] = []
        self._unowned: list[tuple[int, str]] = []
        """Attributes with several introducers, which the kernel allows on any node."""

    def type(self, node: int) -> str:
        return self._name(self._heap.type_of(node))

    def add(self) -> int:
        self._nodes.append(self._heap.leaf())
        return self._nodes[-1]

    def place(self, graph: Graph) -> int:
        addresses = self._space.place(graph)
        self._nodes += addresses
        for node, arcs in zip(addresses, graph.arcs, strict=True):
            self._arcs += [(node, attribute, addresses[value]) for attribute, value in arcs.items()]
        return addresses[0]

    def value(self, node: int, attribute: str) -> int:
        owners = self._owners(node, attribute)
        if (value := self._heap.follow(node, [self._heap.feature_numbers[attribute]])) < 0:
            is_atom = self._heap.text(self._heap.type_of(node)) is not None
            raise self._stray(node, attribute) if is_atom else self._clash()
        self._nodes.append(value)
        self._arcs.append((node, attribute, value))
        if owners and len(self._hierarchy.introducers[attribute]) > 1:
            self._unowned.append((node, attribute))
        return value

    def narrow(self, node: int, type: str) -> None:
        if not self._heap.narrow(node, self._space.number(type)):
            raise self._clash()

    def merge(self, first: int, second: int) -> None:
        if not self._heap.unify(first, second):
            raise self._clash()

    def infer_owners(self) -> None:
        """The choice among an attribute's introducers waits until only one is possible."""
        while self._unowned:
            waiting, self._unowned = self._unowned, []
            for node, attribute in waiting:
                if len(owners := self._owners(node, attribute)) > 1:
                    self._unowned.append((node, attribute))
                elif owners:
                    self.narrow(node, owners.pop())
            if len(self._unowned) == len(waiting):
                break

    def graph(self) -> Graph:
        numbers = self._numbers()
        graph = Graph(list(map(self.type, numbers)), [{} for _ in numbers])
        for node, attribute, value in self._arcs:
            number = numbers[self._find(node)]
            # The kernel drops the root's attributes from a node that becomes an atom.
            if attribute not in self._hierarchy.appropriate(graph.types[number]):
                raise self._stray(node, attribute)
            graph.arcs[number][attribute] = numbers[self._find(value)]
        return graph

    def _find(self, node: int) -> int:
        return resolve(self._heap.cells, node)

    def _name(self, type: int) -> str:
        return self._heap.text(type) or self._heap.tables.types[type]

    def _numbers(self) -> dict[int, int]:
        return {node: number for number, node in enumerate(dict.fromkeys(map(self._find, self._nodes)))}

    def _owners(self, node: int, attribute: str) -> set[str]:
        """The most general types that would give a node an attribute. There are none if it has it already."""
        hierarchy, type = self._hierarchy, self.type(node)
        if attribute in hierarchy.appropriate(type):
            return set()
        meets = (hierarchy.order.meet(type, each) for each in hierarchy.introducers[attribute])
        if not (owners := set(filter(None, meets))):
            raise self._stray(node, attribute)
        return owners

    def _stray(self, node: int, attribute: str) -> DataError:
        return DataError(f"{attribute} is not appropriate to {self.type(node)}{self._where(node)}")

    def _clash(self) -> DataError:
        """What was said first is named first, and what appropriateness demands last."""
        numbers = self._numbers()
        first, second = sorted(self._heap.clashing(), key=lambda node: numbers.get(node, len(numbers)))
        return DataError(
            f"{self.type(first)} and {self.type(second)} have no common subtype{self._where(first)}"
        )

    def _where(self, target: int) -> str:
        arcs = defaultdict(list)
        for node, attribute, value in self._arcs:
            arcs[self._find(node)].append((attribute, self._find(value)))
        queue = [self._find(self._nodes[0])]
        reached: dict[int, tuple[int, str] | None] = {queue[0]: None}
        for node in queue:
            for attribute, value in arcs[node]:
                if value not in reached:
                    reached[value] = node, attribute
                    queue.append(value)
        path, target = [], self._find(target)
        while arc := reached.get(target):
            target, attribute = arc
            path.append(attribute)
        return f", at {':'.join(reversed(path))}" if path else ""

"""A grammar's descriptions and structures on the kernel. A result shows all that its types' constraints say."""

from __future__ import annotations

from contextlib import AbstractContextManager

from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.kernels.memory import CYCLE, LEAF, resolve
from subg.formalisms.hpsg.tdl.descriptions import Description
from subg.formalisms.hpsg.tdl.hierarchy import GrammarHierarchy
from subg.formalisms.hpsg.tdl.syntax import Statement, unescaped
from subg.formalisms.hpsg.workspace import Workspace, workspace
from subg.support.errors import DataError, did_you_mean
from subg.support.limits import in_force


def satisfy(hierarchy: GrammarHierarchy, description: Description) -> Graph:
    definition = description.definition()
    with _workspace(hierarchy) as space:
        nodes = [space.heap.leaf()]
        statement = None
        try:
            for statement in definition.statements:
                if not _holds(hierarchy, space, statement, nodes):
                    raise DataError(str(space.heap.failure(nodes[0])))
            statement = None
            return _graph(space.heap, nodes[0])
        except DataError as error:
            raise DataError(error.message, definition.error("", statement).location, error.hint) from None


def unify(hierarchy: GrammarHierarchy, first: Graph, second: Graph) -> Graph:
    with _workspace(hierarchy) as space:
        root = space.place(first)[0]
        if not space.heap.unify(root, space.place(second)[0]):
            raise DataError(str(space.heap.failure(root)))
        return _graph(space.heap, root)


def subsumes(hierarchy: GrammarHierarchy, general: Graph, specific: Graph) -> bool:
    """Whether unifying adds nothing. The paths would not tell, since a sign lacks its type's daughters."""
    with _workspace(hierarchy) as space:
        heap, root = space.heap, space.place(specific)[0]
        before = heap.take(root)
        return heap.unify(root, space.place(general)[0]) and heap.take(root) == before


def _workspace(hierarchy: GrammarHierarchy) -> AbstractContextManager[Workspace]:
    def make() -> Workspace:
        heap = Heap(hierarchy.grammar.tables, in_force(), hierarchy.grammar.strings, is_bare=True)
        return Workspace(heap, lambda name: unescaped(name[1:-1]))

    return workspace(hierarchy, make)


def _holds(hierarchy: GrammarHierarchy, space: Workspace, statement: Statement, nodes: list[int]) -> bool:
    heap, node, said = space.heap, nodes[statement.node], statement.said
    if isinstance(said, int):
        return heap.unify(nodes[said], node)
    if statement.kind == "string":
        return heap.narrow(node, heap.string(said))
    if statement.kind != "arc":
        return heap.narrow(node, space.number(hierarchy.known(said or hierarchy.role(statement.kind))))
    if said not in heap.feature_numbers:
        raise DataError(
            f"no type introduces the feature {said}", hint=did_you_mean(said, hierarchy.attributes)
        )
    nodes.append(heap.follow(node, [heap.feature_numbers[said]]))
    return nodes[-1] > 0


def _graph(heap: Heap, root: int) -> Graph:
    """Each leaf is spelt out, unless it lies within the constraint of its own type, which would never end."""
    if (stored := heap.take(root)) is None:
        raise DataError(str(heap.failure(root, CYCLE)))
    heap.clear()
    graph, numbers = Graph([], []), dict[int, int]()
    stack: list[tuple[int, tuple[int, ...], dict[str, int], str]] = [(heap.put(stored), (), {}, "")]
    while stack:
        node, within, above, attribute = stack.pop()
        if (node := resolve(heap.cells, node)) not in numbers:
            type, is_leaf = heap.type_of(node), heap.cells[node] & 3 == LEAF
            graph.types.append(heap.name(type))
            graph.arcs.append({})
            for feature in () if is_leaf and type in within else heap.tables.appropriate(type):
                inner = (*within, type) if is_leaf else within
                stack.append(
                    (heap.follow(node, [feature]), inner, graph.arcs[-1], heap.tables.features[feature])
                )
            numbers[node := resolve(heap.cells, node)] = len(graph.types) - 1
        above[attribute] = numbers[node]
    return graph

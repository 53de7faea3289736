"""A grammar's descriptions and structures on the kernel. A result shows all that its types' constraints say."""

from __future__ import annotations

from contextlib import AbstractContextManager

from subg.formalisms.hpsg.cells import Cells, Kinds
from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.kernels.memory import CYCLE, STATEMENT
from subg.formalisms.hpsg.tdl.descriptions import Description
from subg.formalisms.hpsg.tdl.hierarchy import GrammarHierarchy
from subg.formalisms.hpsg.tdl.programs import program_of
from subg.formalisms.hpsg.tdl.syntax import unescaped
from subg.formalisms.hpsg.workspace import Workspace, workspace
from subg.support.errors import DataError, GrammarError
from subg.support.limits import in_force


def satisfy(hierarchy: GrammarHierarchy, description: Description) -> Graph:
    definition = description.definition()
    with _workspace(hierarchy) as space:
        heap, root = space.heap, space.heap.leaf()
        try:
            program = program_of(heap, hierarchy.grammar.type_numbers, hierarchy.role, [definition])
            if heap.satisfy(root, program) < 0:
                statement = definition.statements[heap.registers[STATEMENT]]
                raise definition.error(str(heap.failure(root)), statement)
            return _graph(heap, root)
        except (DataError, GrammarError) as error:
            place = error.location or definition.error("").location
            raise DataError(error.message, place, error.hint) from None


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


def _graph(heap: Heap, root: int) -> Graph:
    if (stored := heap.take(root)) is None:
        raise DataError(str(heap.failure(root, CYCLE)))
    nodes = [Cells(Kinds(heap), stored).node()]
    graph, numbers = Graph([], []), {nodes[0]: 0}
    for node in nodes:
        arcs = node.arcs()
        for value in arcs.values():
            if numbers.setdefault(value, len(nodes)) == len(nodes):
                nodes.append(value)
        graph.types.append(node.kind.name)
        graph.arcs.append({feature: numbers[value] for feature, value in arcs.items()})
    return graph

"""Stating a forest from Python, with no grammar."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence

from subg.components import Given
from subg.forest.conditions import TRUE, Condition, Variable, check_condition
from subg.forest.graph import Alternative, Context, Graph
from subg.inference.forest import Forest
from subg.inference.packed import PackedGraph
from subg.plugins import DEFAULT_ORDERING, Plugins, ordering_of
from subg.support.errors import SubgError
from subg.support.limits import Limits, or_default


class ForestBuilder:
    """A parse is a value for each variable under which no no-good holds, and a derivation of the root node."""

    def __init__(self) -> None:
        self._graph = Graph()
        self._variables: set[Variable] = set()
        self._places: dict[Hashable, int] = {}
        self._no_goods: list[Condition] = []
        self._fragments: list[tuple[int, Condition]] = []

    def variable(self, size: int, name: str = "") -> Variable:
        """A new variable, with the values 0 to `size - 1`."""
        if size < 1:
            raise SubgError("a variable needs at least one value")
        variable = self._graph.add_variable(size, name)
        self._variables.add(variable)
        return variable

    def fragment(self, fragment: Hashable, condition: Condition = TRUE) -> None:
        """A parse has the fragment if the condition holds; once more for each time that it is stated."""
        self._fragments.append((self._place(fragment), self._checked(condition)))

    def no_good(self, condition: Condition) -> None:
        self._no_goods.append(self._checked(condition))

    def node(self, *alternatives: tuple[Iterable[Hashable], Sequence[int]]) -> int:
        """A shared node. Each alternative is its fragments, and its children, which are earlier nodes."""
        for _, children in alternatives:
            self._check_nodes(children)
        self._graph.nodes.append(
            [Alternative(tuple(below), tuple(map(self._place, own))) for own, below in alternatives]
        )
        return len(self._graph.nodes) - 1

    def build(
        self,
        root: int | None = None,
        *,
        ordering: Given = DEFAULT_ORDERING,
        plugins: Plugins | None = None,
        limits: Limits | None = None,
    ) -> Forest:
        return Forest(PackedGraph(self._finished(root), ordering_of(ordering, plugins), or_default(limits)))

    def _finished(self, root: int | None = None) -> Graph:
        graph, children = self._graph, () if root is None else (root,)
        self._check_nodes(children)
        top = Alternative(
            children, (), Context(tuple(graph.variables), tuple(self._no_goods), tuple(self._fragments))
        )
        return Graph([*graph.nodes, [top]], list(graph.fragments), list(graph.variables)).rooted_at(
            len(graph.nodes)
        )

    def _place(self, fragment: Hashable) -> int:
        if fragment not in self._places:
            self._places[fragment] = self._graph.add_fragment(fragment)
        return self._places[fragment]

    def _check_nodes(self, nodes: Sequence[int]) -> None:
        if unknown := [node for node in nodes if node not in range(len(self._graph.nodes))]:
            raise SubgError(f"{unknown[0]!r} is not a node of this builder")

    def _checked(self, condition: Condition) -> Condition:
        check_condition(condition, self._variables, "builder")
        return condition

"""The properties that a `.mem` model weighs: each local tree, alone and under its ancestors."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple, TypeVar

from subg.components import Choice
from subg.forest.fragments import Daughter, TreeFragment, Valued, Word
from subg.forest.graph import Graph
from subg.forest.pieces import holds_pieces
from subg.forest.refine import refine
from subg.formats.mem import LOCAL_TREE, ONE_DAUGHTER, TOP, feature_name, quoted
from subg.inference.forest import Forest, derived
from subg.learning.templates import Templates
from subg.plugins import Plugins
from subg.support.errors import DataError
from subg.support.limits import Limits, check_time, enforce, timed

F = TypeVar("F", bound=Forest)
Labels = tuple[str, ...]


class _LocalTree(NamedTuple):
    mother: str
    daughters: Labels


class MemTemplates(Templates):
    """A template's summaries go up the tree, and would tell apart all that lies some levels below a node.

    These split each node by the few labels above it instead, which keeps the forest far smaller.
    """

    def __init__(self, choice: Choice, plugins: Plugins) -> None:
        super().__init__((), plugins)
        self.choices = [choice]
        self._ancestors = int(choice.options.get("ancestors", 0))
        self._has_types = bool(choice.options.get("types", True))
        self._has_single_daughters = bool(choice.options.get("single-daughters", False))

    @property
    def are_local(self) -> bool:
        return False

    def refine(self, forest: F) -> F:
        packed = super().refine(forest).packed
        if not packed:
            return forest
        words = [each for each in packed.fragments if isinstance(each, Word)]
        if holds_pieces(packed.graph) or not words or not all(each.predicate for each in words):
            hint = "it needs the rules, entries and lexical types that parsing with the grammar gives"
            raise DataError("a .mem model ranks only the parses of a DELPH-IN grammar", hint=hint)
        with timed(packed.limits):
            return derived(forest, self._under_ancestors(refine(packed.graph, self._local), packed.limits))

    def _local(self, fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, _LocalTree | None]:
        """A summary has the labels of some daughters, or of the one word or phrase."""
        if isinstance(fragment, Daughter):
            return sum(below, ()), None
        if isinstance(fragment, Word):
            label = fragment.category if self._has_types else fragment.predicate
            return (label,), _LocalTree(label, (quoted(fragment.text),))
        return (fragment.category,), _LocalTree(fragment.category, below[0] if below else ())

    def _under_ancestors(self, graph: Graph, limits: Limits) -> Graph:
        """A copy of each node for each row of ancestors that it may have, with properties for its local trees."""
        trees = [each if isinstance(each, _LocalTree) else None for each in graph.fragments]

        def passed_down(above: Labels, fragments: tuple[int, ...]) -> Labels:
            tree = trees[fragments[-1]] if fragments and self._ancestors else None
            return (*above, tree.mother)[-self._ancestors :] if tree else above

        copies: list[dict[Labels, int]] = [{} for _ in graph.nodes]
        copies[-1][(TOP,)[: self._ancestors]] = size = 0
        for node in reversed(range(len(graph.nodes))):
            check_time()
            size += len(copies[node]) * len(graph.nodes[node])
            enforce(limits, "chart", size, "the forest with the model's ancestors")
            for above in copies[node]:
                for each in graph.nodes[node]:
                    for child in each.children:
                        copies[child][passed_down(above, each.fragments)] = 0

        kept = [each for each, tree in zip(graph.fragments, trees, strict=True) if not tree]
        result = Graph(fragments=kept, variables=graph.variables)  # The local trees came after the others.
        places: dict[tuple[Labels, int], int] = {}
        for node, alternatives in enumerate(graph.nodes):
            check_time()
            for above in copies[node]:
                copies[node][above] = len(result.nodes)
                if node in graph.shared:
                    result.shared[len(result.nodes)] = graph.shared[node]
                result.nodes.append([])
                for each in alternatives:
                    fragments, lower = each.fragments, passed_down(above, each.fragments)
                    if fragments and (tree := trees[fragments[-1]]):
                        if (key := (above, fragments[-1])) not in places:
                            values = tuple([(name, 1.0) for name in self._names(above, tree)])
                            places[key] = result.add_fragment(Valued(values, is_given=False))
                        fragments = (*fragments[:-1], places[key])
                    children = tuple([copies[child][lower] for child in each.children])
                    result.nodes[-1].append(each._replace(children=children, fragments=fragments))
        return result

    def _names(self, above: Labels, tree: _LocalTree) -> Iterator[str]:
        singles = tree.daughters if self._has_single_daughters and len(tree.daughters) > 1 else ()
        for level in range(len(above) + 1):
            upper = (*above[len(above) - level :], tree.mother)
            yield feature_name(LOCAL_TREE, level, (*upper, *tree.daughters))
            yield from (feature_name(ONE_DAUGHTER, level, (*upper, each)) for each in singles)

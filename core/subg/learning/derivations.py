"""A treebank's derivations as a label: the parses that have one, or why none has."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypeVar

from subg.forest.fragments import Daughter, TreeFragment, Word
from subg.forest.graph import Graph
from subg.forest.refine import refine
from subg.formats.profiles import Derivation, Node
from subg.inference.forest import Forest, derived
from subg.structures.tree import Tree

F = TypeVar("F", bound=Forest)


def as_tree(derivation: Derivation, categories: Mapping[str, str]) -> Tree:
    """A name that has no category is its own label."""
    trees: list[Tree] = []
    for node in derivation:
        children = [trees[each] for each in node.daughters] or node.text.split(" ")
        trees.append(Tree(categories.get(node.name, node.name), children))
    return trees[-1]


class Preferred:
    """The right derivations of a sentence. A parse has one if its rules, entries, spans and shape are the same."""

    def __init__(self, derivations: Sequence[Derivation], categories: Mapping[str, str]) -> None:
        """`categories` goes by the names of the grammar's rules and entries."""
        lacking = [[node for node in each if node.name not in categories] for each in derivations]
        self._derivations = [each for each, nodes in zip(derivations, lacking, strict=True) if not nodes]
        self.tree = as_tree(self._derivations[0], categories) if self._derivations else None
        self.lack = "" if self._derivations else f"the grammar has no {_named(lacking[0][0])}"
        """Why none can fit, if the names alone tell."""

    def parses(self, forest: F) -> F:
        return derived(forest, _matched(forest.packed.graph, self._derivations)[0])

    def misfit(self, forest: Forest) -> str:
        """Why no parse has one of them. Nothing, if some parse has."""
        if forest.problem:
            is_unknown = getattr(forest, "status", "") == "unknown-word"
            return forest.problem.partition("\n")[0] if is_unknown else "the sentence has no parse"
        if _matched(forest.packed.graph, self._derivations)[0].nodes:
            return ""
        first = self._derivations[0]
        end = max(each.end for each in forest.packed.fragments if isinstance(each, Word))
        if (first[-1].start, first[-1].end) != (0, end):
            return f"the tree spans tokens {first[-1].start} to {first[-1].end}, and the parses 0 to {end}"
        _, absent = _matched(forest.packed.graph, [first])
        if not absent:
            return f"no parse has the tree's {_named(first[-1])} at its top"
        node = min(absent, key=lambda each: each.end - each.start)
        daughters = " and ".join(first[each].name for each in node.daughters)
        over = f"{_named(node)} over tokens {node.start} to {node.end}"
        return f"no parse has the {over}" + (f", with the tree's {daughters}" if daughters else "")


def _named(node: Node) -> str:
    return f"{'rule' if node.daughters else 'entry'} {node.name}"


def _matched(graph: Graph, derivations: Sequence[Derivation]) -> tuple[Graph, list[Node]]:
    """The parses that have one of the derivations; and from the words up, the subtrees that no parse has."""
    # Subtrees are numbered by shape. A sequence of daughters is allowed if it begins some node.
    shapes: dict[tuple[str, int, int, tuple[int, ...]], int] = {}
    nodes: dict[int, Node] = {}
    prefixes: set[tuple[int, ...]] = set()
    tops = set()
    for derivation in derivations:
        numbers: list[int] = []
        for node in derivation:
            below = tuple(numbers[each] for each in node.daughters)
            numbers.append(shapes.setdefault((node.name, node.start, node.end, below), len(shapes)))
            nodes[numbers[-1]] = node
            prefixes.update(below[:end] for end in range(1, len(below) + 1))
        tops.add(numbers[-1])
    seen: set[int | None] = set()

    def summarize(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, None] | None:
        if isinstance(fragment, Daughter):
            sequence = (*(below[0] if len(below) > 1 else ()), below[-1])
            return (sequence, None) if sequence in prefixes else None
        name = fragment.predicate if isinstance(fragment, Word) else fragment.category
        seen.add(shape := shapes.get((name, fragment.start, fragment.end, below[0] if below else ())))
        return None if shape is None else (shape, None)

    matched = refine(graph, summarize, tops.__contains__)
    return matched, [node for number, node in nodes.items() if number not in seen]

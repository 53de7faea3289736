"""The parses that have a given tree, still packed."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from subg.forest.fragments import Daughter, TreeFragment, Word
from subg.forest.graph import Graph
from subg.forest.refine import refine
from subg.structures.tree import Tree, bare


def with_tree(graph: Graph, tree: Tree) -> Graph:
    """The parses may still differ in their feature structures."""
    # Subtrees are numbered by shape. A sequence of daughters is allowed if it begins some node of the tree.
    shapes: dict[tuple[str, Hashable], int] = {}
    numbers: dict[int, int] = {}
    prefixes: set[tuple[int | str, ...]] = set()
    for node in reversed(list(tree.subtrees())):
        children = tuple(child if isinstance(child, str) else numbers[id(child)] for child in node.children)
        numbers[id(node)] = shapes.setdefault((node.label, children), len(shapes))
        prefixes.update(children[:end] for end in range(len(children) + 1))

    labels = {label for label, _ in shapes}

    def shape(category: str, children: Hashable) -> int | None:
        return shapes.get((category if category in labels else bare(category), children))

    def summarize(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, None] | None:
        summary: Hashable
        if isinstance(fragment, Word):
            words = tuple(fragment.text.split(" "))
            summary = shape(fragment.category, words) if fragment.category else fragment.text
        elif isinstance(fragment, Daughter):
            sequence = (*(below[0] if len(below) > 1 else ()), below[-1])
            summary = sequence if sequence in prefixes else None
        else:
            summary = shape(fragment.category, below[0] if below else ())
        return None if summary is None else (summary, None)

    return refine(graph, summarize, lambda summary: bool(summary == numbers[id(tree)]))

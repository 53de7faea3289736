"""From a treebank tree to the parses that agree with it."""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable
from typing import Any, TypeVar

from subg.chart.lattice import Token
from subg.forest.fragments import Daughter, TreeFragment, Word
from subg.forest.refine import refine
from subg.forest.tree import Tree
from subg.formats.treebank import ROOT
from subg.inference.forest import Forest

F = TypeVar("F", bound=Forest)

_TRACE = "-NONE-"
_FUNCTION_TAGS = re.compile(r"(?<=[^-=|])[-=|].+")


def tidy(tree: Tree, categories: Collection[str]) -> Tree:
    """The tree without traces, and without the function tags and outer bracket that a grammar lacks."""
    tidied: dict[int, Tree | None] = {}
    for node in reversed(list(tree.subtrees())):
        found = (child if isinstance(child, str) else tidied[id(child)] for child in node.children)
        children = tuple(child for child in found if child is not None)
        label = node.label
        if label not in categories and not label.startswith("-"):
            label = _FUNCTION_TAGS.sub("", label)
        is_gone = label == _TRACE or (node.children and not children)
        tidied[id(node)] = None if is_gone else Tree(label, children)
    result = tidied[id(tree)] or Tree(tree.label, ())
    is_wrapper = (
        result.label in (ROOT, "TOP") and result.label not in categories and len(result.children) == 1
    )
    return result.children[0] if is_wrapper and isinstance(result.children[0], Tree) else result


def tagged_tokens(tree: Tree) -> list[Token]:
    """The leaves. Each is tagged with the label above it, unless it has a phrase for a sister."""
    tokens = []
    stack: list[Tree | Token] = [tree]
    while stack:
        item = stack.pop()
        if isinstance(item, Token):
            tokens.append(item)
        else:
            tag = item.label if all(isinstance(child, str) for child in item.children) else None
            stack += [
                Token(child, tag) if isinstance(child, str) else child for child in reversed(item.children)
            ]
    return tokens


def matching(forest: F, tree: Tree) -> F:
    """The parses that have exactly this tree. They may still differ in their feature structures."""
    # Subtrees are numbered by shape. A sequence of daughters is allowed if it begins some gold node.
    shapes: dict[Hashable, int] = {}
    numbers: dict[int, int] = {}
    prefixes: set[tuple[int | str, ...]] = set()
    for node in reversed(list(tree.subtrees())):
        children = tuple(child if isinstance(child, str) else numbers[id(child)] for child in node.children)
        numbers[id(node)] = shapes.setdefault((node.label, children), len(shapes))
        prefixes.update(children[:end] for end in range(len(children) + 1))

    def summarize(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, None] | None:
        summary: Hashable
        if isinstance(fragment, Word):
            words = tuple(fragment.text.split(" "))
            summary = shapes.get((fragment.category, words)) if fragment.category else fragment.text
        elif isinstance(fragment, Daughter):
            sequence = (*(below[0] if len(below) > 1 else ()), below[-1])
            summary = sequence if sequence in prefixes else None
        else:
            summary = shapes.get((fragment.category, below[0] if below else ()))
        return None if summary is None else (summary, None)

    return forest._derived(refine(forest._graph, summarize, lambda summary: summary == numbers[id(tree)]))

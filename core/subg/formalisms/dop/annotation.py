"""Cleaning treebank trees, and refining their categories into the symbols of a grammar."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from subg.formats.labels import FUNCTION_MARKS, TRACE, cut_label
from subg.structures.tree import Tree


@dataclass(eq=False, slots=True)
class Node:
    category: str
    daughters: list[Node | str]
    functions: frozenset[str] = frozenset()
    has_gap: bool = False
    """Whether a daughter was removed for holding only traces."""
    mother: Node | None = None
    marks: str = ""
    """What the node's symbol adds to its category."""

    @property
    def name(self) -> str:
        return self.category + self.marks

    @property
    def is_tag(self) -> bool:
        return len(self.daughters) == 1 and isinstance(self.daughters[0], str)

    @property
    def only_daughter(self) -> Node | None:
        first = self.daughters[0]
        return first if len(self.daughters) == 1 and isinstance(first, Node) else None


@lru_cache(maxsize=4096)
def _read_label(label: str, categories: frozenset[str], marks: str) -> tuple[str, frozenset[str]]:
    category, rest = cut_label(label, categories, marks)
    return category, frozenset(re.findall("[^-=|:]+", rest))


def nodes_of(tree: Tree, categories: frozenset[str] = frozenset(), marks: str = FUNCTION_MARKS) -> list[Node]:
    """The nodes that have a word below them, daughters first, and with function tags set apart."""
    kept: dict[int, Node] = {}
    for each in reversed(list(tree.subtrees())):
        found: list[Node | str | None] = []
        for child in each.children:
            found += child.split() if isinstance(child, str) else [kept.get(id(child))]
        daughters = [daughter for daughter in found if daughter]
        if daughters and each.label != TRACE:
            category, functions = _read_label(each.label + each.parameters, categories, marks)
            kept[id(each)] = Node(category, daughters, functions, len(daughters) < len(found))
    if id(tree) not in kept:
        return []
    nodes = [kept[id(tree)]]
    for node in nodes:
        for daughter in node.daughters:
            if isinstance(daughter, Node):
                daughter.mother = node
                nodes.append(daughter)
    return nodes[::-1]


def cleaned(tree: Tree, categories: frozenset[str]) -> Tree | None:
    """Without traces and function tags. None if no word is left."""
    trees: dict[Node, Tree] = {}
    for node in nodes_of(tree, categories):
        trees[node] = Tree(
            node.category, tuple(each if isinstance(each, str) else trees[each] for each in node.daughters)
        )
    return next(reversed(trees.values()), None)


def annotate(nodes: Sequence[Node], vertical: int, split: Callable[[Node], str] | None) -> None:
    """Mark the nodes of any number of trees, given daughters first. A root stays plain if it can."""
    for node in nodes:
        if node.mother and split:
            node.marks = split(node)
        above = None if node.is_tag else node.mother
        for _ in range(vertical - 1):
            if above is None:
                break
            node.marks, above = f"{node.marks}^{above.category}", above.mother
    if split:
        _mark_chains(node for node in nodes if node.mother)
    _break_cycles(nodes)


def _mark_chains(nodes: Iterable[Node]) -> None:
    """Name each of these nodes that has one phrase for a daughter after the unary chain below it."""
    chains: dict[Node, str] = {}
    for node in nodes:
        if (daughter := node.only_daughter) and not daughter.is_tag:
            chains[node] = f"!{daughter.category}{chains.get(daughter, '')}"
            node.marks += chains[node]


def _break_cycles(nodes: Sequence[Node]) -> None:
    """A cycle of unary productions would give infinitely many parses. A chain's length ends it."""
    pairs = [(node, daughter) for node in nodes if (daughter := node.only_daughter)]
    below: dict[str, set[str]] = {}
    for node, daughter in pairs:
        below.setdefault(node.name, set()).add(daughter.name)
    reach: dict[str, set[str]] = {}
    for name in below:
        reach[name], stack = {name}, [name]
        while stack:
            fresh = below.get(stack.pop(), set()) - reach[name]
            reach[name] |= fresh
            stack += fresh
    heights: dict[Node, int] = {}
    for node, daughter in [pair for pair in pairs if pair[0].name in reach.get(pair[1].name, ())]:
        heights[node] = heights.get(daughter, 0) + 1
        node.marks += f"({heights[node]})"

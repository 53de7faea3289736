"""Labelled brackets as evalb counts them: without punctuation, preterminals or an outer wrapper."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from itertools import accumulate
from typing import Any

from subg.forest.fragments import Phrase
from subg.formats.evalb import USUAL, Conventions
from subg.formats.labels import WRAPPERS
from subg.structures.spelling import ROOT
from subg.structures.tree import Tree, bare

Bracket = tuple[str, int, int]

# subg adds these itself, so no parameter file would name them.
_ADDED = (ROOT, "FRAGMENTS")


def spans(tree: Tree) -> list[tuple[Tree, int, int, Tree | None]]:
    """Each node with its start, its end and its mother, in the order of their opening brackets."""
    found: list[tuple[Tree, int, int, Tree | None]] = []
    position = 0
    stack: list[tuple[Tree | str | int, Tree | None]] = [(tree, None)]
    while stack:
        node, mother = stack.pop()
        if isinstance(node, str):
            position += 1
        elif isinstance(node, int):  # The place of a node that ends here.
            found[node] = (*found[node][:2], position, mother)
        else:
            stack += [(len(found), mother), *((child, node) for child in reversed(node.children))]
            found.append((node, position, position, mother))
    return found


def is_preterminal(node: Tree) -> bool:
    return bool(node.children) and all(isinstance(child, str) for child in node.children)


class Reference:
    """A treebank tree, as something to hold parses against."""

    def __init__(self, tree: Tree, conventions: Conventions = USUAL) -> None:
        self.tree, self.conventions = tree, conventions
        self._uncounted, self._same = {*_ADDED, *conventions.wrappers}, dict(conventions.same_labels)
        self.tags: list[str | None] = [None] * len(tree.leaves())
        for node, start, end, _ in spans(tree):
            if is_preterminal(node):
                self.tags[start:end] = [node.label] * (end - start)
        self._offsets = list(accumulate((tag not in conventions.punctuation for tag in self.tags), initial=0))
        self.brackets = self.brackets_of(tree)
        self._spans = {bracket[1:] for bracket in self.brackets}
        self.crosses = lru_cache(maxsize=None)(self._crosses)

    def bracket(self, category: str, start: int, end: int) -> Bracket | None:
        """None for a phrase that evalb does not count."""
        last = len(self._offsets) - 1
        label, start, end = bare(category), self._offsets[min(start, last)], self._offsets[min(end, last)]
        is_wrapper = label in WRAPPERS and (start, end) == (0, self._offsets[-1])
        if start == end or is_wrapper or label in self._uncounted:
            return None
        return self._same.get(label, label) if self.conventions.is_labelled else "", start, end

    def bracket_of(self, fragment: Any) -> Bracket | None:
        return (
            self.bracket(fragment.category, fragment.start, fragment.end)
            if isinstance(fragment, Phrase)
            else None
        )

    def brackets_of(self, tree: Tree) -> Counter[Bracket]:
        found = (
            self.bracket(node.label, start, end)
            for node, start, end, _ in spans(tree)
            if not is_preterminal(node)
        )
        return Counter(bracket for bracket in found if bracket)

    def has(self, occurrence: tuple[Bracket, int]) -> bool:
        """Whether it has the bracket a first time, for 0, a second time, for 1, and so on."""
        return occurrence[1] < self.brackets[occurrence[0]]

    def _crosses(self, start: int, end: int) -> bool:
        return any(a < start < b < end or start < a < end < b for a, b in self._spans)

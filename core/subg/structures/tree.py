"""Constituent trees."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from subg.structures.features import FeatureStructure

_ESCAPES = {"(": "-LRB-", ")": "-RRB-"}
_ESCAPED = re.compile("|".join(_ESCAPES.values()))
_CHARACTERS = {name: character for character, name in _ESCAPES.items()}


@lru_cache(maxsize=4096)
def bare(category: str) -> str:
    """Without the parameters of a complex category."""
    return re.sub(r"(?<=.)\[.*", "", category)


def escape(text: str) -> str:
    return text.replace("(", _ESCAPES["("]).replace(")", _ESCAPES[")"])


def unescape(text: str) -> str:
    return _ESCAPED.sub(lambda match: _CHARACTERS[match[0]], text)


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A category over trees and words. `str` gives Penn bracketing; trees with the same one are equal."""

    label: str
    children: tuple[Tree | str, ...]
    features: FeatureStructure | None = None
    """The final feature structure of this node, in a parse."""
    parameters: str = ""
    """What follows the label in a complex category, such as `[fin]`."""

    def subtrees(self) -> Iterator[Tree]:
        """This tree and all below it, from left to right, mothers first."""
        return (item for item in self._walk() if isinstance(item, Tree))

    def leaves(self) -> list[str]:
        return [item for item in self._walk() if isinstance(item, str)]

    def to_svg(self) -> str:
        from subg.pictures.trees import draw_tree

        return draw_tree(self).to_svg()

    _repr_svg_ = to_svg

    def to_latex(self) -> str:
        """An environment of the `forest` package."""
        from subg.pictures.latex import tree_latex

        return tree_latex(self)

    def _walk(self) -> Iterator[Tree | str | None]:
        """Trees as they open, words, and None as each tree closes."""
        stack: list[Tree | str | None] = [self]
        while stack:
            item = stack.pop()
            yield item
            if isinstance(item, Tree):
                stack.append(None)
                stack.extend(reversed(item.children))

    def __str__(self) -> str:
        pieces = (
            ")"
            if item is None
            else f" {escape(item)}"
            if isinstance(item, str)
            else f" ({escape(item.label)}"
            for item in self._walk()
        )
        return "".join(pieces)[1:]

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

"""What a DELPH-IN parse has besides its tree and its feature structure."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from subg.pictures.shapes import Part
    from subg.structures.tree import Tree

VIEWS = ("tree", "derivation", "mrs", "features", "nodes")
USUAL_VIEW = ("tree", "mrs")


class Analysed(ABC):
    """The root's structure offers these, so that they go wherever the tree goes."""

    @property
    @abstractmethod
    def mrs(self) -> str | None: ...

    @property
    @abstractmethod
    def derivation(self) -> str: ...

    @property
    @abstractmethod
    def labelled_tree(self) -> Tree: ...

    @abstractmethod
    def parts(self, name: str) -> list[Part]:
        """What to draw for one of `VIEWS`, or for a path of features with dots between them."""


def parts_of(tree: Tree, view: Sequence[str] = ()) -> list[Part]:
    """What to draw of a parse."""
    if isinstance(tree.features, Analysed):
        return [part for name in view or USUAL_VIEW for part in tree.features.parts(name)]
    return [tree, tree.features] if tree.features else [tree]

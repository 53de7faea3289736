"""A tree together with the feature structure of its root."""

from __future__ import annotations

from typing import TYPE_CHECKING

from subg.pictures.matrices import draw_matrix
from subg.pictures.svg import Drawing, beside
from subg.pictures.trees import draw_tree

if TYPE_CHECKING:
    from subg.structures.tree import Tree


def draw_parts(tree: Tree) -> list[Drawing]:
    return [draw_tree(tree), *([draw_matrix(tree.features)] if tree.features else [])]


def draw_parse(tree: Tree) -> Drawing:
    return beside(draw_parts(tree), 40)

"""A tree together with the feature structure of its root."""

from __future__ import annotations

from subg.pictures.matrices import draw_matrix
from subg.pictures.shapes import Branching
from subg.pictures.svg import Drawing, beside
from subg.pictures.trees import draw_tree


def draw_parts(tree: Branching) -> list[Drawing]:
    return [draw_tree(tree), *([draw_matrix(tree.features)] if tree.features else [])]


def draw_parse(tree: Branching) -> Drawing:
    return beside(draw_parts(tree), 40)

"""The parts of a parse, such as its tree and the feature structure of its root."""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

from subg.pictures.matrices import draw_matrix
from subg.pictures.shapes import Matrix, Part, Table, is_tree
from subg.pictures.svg import Drawing, beside
from subg.pictures.tables import draw_table
from subg.pictures.trees import draw_tree


def draw_part(part: Part) -> Drawing:
    if isinstance(part, Table):
        return draw_table(part)
    return draw_tree(part) if is_tree(part) else draw_matrix(cast(Matrix, part))


def draw_parse(parts: Iterable[Part]) -> Drawing:
    return beside(list(map(draw_part, parts)), 40)

"""Trees and attribute-value matrices in colour."""

from __future__ import annotations

from typing import cast

from rich.cells import cell_len
from rich.text import Text

from subg.console.output import printable
from subg.pictures.cells import Line, Screen
from subg.pictures.shapes import Matrix, Part, Table, is_tree
from subg.pictures.tables import table_lines
from subg.pictures.text_matrices import matrix_lines
from subg.pictures.text_trees import tree_lines
from subg.structures.features import FeatureStructure
from subg.structures.tree import Tree

_SCREEN = Screen(cell_len, printable)
_STYLES = {
    "category": "bold cyan",
    "word": "italic",
    "attribute": "cyan",
    "tag": "bold magenta",
    "line": "dim",
    "plain": "",
}


def draw_tree(tree: Tree, width: int) -> Text:
    return _styled(tree_lines(tree, width, _SCREEN))


def draw_matrix(structure: FeatureStructure, width: int) -> Text:
    return _styled(matrix_lines(structure, width, _SCREEN))


def draw_part(part: Part, width: int) -> Text:
    if isinstance(part, Table):
        return _styled(table_lines(part, width, _SCREEN))
    return _styled(
        tree_lines(part, width, _SCREEN)
        if is_tree(part)
        else matrix_lines(cast(Matrix, part), width, _SCREEN)
    )


def _styled(lines: list[Line]) -> Text:
    return Text("\n").join(Text.assemble(*((text, _STYLES[role]) for text, role in line)) for line in lines)

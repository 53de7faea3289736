"""Attribute-value matrices in colour."""

from __future__ import annotations

from rich.cells import cell_len
from rich.text import Text

from subg.console.output import printable
from subg.pictures.cells import Screen
from subg.pictures.text_matrices import matrix_lines
from subg.structures.features import FeatureStructure

_STYLES = {"attribute": "cyan", "tag": "bold magenta", "line": "dim", "plain": ""}


def draw_matrix(structure: FeatureStructure, width: int) -> Text:
    lines = matrix_lines(structure, width, Screen(cell_len, printable))
    return Text("\n").join(Text.assemble(*((text, _STYLES[role]) for text, role in line)) for line in lines)

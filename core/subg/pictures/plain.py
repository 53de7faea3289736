"""Text drawings as strings, without colour."""

from __future__ import annotations

import unicodedata

from subg.pictures.cells import Line, Screen
from subg.pictures.shapes import Branching, Matrix
from subg.pictures.text import clean
from subg.pictures.text_matrices import matrix_lines
from subg.pictures.text_trees import tree_lines


def tree_text(tree: Branching, width: int | None) -> str:
    return _joined(tree_lines(tree, width, Screen(_columns, clean)))


def matrix_text(structure: Matrix, width: int | None) -> str:
    return _joined(matrix_lines(structure, width, Screen(_columns, clean)))


def _columns(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (each for each in text if unicodedata.category(each) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in spacing)


def _joined(lines: list[Line]) -> str:
    return "\n".join("".join(text for text, _ in line) for line in lines)

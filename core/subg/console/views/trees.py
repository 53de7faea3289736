"""Trees in colour."""

from __future__ import annotations

from rich.cells import cell_len
from rich.text import Text

from subg.console.output import printable
from subg.pictures.cells import Screen
from subg.pictures.text_trees import tree_lines
from subg.structures.tree import Tree

_STYLES = {"category": "bold cyan", "word": "italic", "line": "dim", "plain": ""}


def draw_tree(tree: Tree, width: int) -> Text:
    lines = tree_lines(tree, width, Screen(cell_len, printable))
    return Text("\n").join(Text.assemble(*((text, _STYLES[role]) for text, role in line)) for line in lines)

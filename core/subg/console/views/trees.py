"""Trees, drawn from the top down where they fit, and as an outline where they do not."""

from __future__ import annotations

from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from subg.console.output import printable
from subg.structures.tree import Tree

_CATEGORY, _WORD, _LINE = "bold cyan", "italic", "dim"
_GAP = 2


class _Drawing(NamedTuple):
    """Rows of pieces, each with its column and style."""

    rows: list[list[tuple[int, str, str]]]
    width: int
    centre: int


def draw_tree(tree: Tree, width: int) -> Text:
    if sum(cell_len(word) + _GAP for word in tree.leaves()) <= width + _GAP:
        drawings: dict[int, _Drawing] = {}
        for node in reversed(list(tree.subtrees())):
            below = [
                _word(child) if isinstance(child, str) else drawings[id(child)] for child in node.children
            ]
            drawings[id(node)] = _above(printable(node.label + node.parameters), below)
        if drawings[id(tree)].width <= width:
            return Text("\n").join(map(_row, drawings[id(tree)].rows))
    return _outline(tree)


def _word(word: str) -> _Drawing:
    return _Drawing([[(0, printable(word), _WORD)]], cell_len(word), (cell_len(word) - 1) // 2)


def _above(label: str, below: list[_Drawing]) -> _Drawing:
    size = cell_len(label)
    if not below:
        return _Drawing([[(0, label, _CATEGORY)]], size, (size - 1) // 2)
    offsets = [0]
    for drawing in below:
        offsets.append(offsets[-1] + drawing.width + _GAP)
    centres = [offset + drawing.centre for offset, drawing in zip(offsets, below, strict=False)]
    centre = (centres[0] + centres[-1]) // 2
    shift = max(0, (size - 1) // 2 - centre)

    branch = ["┬" if column in centres else "─" for column in range(centres[0], centres[-1] + 1)]
    branch[0], branch[-1] = "┌", "┐"
    branch[centre - centres[0]] = "│" if len(below) == 1 else "┼" if centre in centres else "┴"
    start = shift + centre - (size - 1) // 2
    rows = [[(start, label, _CATEGORY)], [(shift + centres[0], "".join(branch), _LINE)]]
    rows += [[] for _ in range(max(len(drawing.rows) for drawing in below))]
    for offset, drawing in zip(offsets, below, strict=False):
        for row, pieces in zip(rows[2:], drawing.rows, strict=False):
            row += [(shift + offset + column, text, style) for column, text, style in pieces]
    return _Drawing(rows, max(shift + offsets[-1] - _GAP, start + size), shift + centre)


def _row(pieces: list[tuple[int, str, str]]) -> Text:
    row = Text()
    for column, text, style in pieces:
        row.append(" " * (column - row.cell_len)).append(text, style)
    return row


def _outline(tree: Tree) -> Text:
    lines = []
    stack: list[tuple[Tree | str, str, str]] = [(tree, "", "")]
    while stack:
        node, lead, indent = stack.pop()
        lines.append(Text.assemble((lead, _LINE)))
        # A chain of only children shares one line.
        while isinstance(node, Tree) and len(node.children) == 1:
            lines[-1].append(printable(node.label + node.parameters), _CATEGORY).append(" ")
            node = node.children[0]
        if isinstance(node, str):
            lines[-1].append(printable(node), _WORD)
            continue
        lines[-1].append(printable(node.label + node.parameters), _CATEGORY)
        for index, child in enumerate(reversed(node.children)):
            stack.append((child, indent + ("├ " if index else "└ "), indent + ("│ " if index else "  ")))
    return Text("\n").join(lines)

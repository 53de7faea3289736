"""Trees as drawings. Each subtree has columns to itself, so the words stay in order."""

from __future__ import annotations

from typing import NamedTuple

from subg.pictures.shapes import Branching, slashes
from subg.pictures.svg import ACCENT, Drawing, Style, stroke
from subg.support.recursion import Recursive, run

_CATEGORY, _WORD = Style(14, ACCENT, bold=True), Style(16)
_GAP, _ROW, _LEVEL = 16, 22, 46


class _Node(NamedTuple):
    text: str
    style: Style
    width: float
    centre: float
    below: list[tuple[float, _Node]]
    """Each daughter, with the distance from this node's left edge to hers."""


def draw_tree(tree: Branching) -> Drawing:
    root = run(_lay_out(tree))
    labels, branches, height = [], [], 0
    stack = [(root, 0.0, 0)]
    while stack:
        node, left, top = stack.pop()
        x, bottom = left + node.centre, top + _ROW
        height = max(height, bottom)
        labels.append(node.style.write(node.text, x, top + _ROW / 2, centred=True))
        for offset, child in reversed(node.below):
            branches.append(f"M{x:.1f} {bottom}L{left + offset + child.centre:.1f} {top + _LEVEL}")
            stack.append((child, left + offset, top + _LEVEL))
    return Drawing(root.width, height, [stroke("".join(branches)), *labels])


def _lay_out(tree: Branching | str) -> Recursive[_Node]:
    text, style, children = (
        (tree, _WORD, ()) if isinstance(tree, str) else (tree.label + slashes(tree), _CATEGORY, tree.children)
    )
    half = style.width(text) / 2
    if not children:
        return _Node(text, style, 2 * half, half, [])
    below, right = [], 0.0
    for child in children:
        node = yield _lay_out(child)
        below.append((right, node))
        right += node.width + _GAP
    centre = sum(offset + node.centre for offset, node in (below[0], below[-1])) / 2
    shift = max(0, half - centre)
    width = shift + max(right - _GAP, centre + half)
    return _Node(text, style, width, shift + centre, [(shift + offset, node) for offset, node in below])

"""Trees as text, drawn from the top down where they fit, and as an outline where they do not."""

from __future__ import annotations

from typing import NamedTuple

from subg.pictures.cells import Line, Role, Screen
from subg.pictures.shapes import Branching, slashes
from subg.support.recursion import Recursive, run

_GAP = 2
_NUMBER = 6
_LEAST_INDENT = 16


class _Node(NamedTuple):
    """Columns count from the node's own left edge, so that moving it costs nothing."""

    rows: list[tuple[int, str, Role]]
    """Its label or word, and the branches under a label, each with its column."""
    width: int
    centre: int
    below: list[tuple[int, _Node]]


def tree_lines(tree: Branching, width: int | None, screen: Screen) -> list[Line]:
    root = run(_lay_out(tree, screen))
    return _top_down(root, screen) if width is None or root.width <= width else _outline(tree, width, screen)


def _lay_out(tree: Branching | str, screen: Screen) -> Recursive[_Node]:
    if isinstance(tree, str):
        size = screen.width(tree)
        return _Node([(0, screen.printable(tree), "word")], size, (size - 1) // 2, [])
    label = screen.printable(tree.label + tree.parameters + slashes(tree))
    size = screen.width(label)
    if not tree.children:
        return _Node([(0, label, "category")], size, (size - 1) // 2, [])
    below, right = [], 0
    for child in tree.children:
        node = yield _lay_out(child, screen)
        below.append((right, node))
        right += node.width + _GAP
    centres = [offset + node.centre for offset, node in below]
    centre = (centres[0] + centres[-1]) // 2
    shift = max(0, (size - 1) // 2 - centre)
    start = shift + centre - (size - 1) // 2
    return _Node(
        [(start, label, "category"), (shift + centres[0], _branches(centres, centre), "line")],
        max(shift + right - _GAP, start + size),
        shift + centre,
        [(shift + offset, node) for offset, node in below],
    )


def _branches(centres: list[int], centre: int) -> str:
    marks = ["─"] * (centres[-1] - centres[0] + 1)
    for column in centres:
        marks[column - centres[0]] = "┬"
    marks[0], marks[-1] = "┌", "┐"
    marks[centre - centres[0]] = "│" if len(centres) == 1 else "┼" if centre in centres else "┴"
    return "".join(marks)


def _top_down(root: _Node, screen: Screen) -> list[Line]:
    lines: list[Line] = []
    ends: list[int] = []
    stack = [(root, 0, 0)]
    while stack:
        node, left, top = stack.pop()
        for row, (column, text, role) in enumerate(node.rows, top):
            if row == len(lines):
                lines.append([])
                ends.append(0)
            space = max(0, left + column - ends[row])
            lines[row] += [(" " * space, "plain"), (text, role)]
            ends[row] += space + screen.width(text)
        stack += [(child, left + offset, top + 2) for offset, child in reversed(node.below)]
    return lines


def _outline(tree: Branching, width: int, screen: Screen) -> list[Line]:
    """A subtree that lies too far to the right gets a number, and is drawn below from the margin."""
    lines: list[Line] = []
    parts = [tree]

    def label(node: Branching | str) -> str:
        return screen.printable(
            node if isinstance(node, str) else node.label + node.parameters + slashes(node)
        )

    for number, part in enumerate(parts):
        lines += [[], [(f"({number})", "tag")]] if number else []
        stack: list[tuple[Branching | str, str, str]] = [(part, "", "")]
        while stack:
            node, lead, indent = stack.pop()
            line: Line = [(lead, "line")]
            lines.append(line)
            used = len(lead) + screen.width(label(node))
            # A chain of only children shares one line.
            while not isinstance(node, str) and len(node.children) == 1:
                if (used := used + 1 + screen.width(label(node.children[0]))) > max(
                    width - _NUMBER, 2 * _LEAST_INDENT
                ):
                    break
                line += [(label(node), "category"), (" ", "plain")]
                node = node.children[0]
            line.append((label(node), "word" if isinstance(node, str) else "category"))
            if isinstance(node, str) or not node.children:
                continue
            if len(indent) >= max(width // 2, _LEAST_INDENT):
                line.append((f" ({len(parts)})", "tag"))
                parts.append(node)
                continue
            for index, child in enumerate(reversed(node.children)):
                stack.append((child, indent + ("├ " if index else "└ "), indent + ("│ " if index else "  ")))
    return lines

"""Attribute-value matrices. A shared value is drawn once, and marked with the same number everywhere."""

from __future__ import annotations

from rich.cells import cell_len
from rich.text import Text

from subg.console.output import printable
from subg.structures.features import FeatureStructure, Value
from subg.support.recursion import Recursive, run

_ATTRIBUTE, _TAG, _LINE = "cyan", "bold magenta", "dim"

Line = list[tuple[str, str]]
"""Pieces of text with their styles."""


def draw_matrix(structure: FeatureStructure, width: int) -> Text:
    """With brackets if that fits the width, and otherwise as an outline."""
    try:
        lines = run(_Matrix(structure.tags(), width).draw(structure))
    except _TooWideError:
        lines = run(_Matrix(structure.tags(), None).draw(structure))
    return Text("\n").join(Text.assemble(*line) for line in lines)


def spell(value: Value) -> str:
    return "+" if value is True else "-" if value is False else printable(value)


def _width(line: Line) -> int:
    return sum(cell_len(text) for text, _ in line)


class _TooWideError(Exception):
    """Raised at the first part that does not fit, since padding all of a deep structure takes cubic time."""


class _Matrix:
    """With no `room` to fit into, it is an outline."""

    def __init__(self, tags: dict[int, int], room: int | None) -> None:
        self.tags = tags
        self.room = room
        self.compact = room is None
        self.drawn: set[int] = set()

    def draw(self, value: Value) -> Recursive[list[Line]]:
        if not isinstance(value, FeatureStructure):
            return [[(spell(value), "")]]
        tag = f"#{self.tags[id(value)]}" if id(value) in self.tags else ""
        if id(value) in self.drawn:
            return [[(tag, _TAG)]]
        self.drawn.add(id(value))

        lines: list[Line] = []
        column = max(map(cell_len, value), default=0) + 1
        for attribute, inner in value.items():
            below = yield self.draw(inner)
            if self.compact and len(below) > 1:
                lines += [[(printable(attribute), _ATTRIBUTE)], *below]
            else:
                lines += _beside(
                    printable(attribute) + " " * (column - cell_len(attribute)), _ATTRIBUTE, below
                )
        members: list[Line] = []
        for member in value.members:
            members += yield self.draw(member)
        lines += self._enclosed(members, "{}⎧⎫⎪⎪⎩⎭") if members else []
        if value.keys() or not members:
            lines = self._enclosed(lines or [[]], "[]⎡⎤⎢⎥⎣⎦")
        lines = _beside(tag, _TAG, lines) if tag else lines
        if self.room is not None and max(map(_width, lines)) > self.room:
            raise _TooWideError
        return lines

    def _enclosed(self, lines: list[Line], marks: str) -> list[Line]:
        """`marks` are the pairs of brackets for one line, and for the top, middle and bottom of several."""
        pairs = [marks[:2]] if len(lines) == 1 else [marks[2:4], *[marks[4:6]] * (len(lines) - 2), marks[6:]]
        if self.compact and len(lines) > 1:
            return [_after_bracket(pair[0], line) for pair, line in zip(pairs, lines, strict=True)]
        width = max(map(_width, lines))
        return [
            [(pair[0], _LINE), *line, (" " * (width - _width(line)) + pair[1], _LINE)]
            for pair, line in zip(pairs, lines, strict=True)
        ]


def _after_bracket(bracket: str, line: Line) -> Line:
    """A run of brackets is one piece, so that a deep line has few."""
    if line and line[0][1] == _LINE:
        return [(bracket + line[0][0], _LINE), *line[1:]]
    return [(bracket, _LINE), *line]


def _beside(label: str, style: str, lines: list[Line]) -> list[Line]:
    return [[(label, style), *lines[0]], *([(" " * cell_len(label), ""), *line] for line in lines[1:])]

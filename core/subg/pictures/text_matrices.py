"""Attribute-value matrices as text. A shared value is drawn once, and has the same number everywhere."""

from __future__ import annotations

from subg.pictures.cells import Line, Role, Screen
from subg.pictures.shapes import Entry, Matrix, heading, is_list, spell
from subg.support.recursion import Recursive, run

_WIDEST = 400
_LEAST_INDENT = 16
_CLOSING = len("]}")


def matrix_lines(structure: Matrix, width: int | None, screen: Screen) -> list[Line]:
    """With brackets if that fits the width, and otherwise as an outline."""
    room = _WIDEST if width is None else width
    try:
        return run(_Layout(structure.tags(), room, screen).draw(structure))
    except _TooWideError:
        return _Layout(structure.tags(), room, screen, compact=True).outline(structure)


class _TooWideError(Exception):
    """Raised at the first part that does not fit, since padding all of a deep structure takes cubic time."""


class _Layout:
    """A `compact` one is an outline, which has brackets on the left alone."""

    def __init__(self, tags: dict[int, int], room: int, screen: Screen, compact: bool = False) -> None:
        self.tags = tags
        self.room = room
        self.screen = screen
        self.compact = compact
        self.drawn: set[int] = set()
        self.parts: list[Matrix] = []

    def outline(self, structure: Matrix) -> list[Line]:
        """A value that lies too far to the right gets a number, and is drawn below from the margin."""
        lines = run(self.draw(structure))
        for part in self.parts:
            self.drawn.remove(id(part))
            lines += [[], *run(self.draw(part))]
        return lines

    def draw(self, value: Entry, left: int = 0) -> Recursive[list[Line]]:
        """`left` is the columns that the brackets and tags of an outline have taken."""
        if isinstance(value, str | int):
            return [[(self.screen.printable(spell(value)), "plain")]]
        if self.compact and id(value) not in self.drawn and left >= max(self.room // 2, _LEAST_INDENT):
            self.tags.setdefault(id(value), len(self.tags) + 1)
            self.drawn.add(id(value))
            self.parts.append(value)
        tag = f"#{self.tags[id(value)]}" if id(value) in self.tags else ""
        if id(value) in self.drawn:
            return [[(tag, "tag")]]
        self.drawn.add(id(value))

        left += len(tag) + bool(value.keys())
        lines: list[Line] = [[(self.screen.printable(heading(value)), "word")]] if heading(value) else []
        column = max(map(self.screen.width, value), default=0) + 1
        for attribute, inner in value.items():
            name, below = self.screen.printable(attribute), (yield self.draw(inner, left))
            if self.compact and (
                len(below) > 1 or left + column + self._width(below[0]) + _CLOSING > self.room
            ):
                lines += [[(name, "attribute")], *below]
            else:
                lines += self._beside(
                    name + " " * (column - self.screen.width(attribute)), "attribute", below
                )
        members: list[Line] = []
        for member in value.members:
            members += yield self.draw(member, left + 1)
        if is_list(value):
            lines = self._enclosed(self._in_a_row(members, len(value.members), left), "<>╱╲││╲╱")
        elif members:
            lines += self._enclosed(members, "{}⎧⎫⎪⎪⎩⎭")
        if value.keys() or not lines:
            lines = self._enclosed(lines or [[]], "[]⎡⎤⎢⎥⎣⎦")
        lines = (
            self._beside(tag + " " * bool(heading(value) and not value.keys()), "tag", lines)
            if tag
            else lines
        )
        if not self.compact and max(map(self._width, lines)) > self.room:
            raise _TooWideError
        return lines

    def _in_a_row(self, lines: list[Line], count: int, left: int) -> list[Line]:
        """The members of a list share a line if each has just one, and they are short."""
        if len(lines) > count or sum(self._width(each) + 1 for each in lines) > (self.room - left) // 3:
            return lines or [[]]
        space: Line = [(" ", "plain")]
        return [space + [piece for line in lines for piece in line + space]]

    def _enclosed(self, lines: list[Line], marks: str) -> list[Line]:
        """`marks` are the pairs of brackets for one line, and for the top, middle and bottom of several."""
        if len(lines) == 1:
            return [[(marks[0], "line"), *lines[0], (marks[1], "line")]]
        pairs = [marks[2:4], *[marks[4:6]] * (len(lines) - 2), marks[6:]]
        if self.compact:
            return [_after_bracket(pair[0], line) for pair, line in zip(pairs, lines, strict=True)]
        width = max(map(self._width, lines))
        return [
            [(pair[0], "line"), *line, (" " * (width - self._width(line)) + pair[1], "line")]
            for pair, line in zip(pairs, lines, strict=True)
        ]

    def _beside(self, label: str, role: Role, lines: list[Line]) -> list[Line]:
        indent: Line = [(" " * self.screen.width(label), "plain")]
        return [[(label, role), *lines[0]], *(indent + line for line in lines[1:])]

    def _width(self, line: Line) -> int:
        return sum(self.screen.width(text) for text, _ in line)


def _after_bracket(bracket: str, line: Line) -> Line:
    """A run of brackets is one piece, so that a deep line has few."""
    if line and line[0][1] == "line":
        return [(bracket + line[0][0], "line"), *line[1:]]
    return [(bracket, "line"), *line]

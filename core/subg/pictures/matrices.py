"""Attribute-value matrices as drawings. A shared value is drawn once, and has the same boxed number everywhere."""

from __future__ import annotations

from subg.pictures.shapes import Entry, Matrix, heading, is_list, spell
from subg.pictures.svg import ACCENT, INK, TAG, Drawing, Style, stroke
from subg.support.recursion import Recursive, run

_ATTRIBUTE, _ATOM, _TAG = Style(12.5, ACCENT), Style(14), Style(11, TAG, bold=True)
_ROW, _GAP, _SIDE, _BRACE, _PAD = 21, 12, 8, 14, 3

Corner = tuple[float, float]
"""The right and the bottom of what was drawn."""


def draw_matrix(structure: Matrix) -> Drawing:
    pen = _Pen(structure.tags())
    return Drawing(*run(pen.value(structure, 0, 0)), pen.elements)


class _Pen:
    def __init__(self, tags: dict[int, int]) -> None:
        self.tags = tags
        self.drawn: set[int] = set()
        self.elements: list[str] = []

    def value(self, value: Entry, left: float, top: float) -> Recursive[Corner]:
        if isinstance(value, str | int):
            self.elements.append(_ATOM.write(spell(value), left, top + _ROW / 2))
            return left + _ATOM.width(spell(value)), top + _ROW
        tag = str(self.tags.get(id(value), ""))
        box = _TAG.width(tag) + 8
        right, bottom = left + box, top + _ROW
        if id(value) not in self.drawn:
            self.drawn.add(id(value))
            start = right + 4 if tag else left
            if value.keys() or not (value.members or is_list(value) or heading(value)):
                right, bottom = yield self._matrix(value, start, top)
            else:
                right, bottom = (
                    yield self.value(heading(value), start, top)
                    if heading(value)
                    else self._set(value, start, top)
                )
        if tag:
            middle = (top + bottom) / 2
            self.elements.append(stroke(f"M{left:.1f} {middle - 7.5}h{box:.1f}v15h-{box:.1f}z", TAG))
            self.elements.append(_TAG.write(tag, left + box / 2, middle, centred=True))
        return right, bottom

    def _matrix(self, structure: Matrix, left: float, top: float) -> Recursive[Corner]:
        x, y = left + _SIDE, top + _PAD
        column, right = x + max(map(_ATTRIBUTE.width, structure), default=0) + _GAP, x
        if heading(structure):
            right, y = yield self.value(heading(structure), x, y)
        for attribute, inner in structure.items():
            place = len(self.elements)
            edge, bottom = yield self.value(inner, column, y)
            # Where it goes is known only now, but copied text should have the attribute first.
            self.elements.insert(place, _ATTRIBUTE.write(attribute, x, (y + bottom) / 2))
            right, y = max(right, edge), bottom
        if structure.members:
            edge, y = yield self._set(structure, x, y)
            right = max(right, edge)
        right, bottom = right + _SIDE, max(y + _PAD, top + _ROW)
        brackets = (
            f"M{edge + serif:.1f} {top + 2}h{-serif}V{bottom - 2}h{serif}"
            for edge, serif in ((left, 4), (right, -4))
        )
        self.elements.append(stroke("".join(brackets), INK))
        return right, bottom

    def _set(self, structure: Matrix, left: float, top: float) -> Recursive[Corner]:
        right, bottom = left, top + _PAD
        for member in structure.members:
            edge, bottom = yield self.value(member, left + _BRACE, bottom)
            right = max(right, edge)
        right, bottom = max(right, left + _SIDE) + _BRACE, max(bottom + _PAD, top + _ROW)
        mark = _angle if is_list(structure) else _brace
        self.elements.append(stroke(mark(left, 4, top, bottom) + mark(right, -4, top, bottom), INK))
        return right, bottom


def _angle(tip: float, bend: int, top: float, bottom: float) -> str:
    half = (bottom - top - 6) / 2
    return f"M{tip + 2 * bend:.1f} {top + 3}l{-2 * bend} {half}l{2 * bend} {half}"


def _brace(tip: float, bend: int, top: float, bottom: float) -> str:
    straight = (bottom - top - 4) / 2 - 10
    return (
        f"M{tip + 2 * bend:.1f} {top + 2}q{-bend} 0 {-bend} 5v{straight}q0 5 {-bend} 5"
        f"q{bend} 0 {bend} 5v{straight}q0 5 {bend} 5"
    )

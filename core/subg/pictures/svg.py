"""Drawings, and ways to put them together. Lengths are pixels, from the top left."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from subg.pictures.text import escape, measure

INK, ACCENT, TAG, LINE, GOOD, BAD = "#1f2328", "#0b5cad", "#a3246f", "#6e7781", "#1a7f37", "#c4232f"
_FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_MARGIN = 12


class Style(NamedTuple):
    size: float = 15
    colour: str = INK
    bold: bool = False

    def width(self, text: str) -> float:
        return measure(text) * self.size * (1.1 if self.bold else 1.02)

    def write(self, text: str, x: float, middle: float, centred: bool = False) -> str:
        extras = ' font-weight="bold"' * self.bold + ' text-anchor="middle"' * centred
        return (
            f'<text x="{x:.1f}" y="{middle + 0.35 * self.size:.1f}" font-size="{self.size}"'
            f' fill="{self.colour}"{extras}>{escape(text)}</text>'
        )


class Drawing(NamedTuple):
    width: float
    height: float
    elements: Sequence[str]

    def to_svg(self) -> str:
        """A whole picture. It has no style sheet or ids, which would leak into a page that holds it."""
        width, height = (math.ceil(length) + 2 * _MARGIN for length in (self.width, self.height))
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
            f' viewBox="0 0 {width} {height}" font-family="{_FONTS}">',
            f'<rect width="{width}" height="{height}" rx="6" fill="#fff"/>',
            *self.moved(_MARGIN, _MARGIN),
            "</svg>",
        ]
        return "\n".join(lines) + "\n"

    def moved(self, x: float, y: float) -> list[str]:
        return [f'<g transform="translate({x:.0f} {y:.0f})">', *self.elements, "</g>"]


def stroke(path: str, colour: str = LINE) -> str:
    return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="1.1" stroke-linecap="round"/>'


def caption(text: str, style: Style) -> Drawing:
    """Lines of text, which keep their indentation."""
    lines, step = text.split("\n"), 1.45 * style.size
    elements = [
        style.write(line.lstrip(" "), style.width(line) - style.width(line.lstrip(" ")), (row + 0.5) * step)
        for row, line in enumerate(lines)
    ]
    return Drawing(max(map(style.width, lines)), len(lines) * step, elements)


def beside(drawings: Sequence[Drawing], gap: float) -> Drawing:
    x, elements = 0.0, []
    for each in drawings:
        elements += each.moved(x, 0)
        x += each.width + gap
    return Drawing(max(0, x - gap), max((each.height for each in drawings), default=0), elements)


def stacked(drawings: Sequence[Drawing], gap: float) -> Drawing:
    y, elements = 0.0, []
    for each in drawings:
        elements += each.moved(0, y)
        y += each.height + gap
    return Drawing(max((each.width for each in drawings), default=0), max(0, y - gap), elements)

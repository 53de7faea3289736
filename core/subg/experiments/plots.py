"""A plot of shares against counts, on a logarithmic axis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

from subg.pictures import svg

_LEFT, _WIDTH, _HEIGHT, _INSET = 46, 540, 280, 20
_TEXT = svg.Style(13)
_GRID = "#e1e4e8"


class Series(NamedTuple):
    title: str
    points: Sequence[tuple[int, float]]
    level: float
    """A share to compare the points with, drawn as a dashed line."""


def line_plot(series: Sequence[Series], across: str, up: str, level_title: str) -> svg.Drawing:
    counts = sorted({count for each in series for count, _ in each.points})
    ticks = _percentages([share for each in series for share in (each.level, *(y for _, y in each.points))])

    def x(count: int) -> float:
        part = math.log(count / counts[0]) / math.log(counts[-1] / counts[0]) if counts[1:] else 0.5
        return _LEFT + _INSET + part * (_WIDTH - 2 * _INSET)

    def y(share: float) -> float:
        return _HEIGHT * (ticks[-1] - 100 * share) / (ticks[-1] - ticks[0])

    elements = []
    for tick in ticks:
        elements.append(svg.stroke(f"M{_LEFT} {y(tick / 100):.1f}h{_WIDTH}", _GRID))
        elements.append(_TEXT.write(f"{tick}%", _LEFT - 8 - _TEXT.width(f"{tick}%"), y(tick / 100)))
    elements.append(svg.stroke(f"M{_LEFT} 0v{_HEIGHT}h{_WIDTH}"))
    free = 0.0
    for count in counts:
        elements.append(svg.stroke(f"M{x(count):.1f} {_HEIGHT}v5"))
        if x(count) - (half := _TEXT.width(label := f"{count:,}") / 2) > free:
            elements.append(_TEXT.write(label, x(count), _HEIGHT + 16, centred=True))
            free = x(count) + half + 6
    elements.append(_TEXT.write(across, _LEFT + _WIDTH / 2, _HEIGHT + 40, centred=True))

    keys = []
    # Marks and dashes differ too, so that lines which coincide can both be seen.
    for place, (each, colour) in enumerate(zip(series, cycle((svg.ACCENT, svg.BAD)))):
        places = [(x(count), y(share)) for count, share in each.points]
        elements.append(_dashes(_LEFT + 6 * place, y(each.level), _WIDTH - 6 * place, colour))
        elements += _marked(places, colour, place)
        keys.append(_key([svg.stroke("M0 8h28", colour), *_marked([(14, 8)], colour, place)], each.title))
    keys.append(_key([_dashes(0, 8, 28, svg.LINE)], level_title))
    plot = svg.Drawing(_LEFT + _WIDTH, _HEIGHT + 48, elements)
    return svg.stacked([svg.caption(up, svg.Style(15, bold=True)), svg.beside(keys, 24), plot], 16)


def _percentages(shares: Sequence[float]) -> range:
    """Round ones that enclose the shares."""
    low, high = 100 * min(shares), 100 * max(shares)
    step = next(each for each in (1, 2, 5, 10, 20) if high - low <= 6 * each)
    first, last = (math.ceil(low / step) - 1) * step, (math.floor(high / step) + 1) * step
    return range(max(first, 0), min(last, 100) + 1, step)


def _marked(places: Sequence[tuple[float, float]], colour: str, number: int) -> list[str]:
    look = (
        f'r="6" fill="none" stroke="{colour}" stroke-width="1.5"'
        if number % 2
        else f'r="3.5" fill="{colour}"'
    )
    line = svg.stroke("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in places), colour)
    return [line, *(f'<circle cx="{x:.1f}" cy="{y:.1f}" {look}/>' for x, y in places)]


def _dashes(x: float, y: float, length: float, colour: str) -> str:
    return f'<path d="M{x} {y:.1f}h{length}" stroke="{colour}" stroke-width="1.5" stroke-dasharray="5 7"/>'


def _key(sample: list[str], title: str) -> svg.Drawing:
    return svg.Drawing(36 + _TEXT.width(title), 16, [*sample, _TEXT.write(title, 36, 8)])

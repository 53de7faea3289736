"""Tables, such as the relations of an MRS, as text and as drawings."""

from __future__ import annotations

from subg.pictures.cells import Line, Screen
from subg.pictures.shapes import Table
from subg.pictures.svg import ACCENT, TAG, Drawing, Style

_KEY, _NAME, _ITEMS = Style(14, TAG), Style(14, ACCENT, bold=True), Style(14)
_ROW, _GAP = 21, 12


def table_lines(table: Table, width: int, screen: Screen) -> list[Line]:
    """A row that is too long goes on below, after a whole item."""
    first = max((screen.width(key) for key, _, _ in table.rows), default=0) + 1
    second = max((screen.width(name) for _, name, _ in table.rows), default=0) + 1
    lines: list[Line] = []
    for key, name, items in table.rows:
        lines.append([(screen.printable(key), "tag")])
        used = screen.width(key)
        if name:
            lines[-1] += [(" " * (first - used), "plain"), (screen.printable(name), "category")]
            used = first + screen.width(name)
        margin = first + min(second, width // 2) * bool(name)
        for number, item in enumerate(items, 1):
            text = screen.printable(item) + "," * (number < len(items))
            if used >= margin and used + 1 + screen.width(text) > width:
                lines.append([])
                used = 0
            text = " " * max(margin - used, 1) + text
            lines[-1].append((text, "plain"))
            used += screen.width(text)
    return lines


def draw_table(table: Table) -> Drawing:
    first = max((_KEY.width(key) for key, _, _ in table.rows), default=0) + _GAP
    second = first + max((_NAME.width(name) for _, name, _ in table.rows), default=0) + _GAP
    elements, right = [], 0.0
    for number, (key, name, items) in enumerate(table.rows):
        for style, text, left in (
            (_KEY, key, 0),
            (_NAME, name, first),
            (_ITEMS, ", ".join(items), second if name else first),
        ):
            if text:
                elements.append(style.write(text, left, (number + 0.5) * _ROW))
                right = max(right, left + style.width(text))
    return Drawing(right, len(table.rows) * _ROW, elements)
